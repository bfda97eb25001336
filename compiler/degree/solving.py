"""The way through: prune, choose the courses, place them in terms, and forecast."""

import warnings
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import EngineError, InputWarning
from .forecast.exact import MOST_NODES, QUICK_NODES, exact_outlook
from .forecast.outlook import Outlook
from .forecast.sampling import following, sampled_outlook
from .given_plan import review_given_plan
from .metrics import course_metrics, totals
from .model import Degree
from .obstacles import UnsolvableError, open_task
from .planning.chains import critical_path, first_plan, trimmed
from .planning.encoding import Encoding
from .planning.plan import Plan, best_plan
from .planning.selection import Selection, select
from .reading.position import warn_of_gaps
from .rules import broken_rules
from .task import Task


def solve_degree(degree: Degree, options: Options) -> Result:
    warn_of_gaps(degree)
    try:
        encoding = Encoding(open_task(degree, options.prune))
    except UnsolvableError as obstacle:
        warnings.warn(str(obstacle), InputWarning, stacklevel=2)
        return _result(degree, "exact", Status.UNSOLVABLE, extras={"reason": str(obstacle)})
    selection = select(encoding, options)
    if isinstance(selection, Status):
        return _result(degree, "fast-downward", selection)
    return answer_for(encoding, selection, options)


def answer_for(encoding: Encoding, selection: Selection, options: Options) -> Result:
    task, budget = encoding.task.pruned(), options.budget
    degree, cheapest = task.degree, [key for key in selection.courses if key in task.courses]
    plan = best_plan(task, cheapest, budget.capped(budget.remaining() / 2))
    if broken := broken_rules(degree, plan.terms):
        raise EngineError(f"{degree.name}: our own plan breaks a rule. {broken[0]}")
    outlook = _outlook(task, plan, cheapest, options)
    is_optimal = outlook.stderr is None and outlook.lower == outlook.upper
    return _result(
        degree,
        selection.engine,
        Status.OPTIMAL if is_optimal else Status.BOUNDED,
        value=outlook.value,
        stderr=outlook.stderr,
        lower=outlook.lower,
        upper=outlook.upper,
        simulated_bound=None if outlook.stderr is None else "upper",
        plan=selection.plan,
        pddl_cost=encoding.cost_of(selection.plan),
        expanded=selection.expanded,
        policy=outlook.policy,
        extras={
            **_about_plan(task, plan, options.seed),
            "plan_cost": encoding.task.cost_of(selection.courses),
            "plan_courses": selection.courses,
            "plan_optimal": selection.optimal,
            **_about_outlook(degree, outlook),
            **_about_structure(degree, plan),
            "given_plan": review_given_plan(task, plan.placed, options.seed),
            "assumptions": [*_about_rules(degree), *degree.assumptions],
        },
    )


def _outlook(task: Task, plan: Plan, cheapest: list[str], options: Options) -> Outlook:
    insists = options.engine == "exact"
    first_term = plan.terms[0] if plan.placed else []
    if exact := exact_outlook(task, first_term, options.budget, MOST_NODES if insists else QUICK_NODES):
        return exact
    if insists:
        line = f"{len(task.courses)} open courses are too many for the exact engine, so the answer has bounds"
        warnings.warn(f"{task.degree.name}: {line}", InputWarning, stacklevel=2)
    plans = [plan.placed]
    if {*cheapest} != {*plan.placed}:
        plans.append(trimmed(task, first_plan(task.only({*cheapest}))))
    return sampled_outlook(task, plans, plan.at_least, options.seed, options.budget)


def _about_plan(task: Task, plan: Plan, seed: int) -> dict[str, Any]:
    terms, degree = plan.terms, task.degree
    expected, stderr = following(task, plan.placed, seed) if terms else (0.0, 0.0)
    return {
        "terms": terms,
        "term_credits": [degree.credits_of(keys) for keys in terms],
        "seasons": [degree.season(term) for term in range(len(terms))],
        "fewest_terms": len(terms) if len(terms) == plan.at_least else None,
        "terms_at_least": plan.at_least,
        "critical_path": critical_path(task, plan.placed),
        "following_plan": {"expected_terms": expected, "stderr": stderr},
    }


def _about_outlook(degree: Degree, outlook: Outlook) -> dict[str, Any]:
    policy, within = outlook.policy, degree.terms_on_time
    return {
        "take": next(iter(policy.trace([1] * len(policy.keys))), []),
        "graduation": outlook.graduation,
        "within": within,
        "on_time": outlook.graduation[within - 1],
        "best_on_time": outlook.best_on_time,
        "bottlenecks": dict(sorted(outlook.bottlenecks.items(), key=lambda item: -item[1])),
    }


def _about_structure(degree: Degree, plan: Plan) -> dict[str, Any]:
    by_course = course_metrics(degree, {*degree.passed, *plan.placed})
    return {"metrics": totals(by_course), "course_metrics": by_course}


def _about_rules(degree: Degree) -> list[str]:
    return [
        f"A term holds at most {degree.credits:g} credits (--credits).",
        f"The coming term is {degree.start} (--start).",
        "Each attempt at a course is independent of all others, and nobody drops out.",
    ]


def _result(degree: Degree, engine: str, status: Status, **fields: Any) -> Result:
    return Result(
        instance=degree.name, domain="degree", engine=engine, status=status, objective="cost", **fields
    )
