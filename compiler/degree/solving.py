"""The way through: prune, choose the courses, place them in terms, and forecast."""

import warnings
from dataclasses import replace
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import EngineError, InputWarning, LimitError
from ..planners.runtime.exhaustion import require_room_for_kernels
from ..planners.runtime.interruption import within
from .audit import audit, counted_twice, unused
from .forecast.exact import MOST_NODES, QUICK_NODES, exact_outlook
from .forecast.following import Following, following
from .forecast.outlook import Outlook, chance_within
from .forecast.sampling import sampled_outlook
from .forecast.what_if import what_if
from .given_plan import review_given_plan
from .metrics import course_metrics, totals
from .model import Degree
from .obstacles import UnsolvableError, open_task
from .planning.chains import critical_path, first_plan
from .planning.encoding import Encoding
from .planning.levels import holds, moved
from .planning.plan import Plan, best_plan
from .planning.selection import Selection, select
from .planning.shortest import count_for, lean, terms_floor
from .reading.position import warn_of_gaps
from .rules import broken_rules
from .task import Task
from .words import counted, listing

_SECONDS_TO_FINISH = 4.0  # past a time limit


def solve_degree(degree: Degree, options: Options) -> Result:
    warn_of_gaps(degree)
    try:
        require_room_for_kernels(options.budget)  # even the plan is chosen by its forecast
        # The searches keep the limit. The steps between them do not, and are slow on thousands of courses.
        clock = replace(options.budget, memory=None)
        return within(clock, lambda: _solved(degree, options), "planning", _SECONDS_TO_FINISH)
    except UnsolvableError as obstacle:
        warnings.warn(str(obstacle), InputWarning, stacklevel=2)
        extras = {"reason": str(obstacle), "clash": list(obstacle.clash)}
        return _result(degree, "exact", Status.UNSOLVABLE, extras=extras)
    except LimitError as limit:
        if limit.status is Status.MEMOUT:
            warnings.warn(f"{degree.name}: {limit}", InputWarning, stacklevel=2)
        return _result(degree, "milp", limit.status)


def _solved(degree: Degree, options: Options) -> Result:
    encoding = Encoding(open_task(degree, options.prune, options.budget))
    selection = select(encoding, options)
    if isinstance(selection, Status):
        return _result(degree, "fast-downward", selection)
    return answer_for(encoding, selection, options)


def answer_for(encoding: Encoding, selection: Selection, options: Options) -> Result:
    task, budget, seed = encoding.task.pruned(selection.courses), options.budget, options.seed
    degree, cheapest = task.degree, [key for key in selection.courses if key in task.courses]
    planning = budget.capped(budget.remaining() / 2)
    plan = best_plan(task, cheapest, planning, lambda placed: following(task, placed, seed).expected_terms)
    if broken := broken_rules(degree, plan.terms):
        raise EngineError(f"{degree.name}: our own plan breaks a rule. {broken[0]}")
    rows, kept = _audited(task, plan, seed)
    given = review_given_plan(task, plan.placed, kept, seed)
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
            **_about_plan(task, plan, kept),
            "plan_cost": encoding.task.cost_of(selection.courses),
            "plan_courses": selection.courses,
            "plan_optimal": selection.optimal,
            **_about_outlook(degree, plan, outlook),
            **_about_courses(degree, plan),
            "audit": rows,
            "unused": unused(degree, rows),
            "given_plan": given,
            "what_if": what_if(task, plan.placed, outlook, seed, budget)
            if options.own.get("what_if")
            else None,
            "assumptions": [*_about_rules(degree, plan), *counted_twice(degree, rows), *degree.assumptions],
        },
    )


def _audited(task: Task, plan: Plan, seed: int) -> tuple[list[dict[str, Any]], Following]:
    """The audit, and how following the plan goes, which gives each deadline its chance."""
    rows = audit(task.degree, task.counting, count_for(task, plan.placed))
    due = [row for row in rows if row["by_term"] and row["met"]]
    deadlines = [(row["courses"], task.degree.term_of(row["by_term"])) for row in due]
    kept = following(task, plan.placed, seed, deadlines=deadlines)
    for row, chance in zip(due, kept.chances, strict=True):
        row["chance"] = 1.0 if row["met_already"] else chance
    return rows, kept


def _outlook(task: Task, plan: Plan, cheapest: list[str], options: Options) -> Outlook:
    insists, budget = options.engine == "exact", options.budget
    first_term = plan.terms[0] if plan.placed else []
    early = holds(task.degree, plan.placed).keys() - {*first_term}
    if exact := exact_outlook(task, first_term, early, budget, MOST_NODES if insists else QUICK_NODES):
        return exact
    if not plan.placed:  # nothing is left to take, though some courses could be counted in other ways
        return _outlook(Task(task.degree, {}), plan, [], options)
    if insists:
        line = f"{len(task.courses)} open courses are too many for the exact engine, so the answer has bounds"
        warnings.warn(f"{task.degree.name}: {line}", InputWarning, stacklevel=2)
    plans = [plan.placed]
    if {*cheapest} != {*plan.placed}:
        plans.append(lean(task, first_plan(task.only({*cheapest})), on_time=False))
    # Deadlines bind the plan alone, and a failed corequisite excludes nothing.
    binds_all = task.last_due is None and not any(course.excludes for course in task.courses.values())
    floor = plan.at_least if binds_all else terms_floor(task)
    return sampled_outlook(task, plans, early, floor, options.seed, budget)


def _about_plan(task: Task, plan: Plan, kept: Following) -> dict[str, Any]:
    terms, degree = plan.terms, task.degree
    return {
        "terms": terms,
        "term_credits": [degree.credits_of(keys) for keys in terms],
        "seasons": [degree.season(term) for term in range(len(terms))],
        "term_names": [degree.term_name(term) for term in range(len(terms))],
        "terms_done": degree.terms_done,
        "fewest_terms": len(terms) if len(terms) == plan.at_least else None,
        "terms_at_least": plan.at_least,
        "critical_path": critical_path(task, plan.placed),
        "moved": moved(degree, plan.placed),
        "following_plan": kept.summary(degree.terms_left),
        "seats": {key: [round(100 * some, 1) for some in by_term] for key, by_term in kept.attempts.items()},
    }


def _about_outlook(degree: Degree, plan: Plan, outlook: Outlook) -> dict[str, Any]:
    return {
        "take": outlook.take,
        "take_loss": outlook.take_loss,
        "take_early": [key for key in holds(degree, plan.placed) if key in outlook.take],
        "graduation": outlook.graduation,
        "within": degree.terms_on_time,
        "on_time": chance_within(outlook.graduation, degree.terms_left) if plan.placed else 1.0,
        "best_on_time": outlook.best_on_time,
        "bottlenecks": dict(sorted(outlook.bottlenecks.items(), key=lambda item: -item[1])),
    }


def _about_courses(degree: Degree, plan: Plan) -> dict[str, Any]:
    by_course = course_metrics(degree, {*degree.passed, *plan.placed})
    planned = [degree.by_key[key] for key in plan.placed]
    return {
        "metrics": totals(by_course),
        "course_metrics": by_course,
        "passed": [course.key for course in degree.courses if course.passed],
        "placeholders": [course.key for course in planned if course.placeholder],
        "not_checked": {course.key: list(course.not_checked) for course in planned if course.not_checked},
        "ways_round": {course.key: list(course.ways_round) for course in planned if course.ways_round},
    }


def _about_rules(degree: Degree, plan: Plan) -> list[str]:
    own = [f"{season.credits:g} in {season.name}" for season in degree.calendar if season.credits is not None]
    own += (f"{credits:g} in term {number}" for number, credits in sorted(degree.term_credits.items()))
    spent = f", and is term {degree.number(0)} (--terms-done)" * bool(degree.terms_done)
    lines = [
        f"A term holds at most {degree.credits:g} credits (--credits)."
        + f" The cap is {listing(own)}." * bool(own),
        f"The coming term is {degree.term_name(0)} (--start){spent}.",
        "Each attempt at a course is independent of all others, and nobody drops out.",
    ]
    if standing_in := [key for key in plan.placed if degree.by_key[key].placeholder]:
        lines.append(
            f"The plan has {counted(len(standing_in), 'placeholder')} for courses that the table lacks. "
            "Each is taken to be open in every term, with no prerequisite."
        )
    return lines


def _result(degree: Degree, engine: str, status: Status, **fields: Any) -> Result:
    return Result(
        instance=degree.name, domain="degree", engine=engine, status=status, objective="cost", **fields
    )
