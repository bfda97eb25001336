"""Chooses an engine for the classical task, and runs it."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from ...core.options import Options
from ...core.result import Status
from ...errors import EngineError
from ...pddl.planning import engine_name, find_plan
from ...planners.classical.validation import check_plan
from ...planners.runtime.budget import Budget
from ..requisites import AnyOf, conjuncts
from ..task import Task
from .chains import first_plan
from .encoding import Encoding, Meter
from .programs import cheapest_courses, timely_start
from .route import Taking
from .shortest import count_for, lean

# Past these, `auto` leaves the choice to the integer program: the planner's search could take minutes.
_QUICK_COURSES = 150
_QUICK_CHOICES = 20_000
_QUICK_STATES, _QUICK_OPERATORS = 1_000_000, 8000  # with tallies
_SECONDS_TO_START = 3.0  # unified-planning's import cannot be cut short


@dataclass(frozen=True)
class Selection:
    engine: str
    courses: list[str]
    plan: tuple[str, ...]
    optimal: bool = False
    expanded: int | None = None


def select(encoding: Encoding, options: Options) -> Selection | Status:
    """The courses of least expected credits, or the limit that left the planner without a plan."""
    task = encoding.task
    if options.must_run_planner or (options.engine == "auto" and _is_quick(encoding, options)):
        # A relaxed plan counts one course again and again, so a heuristic learns nothing from tallies.
        is_blind = encoding.meters and not (options.planner or options.planner_command or options.search)
        run = find_plan(encoding.render(), replace(options, planner="blind") if is_blind else options)
        if run.status is Status.UNSOLVABLE:
            raise EngineError(f"{task.degree.name}: the planner found no plan, though there is one")
        if run.plan is not None:
            courses, optimal = encoding.courses_in(run.plan), run.status is Status.OPTIMAL
            return Selection(engine_name(options), courses, run.plan, optimal, run.expanded)
        if options.must_run_planner:
            return run.status
    found, optimal = by_program(task, options.budget)
    plan = encoding.plan_for(found, count_for(task, dict.fromkeys(found, -math.inf)))
    if options.validate:
        check_plan(encoding.render(), plan, encoding.cost_of(plan))
    if {*(courses := encoding.courses_in(plan))} != {*found}:
        raise EngineError(f"{task.degree.name}: the courses chosen make no plan")
    return Selection("exact" if options.engine == "exact" else "milp", courses, plan, optimal)


def by_program(task: Task, budget: Budget) -> tuple[list[str], bool]:
    """The cheapest courses that HiGHS finds, and whether they are proven to be."""
    if len(task.to_attempt) == len(task.courses):
        return list(task.courses), True
    found, optimal = cheapest_courses(task, budget.capped(budget.remaining() / 3))
    if found is None:
        some = None if task.is_simple else timely_start(task, budget)
        found = list(some[0] if some else task.courses)
    return list(lean(task, first_plan(task.only({*found})), on_time=False)), optimal


def _is_quick(encoding: Encoding, options: Options) -> bool:
    """The search meets each set of optional courses at most once for each way to meet a requisite."""
    task = encoding.task
    if not 0 < len(task.courses) <= _QUICK_COURSES or options.budget.remaining() <= _SECONDS_TO_START:
        return False
    optional = [course for key, course in task.courses.items() if key not in task.to_attempt]
    leading = sum(bool(task.graph[c.key] or c.excludes) or len(c.groups) > 1 for c in optional)
    parts = (part for course in task.courses.values() for part in conjuncts(course.prerequisites))
    ways = sum(isinstance(part, AnyOf) for part in parts)
    choices = 2 ** (leading + ways // 2) * math.prod(group.choose + 1 for group in encoding.groups)
    if not encoding.meters:
        return bool(choices <= _QUICK_CHOICES)
    operators = sum(math.prod(meter.top + 1 for meter, _ in a.rises) for a in encoding.actions.values())
    return bool(operators <= _QUICK_OPERATORS and choices * _readings(encoding) <= _QUICK_STATES)


def _readings(encoding: Encoding) -> int:
    """About how many readings the meters can have, summed over the stages."""
    doubt, total, orders = Counter[Meter](), 0, 1
    task, actions = encoding.task, encoding.actions.values()
    options = Counter(action.at for action in actions)
    for action in actions:
        stage = encoding.route[action.at] if action.at < len(encoding.route) else None
        if isinstance(stage, Taking) and len(stage.bundles) > 1 and action.to is not None:
            orders *= 2 ** len(stage.keys)
        key = getattr(stage, "key", None)
        if options[action.at] > 1 or (key in task.courses and key not in task.to_attempt):
            doubt.update(dict(action.rises))
        if action.closes:
            del doubt[action.closes[0]]
        total += (
            math.prod(min(amount, meter.top) + 1 for meter, amount in doubt.items()) // options[action.at] + 1
        )
    return total * orders
