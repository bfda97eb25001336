"""Why nobody can graduate, in one line that names the place."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

from ..errors import InputError, InputWarning
from ..planners.runtime.budget import Budget
from .clash import smallest_clash
from .model import Degree
from .planning.chains import earliest_terms
from .planning.programs import timely_start
from .requisites import conjuncts, is_met, named
from .task import Task
from .words import counted, listing


class UnsolvableError(InputError):
    """Nobody can graduate. `solve` turns it into a result."""

    clash: tuple[str, ...] = ()  # the rules that cannot be kept together, in words


def open_task(degree: Degree, prune: bool = True, budget: Budget | None = None) -> Task:
    """The task without the courses that nobody can take. Raises UnsolvableError if those are needed."""
    whole, budget = Task.of(degree, prune), budget or Budget()
    able = set(whole.reachable(whole.courses))
    if stuck := [key for key in whole.required if key not in able]:
        raise _obstacle(whole, able, stuck[0])
    for group in whole.groups:
        if group.tally < len(degree.choose):
            if (count := sum(key in able for key in group.members)) < group.choose:
                raise _unfilled(whole, able, group.name, count)
        elif group.choose == len(group.members) and (stuck := [k for k in group.members if k not in able]):
            why = _obstacle(whole, able, stuck[0])
            raise UnsolvableError(f"{group.name} cannot be met, as {why.message}", degree.name, why.line)
    task = whole
    if unable := [key for key in whole.courses if key not in able]:
        task = whole.only(able).pruned() if prune else whole.only(able)
    if not whole.may_graduate(able) or not (task.is_simple or timely_start(task, budget)):
        raise _clash(whole, able, budget)
    if unable:
        why = _obstacle(whole, able, unable[0])
        why.message = f"left out {listing((degree.labels[key] for key in unable), 4)}: {why.message}"
        warnings.warn(str(why), InputWarning, stacklevel=2)
        note = f"L{why.message[1:]}."
        task = replace(task, degree=replace(degree, assumptions=(*degree.assumptions, note)))
    return task


def _clash(task: Task, able: Collection[str], budget: Budget) -> UnsolvableError:
    degree = task.degree
    rules = smallest_clash(degree, budget)
    lead = "these rules cannot all be kept" if rules[1:] else "this rule cannot be kept"
    message = f"{lead}: {'; '.join(rules[:12])}" + f"; and {len(rules) - 12} more" * (len(rules) > 12)
    if sum(" asks for " in rule for rule in rules) > 1:
        message += ". A course counts only once, unless a requirement shares"
    unables = (key for key in task.courses if key not in able and any(degree.labels[key] in r for r in rules))
    if (unable := next(unables, None)) is not None:
        message += f". Also, {_obstacle(task, able, unable).message}"
    message += "".join(f". {why}" for why in _pins_out_of_reach(task.only({*able}), rules))
    error = UnsolvableError(message, degree.name)
    error.clash = (*rules,)
    return error


def _pins_out_of_reach(task: Task, rules: list[str]) -> Iterator[str]:
    degree, first = task.degree, earliest_terms(task)
    for key, term in task.due.items():
        label, number = degree.labels[key], degree.number(term)
        if not any(rule.startswith(f"{label} is pinned") for rule in rules):
            continue
        if term < 0:
            yield f"Term {number} is over, and {label} is not passed"
        elif not degree.offers(task.courses[key], term):
            yield f"Term {number} is {degree.term_name(term)}, when {label} is not offered"
        elif first[key] > term:
            yield f"The first term that is then open to {label} is term {degree.number(first[key])}"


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
            if late := [other for other in together if task.standing[other] > task.size_of(able)]:
                need, had = task.courses[late[0]].after_credits, degree.credits_of([*able, *degree.passed])
                message = f"{label[late[0]]} comes after {need:g} credits, and only {had:g} can come first"
            return UnsolvableError(message, degree.name, task.courses[key].line)
        for other in step[step[0] == key :]:
            if other in path:
                return _cycle(task, [*path[path.index(other) :], other])
            path.append(other)


def _misfit(task: Task, together: list[str]) -> str | None:
    degree = task.degree
    names = listing(degree.labels[key] for key in together)
    for key in together:
        for other in (o for o in task.courses[key].excludes if o in degree.passed or o in together):
            why = "which is passed" if other in degree.passed else "which it must be taken with"
            return f"{degree.labels[key]} is excluded by {degree.labels[other]}, {why}"
    if degree.credits_of(together) > (cap := max(map(degree.usual_cap, range(len(degree.seasons))))):
        has = "has" if len(together) == 1 else "go together and have"
        credits = counted(degree.credits_of(together), "credit")
        return f"{names} {has} {credits}, more than the {cap:g} that a term holds (--credits)"
    for key in together:
        if not task.seasons_of([key]):
            course = task.courses[key]
            offered, seasons = listing(course.offered), listing(degree.seasons)
            if any(degree.offers(course, term) for term in range(task.period)):
                credits = counted(course.credits, "credit")
                return f"{degree.labels[key]} has {credits}, more than a term in {offered} holds (--calendar)"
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
