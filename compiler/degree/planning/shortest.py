"""The fewest terms, over all choices of alternatives and electives."""

from collections.abc import Collection
from dataclasses import replace

from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..task import Task
from .chains import Placement, earliest_terms, first_plan, length_of, terms_after, trimmed
from .programs import Timetable

_CHECKS = 3000  # HiGHS's work on one number of terms
_MOST_BINARIES = 60_000


def shortest_plan(task: Task, cheapest: Collection[str], budget: Budget) -> tuple[Placement, int]:
    """Of the shortest plans, one with the least expected credits; and a proven floor on any plan's terms."""
    fixed = committed(task, cheapest)
    known, at_least = first_plan(fixed), _floor(task)
    has_choice = len(task.to_attempt) < len(task.courses)
    for length in range(at_least, length_of(known)):
        for tried in [fixed, task] if has_choice else [task]:
            if budget.expired() or len(tried.courses) * length > _MOST_BINARIES:
                status = Status.TIMEOUT
                continue
            timetable = Timetable.cheapest(tried, length)
            solution = timetable.program.minimise(budget, checks=_CHECKS)
            if solution.values is not None:
                return trimmed(task, timetable.placement(solution.values)), at_least
            status = solution.status
        if status is Status.UNSOLVABLE:
            at_least = length + 1
    return trimmed(task, known), at_least


def committed(task: Task, keys: Collection[str]) -> Task:
    """The task of passing exactly these courses."""
    kept = task.only({*keys})
    return Task(
        task.degree, {key: replace(course, required=True) for key, course in kept.courses.items()}, ()
    )


def _floor(task: Task) -> int:
    """Courses that cannot start before term a, and that b terms must follow, need a + b + credits / cap."""
    first, after = earliest_terms(task), terms_after(task)
    floors = [sorted(first[key] for key in group.members)[group.choose - 1] + 1 for group in task.groups]
    for start in {first[key] for key in after}:
        late = sorted((key for key in after if first[key] >= start), key=lambda key: -after[key])
        load = 0
        for key in late:
            load += task.size[key]
            floors.append(start + after[key] + max(1, -(-load // max(task.cap, 1))))
    return max(floors, default=0)
