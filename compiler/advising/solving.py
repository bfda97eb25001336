"""Chooses an engine for the classical task, runs it, and hands the plan on to be valued."""

from dataclasses import replace

from ..core.options import Options
from ..core.result import Result, Status
from ..pddl.planning import engine_name, find_plan
from ..planners.classical.validation import check_plan
from ..planners.runtime.budget import Budget
from ..planners.runtime.effort import Effort
from .compiled import encode
from .encoding import Encoding
from .milp import select_courses
from .model import Curriculum
from .valuation import ClassicalPlan, Groundwork, classical_keys, prepare_bound, value_plan

_SECONDS_TO_CLOSE_GAP = 2.0  # of counted work
_SECONDS_TO_SIMULATE = 0.3

# `auto` gives Fast Downward a try within these, and leaves the rest to the integer program.
_QUICK_COURSES = 150
_QUICK_PREREQUISITES = 8
_QUICK_EXPANSIONS = 2000
_QUICK_SECONDS = 10.0  # under a time limit
_COARSEST_SCALE = 100  # below it, rounding could hide the best plan
_SECONDS_TO_START = 1.5  # unified-planning's import cannot be cut short


def solve_curriculum(curriculum: Curriculum, options: Options) -> Result:
    encoding, budget = encode(curriculum, options), options.budget
    groundwork = prepare_bound(curriculum.pruned, budget)
    plan: ClassicalPlan | Status | None = None
    if options.must_run_planner:
        spare = min(_SECONDS_TO_SIMULATE, budget.remaining() / 10)
        plan = _by_planner(curriculum, encoding, options, budget.capped(budget.remaining() - spare))
        if isinstance(plan, Status):
            return _no_plan(curriculum, encoding, engine_name(options), plan, groundwork)
    elif options.engine == "auto" and _is_quick(encoding, options):
        quick = budget.capped(min(_QUICK_SECONDS, budget.remaining() * 0.8)) if budget.timed else budget
        plan = _by_planner(curriculum, encoding, options, replace(quick, expansions=_QUICK_EXPANSIONS))
    if not isinstance(plan, ClassicalPlan):
        plan = _by_milp(curriculum, encoding, options, groundwork)
    return value_plan(curriculum, encoding.task, plan, groundwork, _closing_effort(options), options)


def _is_quick(encoding: Encoding, options: Options) -> bool:
    courses = encoding.task.open_courses
    return (
        len(courses) <= (_QUICK_COURSES if options.prune else 2 * _QUICK_COURSES)
        and all(len(course.prerequisites) <= _QUICK_PREREQUISITES for course in courses)
        and encoding.scale >= _COARSEST_SCALE
        and options.budget.remaining() > _SECONDS_TO_START
    )


def _closing_effort(options: Options) -> Effort | None:
    effort = Effort(options.budget)
    if options.engine == "auto" and not options.budget.timed:
        return effort.capped(_SECONDS_TO_CLOSE_GAP)
    return effort if options.engine in ("auto", "exact") else None


def _by_planner(
    curriculum: Curriculum, encoding: Encoding, options: Options, budget: Budget
) -> ClassicalPlan | Status:
    """The plan, or the limit that left none."""
    run = find_plan(encoding.render(len(curriculum.courses)), replace(options, budget=budget))
    if run.plan is None and run.status is not Status.UNSOLVABLE:
        return run.status
    courses = None if run.plan is None else encoding.courses_in(run.plan)
    optimal = run.status is Status.OPTIMAL
    return ClassicalPlan(engine_name(options), courses, run.plan, run.cost, run.expanded, optimal)


def _by_milp(
    curriculum: Curriculum, encoding: Encoding, options: Options, groundwork: Groundwork
) -> ClassicalPlan:
    engine, budget = "exact" if options.engine == "exact" else "milp", options.budget
    selection = groundwork.selection
    is_same_program = curriculum.per_semester == 1 and options.prune
    if not (is_same_program and selection.status is Status.OPTIMAL):
        selection = select_courses(encoding.task, budget.capped(budget.remaining() * 0.7))
    if selection.courses is None:
        return ClassicalPlan(engine, None)
    actions, cost = encoding.plan_for(selection.courses)
    if options.validate:
        check_plan(encoding.render(len(curriculum.courses)), actions, cost)
    return ClassicalPlan(engine, selection.courses, actions, cost, optimal=selection.status is Status.OPTIMAL)


def _no_plan(
    curriculum: Curriculum, encoding: Encoding, engine: str, limit: Status, groundwork: Groundwork
) -> Result:
    plan = ClassicalPlan(engine, None)
    return Result(
        instance=curriculum.name,
        domain="advising",
        engine=plan.engine,
        status=limit,
        objective="reward",
        lower=curriculum.idle_value,
        upper=-groundwork.cost_bound,
        extras=classical_keys(curriculum, encoding.task, plan),
    )
