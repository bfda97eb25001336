"""The fewest terms, over all choices of alternatives and electives."""

import math
from collections.abc import Collection
from dataclasses import replace

from ...errors import EngineError
from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..counting import Count, Counting
from ..task import Task
from .chains import Placement, earliest_terms, first_plan, length_of, terms_after, trimmed
from .programs import Timetable, overflows, timely_start
from .tallying import best_count

_CHECKS = 3000  # HiGHS's work on one number of terms
_FEW_BINARIES = 1500  # with more, a check takes longer, so fewer are made
_MOST_BINARIES = 60_000
_USUAL_LENGTH = 16  # terms. A longer plan gets fewer binaries, as its requisites' rows are longer too


def shortest_plan(task: Task, cheapest: Collection[str], budget: Budget) -> tuple[Placement, int]:
    """Of the shortest plans, one with the least expected credits; and a proven floor on any plan's terms."""
    fixed = committed(task, cheapest)
    if task.last_due is None:
        known = first_plan(fixed)
    else:
        fixed = replace(fixed, counting=task.only({*cheapest}).counting)
        known = _timely_plan(fixed, budget) or _timely_plan(task, budget) or {}
    known, at_least = lean(task, known), terms_floor(task)
    if task.last_due is None and length_of(known) > at_least:
        known = min(known, lean(task, first_plan(fixed, tight=True)), key=length_of)
    has_choice = len(task.to_attempt) < len(task.courses)
    for length in range(at_least, length_of(known)):
        for tried in [fixed, task] if has_choice else [task]:
            binaries = len(tried.courses) * length * max(1, length / _USUAL_LENGTH)
            if binaries > _FEW_BINARIES and not budget.expired() and overflows(tried, length, budget):
                status = Status.UNSOLVABLE
                continue
            if budget.expired() or binaries > _MOST_BINARIES:
                status = Status.TIMEOUT
                continue
            timetable = Timetable.cheapest(tried, length)
            checks = int(_CHECKS * _FEW_BINARIES / max(binaries, _FEW_BINARIES))
            solution = timetable.program.minimise(budget, checks=checks)
            if solution.values is not None:
                return lean(task, timetable.placement(solution.values)), at_least
            status = solution.status
        if status is Status.UNSOLVABLE:
            at_least = length + 1
    return known, at_least


def _timely_plan(task: Task, budget: Budget) -> Placement | None:
    """The terms up to the last deadline come from the integer program, and the rest are filled greedily."""
    found = timely_start(task, budget, lambda key, term: task.courses[key].expected_credits * (20 + term))
    if found is None:
        return None
    chosen, start = found
    return first_plan(committed(task, chosen), {key: t for key, t in chosen.items() if t < start}, start)


def lean(task: Task, placed: Placement, on_time: bool = True) -> Placement:
    """A legal plan without the courses that it can do without."""
    if len(task.to_attempt) == len(placed):
        return placed
    return trimmed(task, placed, count_for(task, placed if on_time else dict.fromkeys(placed, -math.inf)))


def count_for(task: Task, placed: Placement | dict[str, float]) -> Count:
    """For a plan that meets the requirements."""
    count = best_count(task.counting, task.degree.passed, placed)
    amounts = task.counting.amounts(count)
    if any(amounts[number] < task.counting.tallies[number].need for number in count.met):
        raise EngineError(f"{task.degree.name}: the courses chosen do not meet the requirements")
    return count


def committed(task: Task, keys: Collection[str], count: Count | None = None) -> Task:
    """The task of passing exactly these courses, each by the deadline of what it is counted for."""
    kept = task.only({*keys})
    due = dict(kept.due)
    for key, ways in count.ways.items() if count else ():
        if key in kept.courses and (last := min(way.due for way in ways)) < due.get(key, math.inf):
            due[key] = int(last)
    courses = {key: replace(course, required=True) for key, course in kept.courses.items()}
    return Task(task.degree, courses, Counting(), due)


def terms_floor(task: Task) -> int:
    """Courses that cannot start before term a, and that b terms must follow, need a + b + credits / cap.

    It holds for every student, with or without deadlines.
    """
    first, after = earliest_terms(task), terms_after(task)
    floors = [0]
    for group in task.groups:
        floors.append(sorted(first[key] for key in group.members)[group.choose - 1] + 1)
        floors.append(task.terms_holding(group.load + task.size_of(task.to_attempt - {*group.members})))
    by_urgency = sorted(after, key=lambda key: -after[key])
    for start in {first[key] for key in after}:
        load = task.room_before(start)
        for key in (key for key in by_urgency if first[key] >= start):
            load += task.size[key]
            floors.append(after[key] + max(start + 1, task.terms_holding(load)))
    return max(floors)
