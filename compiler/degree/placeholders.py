"""Stand-ins for courses of a range that the table of courses does not list."""

from collections.abc import Collection
from dataclasses import replace

from ..planners.runtime.budget import Budget
from .model import Degree
from .planning.programs import Timetable
from .requirements import Requirement
from .requisites import IMPOSSIBLE, Requisite, substituted
from .task import Task

_CHECKS = 300


def without_needless_placeholders(degree: Degree) -> Degree:
    """Keeps the fewest that let a student graduate, and all of them if nobody can.

    Where they would do alike, one that counts in fewer places is kept, since it is the wider choice.
    """
    spare = {c.key for c in degree.courses if c.placeholder and not (c.required or c.passed or c.pinned_term)}
    if not spare:
        return degree
    task = Task.of(degree, prune=False)
    task = task.only({*task.reachable(task.courses)})
    if not task.may_graduate(task.courses):
        return degree
    places = dict.fromkeys(spare, 0)
    for key in (key for top in degree.requirements for part in top.walk() for key in {*part.courses} & spare):
        places[key] += 1
    # Placeholders do not outdo the table's own courses, so those are pruned apart.
    task = task.pruned(task.only(task.courses.keys() - spare).pruned().courses)
    timetable = Timetable(task, 0, lambda key, _: (1000 + places[key]) if key in spare else 0, True, False)
    if (values := timetable.solve(Budget(), _CHECKS).values) is None:
        return degree
    # Of like ones the first are kept, so that their numbers have no gaps.
    chosen, kinds = timetable.placement(values), dict[object, list[str]]()
    for key in filter(spare.__contains__, task.courses):
        kinds.setdefault((task.counting.choices.get(key), task.size[key], (*task.graph[key],)), []).append(
            key
        )
    kept = {key for keys in kinds.values() for key in keys[: sum(key in chosen for key in keys)]}
    return _without(degree, spare - kept)


def _without(degree: Degree, keys: Collection[str]) -> Degree:
    def narrowed(own: Requirement) -> Requirement:
        courses = tuple(key for key in own.courses if key not in keys)
        need = own.need if len(courses) == len(own.courses) else own.amount
        return replace(own, courses=courses, parts=tuple(map(narrowed, own.parts)), need=need)

    def kept(requisite: Requisite) -> Requisite:
        return substituted(requisite, lambda key: IMPOSSIBLE if key in keys else key)

    courses = (
        replace(c, prerequisites=kept(c.prerequisites), corequisites=kept(c.corequisites))
        if any(key in keys for key in c.requisites)
        else c
        for c in degree.courses
        if c.key not in keys
    )
    return replace(degree, courses=tuple(courses), requirements=tuple(map(narrowed, degree.requirements)))
