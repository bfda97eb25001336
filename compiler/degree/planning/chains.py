"""What the chains of requisites alone dictate, and a first plan that follows them."""

from collections.abc import Mapping
from itertools import count

from ..counting import Count
from ..requisites import Requisite, best_way, certain, is_met, named
from ..task import Task

Placement = dict[str, int]  # each course's term, from 0


def earliest_terms(task: Task) -> Placement:
    """With no credit cap, except on the way to a class standing. Every course must be within reach."""
    first = dict.fromkeys(task.courses, 0)

    def met_in(requisite: Requisite) -> int:
        return max((first[key] for key in best_way(requisite, first.__getitem__)), default=-1)

    def ready(key: str) -> int:
        before, beside = met_in(task.courses[key].prerequisites), met_in(task.courses[key].corequisites)
        start = max(before + 1, beside, task.terms_holding(task.standing[key]))
        return next(term for term in count(start) if task.offers(key, term))

    for stage in task.stages:
        while later := {key: term for key in stage if (term := ready(key)) > first[key]}:
            first.update(later)
    return first


def terms_after(task: Task) -> Placement:
    """For each course that cannot be avoided, how many terms must follow its own."""
    after = dict.fromkeys(task.to_attempt, 0)
    for stage in reversed(task.stages):
        for key in [key for key in stage if key in after] * len(stage):
            course = task.courses[key]
            for gap, requisite in ((1, course.prerequisites), (0, course.corequisites)):
                for other in certain(requisite):
                    after[other] = max(after[other], after[key] + gap)
    return after


def first_plan(task: Task, begun: Placement | None = None, start: int = 0, tight: bool = False) -> Placement:
    """All the task's courses: each term from `start` is filled, longest remaining chain first.

    With `tight`, a course waits if it would leave room that the others cannot fill.
    """
    after = terms_after(task)
    bundles = [bundle for bundles in task.bundles for bundle in bundles]
    bundles.sort(
        key=lambda bundle: (-max(after.get(key, 0) for key in bundle.keys), -task.size_of(bundle.keys))
    )
    placed = dict(begun or {})
    for term in count(start):
        if len(placed) == len(task.courses):
            break
        passed, room, had = set(placed), task.cap_in(term), task.size_of(placed)
        bundles = [bundle for bundle in bundles if passed.isdisjoint(bundle.keys)]
        ready = [bundle for bundle in bundles if is_met(bundle.before, passed)]
        ready = [bundle for bundle in ready if task.hosts(bundle.keys, term)]
        ready = [bundle for bundle in ready if all(task.standing[key] <= had for key in bundle.keys)]
        while fitting := [b for b in ready if task.size_of(b.keys) <= room and is_met(b.beside, placed)]:
            bundle = fitting[_first_of_fullest([task.size_of(b.keys) for b in fitting], room) if tight else 0]
            placed.update(dict.fromkeys(bundle.keys, term))
            room -= task.size_of(bundle.keys)
            ready = [other for other in ready if not any(key in placed for key in other.keys)]
    return placed


def _first_of_fullest(sizes: list[int], room: int) -> int:
    """The first of these that is part of a fullest term."""
    sums = [1]  # as bits: those of the last so many sizes
    for size in reversed(sizes):
        sums.append((sums[-1] | sums[-1] << size) & (2 << room) - 1)
    fullest = sums[-1].bit_length() - 1
    return next(place for place, size in enumerate(sizes) if sums[-2 - place] << size >> fullest & 1)


def supports(task: Task, placed: Mapping[str, int], key: str) -> tuple[list[str], list[str]]:
    """The prerequisites and the corequisites on which a course of a legal plan can rest."""
    course = task.courses[key]
    before, beside = (
        best_way(requisite, lambda other: placed.get(other, float("inf")))
        for requisite in (course.prerequisites, course.corequisites)
    )
    return before, beside


def trimmed(task: Task, placed: Mapping[str, int], counted: Count) -> Placement:
    """Without the courses that a legal plan can do without, the dearest going first."""
    kept = dict(placed)
    optional = [key for key in placed if key not in task.to_attempt]
    optional.sort(key=lambda key: (-placed[key], -task.courses[key].expected_credits))
    amounts = task.counting.amounts(counted)
    spare = {number: amounts[number] - task.counting.tallies[number].need for number in counted.met}
    for key in optional * 2:
        gains = [gain for way in counted.ways.get(key, ()) for gain in way.gains]
        if key in kept and all(spare[number] >= gain for number, gain in gains):
            term = kept.pop(key)
            if all(is_open(task, kept, other) for other in (*task.graph[key], *task.late) if other in kept):
                spare.update({number: spare[number] - gain for number, gain in gains})
            else:
                kept[key] = term
    return kept


def is_open(task: Task, placed: Mapping[str, int], key: str) -> bool:
    """Whether a course has its requisites and its class standing in its term."""
    course, term = task.courses[key], placed[key]
    if (need := task.standing[key]) and task.size_of(o for o, own in placed.items() if own < term) < need:
        return False
    return all(
        is_met(requisite, [other for other in named(requisite) if placed.get(other, term + 1) <= last])
        for requisite, last in ((course.prerequisites, term - 1), (course.corequisites, term))
    )


def length_of(placed: Mapping[str, int]) -> int:
    return max(placed.values(), default=-1) + 1


def critical_path(task: Task, placed: Mapping[str, int]) -> list[str]:
    """The chain of requisites in a plan that needs the most terms."""
    links = {key: supports(task, placed, key) for key in placed}
    order = sorted(task.reachable(placed), key=placed.__getitem__)
    chains: dict[str, tuple[int, list[str]]] = {}
    for key in order * 2:  # corequisites of each other come in either order
        steps = [(gap, other) for gap, others in zip((1, 0), links[key], strict=True) for other in others]
        ways = [
            (chains[o][0] + gap, chains[o][1]) for gap, o in steps if o in chains and key not in chains[o][1]
        ]
        terms, chain = max(ways, key=lambda way: (way[0], -len(way[1])), default=(1, []))
        chains[key] = (terms, [*chain, key]) if terms > 1 else (1, [key])
    terms, chain = max(chains.values(), key=lambda way: (way[0], -len(way[1])), default=(0, []))
    return chain if terms > 1 else []
