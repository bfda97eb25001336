"""Chooses an engine for the classical task, and runs it."""

import math
from dataclasses import dataclass

from ...core.options import Options
from ...core.result import Status
from ...errors import EngineError
from ...pddl.planning import engine_name, find_plan
from ...planners.classical.validation import check_plan
from ..requisites import AnyOf, conjuncts
from ..task import Task
from .chains import first_plan, trimmed
from .encoding import Encoding
from .programs import cheapest_courses

# Past these, `auto` leaves the choice to the integer program: the planner's search could take minutes.
_QUICK_COURSES = 150
_QUICK_CHOICES = 20_000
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
    if options.must_run_planner or (options.engine == "auto" and _is_quick(task, options)):
        run = find_plan(encoding.render(), options)
        if run.status is Status.UNSOLVABLE:
            raise EngineError(f"{task.degree.name}: the planner found no plan, though there is one")
        if run.plan is not None:
            courses = encoding.courses_in(run.plan)
            return Selection(
                engine_name(options), courses, run.plan, run.status is Status.OPTIMAL, run.expanded
            )
        if options.must_run_planner:
            return run.status
    found, optimal = list(task.courses), True
    if len(task.to_attempt) < len(task.courses):
        cheapest, optimal = cheapest_courses(task, options.budget.capped(options.budget.remaining() / 3))
        found = list(trimmed(task, _in_turn(task, found if cheapest is None else cheapest)))
    plan = encoding.plan_for(found)
    if options.validate:
        check_plan(encoding.render(), plan, encoding.cost_of(plan))
    if not task.graduates(courses := encoding.courses_in(plan)):
        raise EngineError(f"{task.degree.name}: the courses chosen do not meet the requirements")
    return Selection("exact" if options.engine == "exact" else "milp", courses, plan, optimal)


def _in_turn(task: Task, keys: list[str]) -> dict[str, int]:
    return first_plan(task.only({*keys}))


def _is_quick(task: Task, options: Options) -> bool:
    """The search meets each set of optional courses at most once for each way to meet a requisite."""
    optional = [key for key in task.courses if key not in task.to_attempt]
    leading = sum(bool(task.graph[key]) or len(task.courses[key].groups) > 1 for key in optional)
    ways = sum(
        isinstance(part, AnyOf)
        for course in task.courses.values()
        for part in conjuncts(course.prerequisites)
    )
    choices = 2 ** (leading + ways // 2) * math.prod(group.choose + 1 for group in task.groups)
    return (
        0 < len(task.courses) <= _QUICK_COURSES
        and choices <= _QUICK_CHOICES
        and options.budget.remaining() > _SECONDS_TO_START
    )
