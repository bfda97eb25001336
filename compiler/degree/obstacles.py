"""Why nobody can graduate, in one line that names the place."""

import warnings
from collections.abc import Collection
from itertools import pairwise

from ..errors import InputError, InputWarning
from .model import Degree
from .requisites import conjuncts, is_met, named
from .task import Task
from .words import counted, listing


class UnsolvableError(InputError):
    """Nobody can graduate. `solve` turns it into a result."""


def open_task(degree: Degree, prune: bool = True) -> Task:
    """The task without the courses that nobody can take. Raises UnsolvableError if those are needed."""
    task = Task.of(degree, prune)
    able = set(task.reachable(task.courses))
    if stuck := [key for key in task.required if key not in able]:
        raise _obstacle(task, able, stuck[0])
    for group in task.groups:
        if (count := sum(key in able for key in group.members)) < group.choose:
            raise _unfilled(task, able, group.name, count)
    if unable := [key for key in task.courses if key not in able]:
        why = _obstacle(task, able, unable[0])
        why.message = f"left out {listing((degree.labels[key] for key in unable), 4)}: {why.message}"
        warnings.warn(str(why), InputWarning, stacklevel=2)
        return task.only(able).pruned() if prune else task.only(able)
    return task


def _unfilled(task: Task, able: Collection[str], group: str, count: int) -> UnsolvableError:
    degree = task.degree
    members = degree.members[group]
    message = f"the group {group} cannot be filled: it asks for {counted(degree.choose[group], 'course')}"
    if len(members) < degree.choose[group]:
        line = degree.by_key[members[0]].line if members else None
        return UnsolvableError(f"{message}, and has {len(members)}", degree.name, line)
    why = _obstacle(task, able, next(key for key in members if key in task.courses and key not in able))
    possible = count + len(degree.passed & {*members})
    return UnsolvableError(f"{message}, and {possible} can be taken, as {why.message}", degree.name, why.line)


def _obstacle(task: Task, able: Collection[str], first: str) -> UnsolvableError:
    """Follows unmet requisites down to a course that fits into no term, or round a cycle."""
    degree, label = task.degree, task.degree.labels
    unit = {key: keys for keys in task.inseparable(task.courses) for key in keys}
    path = [first]
    while True:
        key = path[-1]
        together = [other for other in task.courses if other in unit[key]]
        if misfit := _misfit(task, together):
            needed = f", and {label[first]} depends on it" * (first not in together)
            return UnsolvableError(misfit + needed, degree.name, task.courses[key].line)
        if not (step := _unmet(task, able, together)):
            message = f"{label[key]} and its corequisites fit into no term together"
            return UnsolvableError(message, degree.name, task.courses[key].line)
        for other in step[step[0] == key :]:
            if other in path:
                return _cycle(task, [*path[path.index(other) :], other])
            path.append(other)


def _misfit(task: Task, together: list[str]) -> str | None:
    degree = task.degree
    names = listing(degree.labels[key] for key in together)
    if task.size_of(together) > task.cap:
        has = "has" if len(together) == 1 else "go together and have"
        credits = counted(degree.credits_of(together), "credit")
        return f"{names} {has} {credits}, more than the {degree.credits:g} that a term holds (--credits)"
    for key in together:
        if not task.seasons_of([key]):
            offered, seasons = listing(task.courses[key].offered), listing(degree.seasons)
            return f"{degree.labels[key]} is offered in {offered} only, and the terms are {seasons}"
    if not task.seasons_of(together):
        offers = (
            f"{degree.labels[key]} ({listing(task.courses[key].offered) or 'always'})" for key in together
        )
        return f"{listing(offers)} go together, but are never offered in the same term"
    return None


def _unmet(task: Task, able: Collection[str], together: list[str]) -> tuple[str, str] | None:
    """One of these courses, and a requisite of it that cannot be had. Prerequisites come first."""
    for column, have in (("prerequisites", able), ("corequisites", {*able, *together})):
        for key in together:
            for part in conjuncts(getattr(task.courses[key], column)):
                if not is_met(part, have):
                    return key, next(other for other in named(part) if other not in have)
    return None


def _cycle(task: Task, path: list[str]) -> UnsolvableError:
    degree = task.degree
    steps = [(key, other, other in named(task.courses[key].prerequisites)) for key, other in pairwise(path)]
    if not any(is_before for *_, is_before in steps):
        names = listing(degree.labels[key] for key in path[1:])
        message = f"{names} are corequisites of one another, and fit into no term together"
    else:
        links = [
            f"{'needs' if is_before else 'goes with'} {degree.labels[other]}" for _, other, is_before in steps
        ]
        if len(links) > 12:
            links[10:-1] = [f"leads through {len(links) - 11:,} more to one"]
        message = f"the requisites form a cycle: {degree.labels[path[0]]} {', which '.join(links)}"
    return UnsolvableError(message, degree.name, task.courses[path[0]].line)
