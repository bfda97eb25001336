"""Which course counts for which requirement, and what a student has met already."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .counting import Count, Counting
from .model import Degree
from .planning.tallying import best_count
from .words import listing


def counted_for(degree: Degree, placed: Mapping[str, float]) -> list[list[str]]:
    """For each requirement, each before its parts: the courses that the best count gives to it directly."""
    counting = Counting.of(degree)
    return _direct(degree, counting, best_count(counting, degree.passed, placed))


def _direct(degree: Degree, counting: Counting, count: Count) -> list[list[str]]:
    direct: list[list[str]] = [[] for _ in counting.tallies]
    for key in filter(count.ways.__contains__, degree.by_key):
        for number in (number for way in count.ways[key] for number in way.places):
            direct[number].append(key)
    return direct


def audit(degree: Degree, counting: Counting, count: Count) -> list[dict[str, Any]]:
    """A row for each requirement, before its parts. Its courses include those of its parts."""
    tallies, courses = counting.tallies, _direct(degree, counting, count)
    already = counting.completed({key: ways for key, ways in count.ways.items() if key in degree.passed}).met
    for number, tally in reversed(list(enumerate(tallies))):
        if tally.parent is not None:
            courses[tally.parent] = list(dict.fromkeys((*courses[number], *courses[tally.parent])))
    rows: list[dict[str, Any]] = []
    for number, tally in enumerate(tallies):
        own, above = tally.requirement, None if tally.parent is None else rows[tally.parent]
        need = (
            own.asks_for
            if own.in_credits
            else "all"
            if own.amount == own.items
            else f"{own.amount:g} of {own.items}"
        )
        rows.append(
            {
                "name": own.name,
                "part_of": above["name"] if above else None,
                "depth": above["depth"] + 1 if above else 0,
                "table": above["table"] if above else own.table,
                "need": need,
                "courses": courses[number],
                "credits": degree.credits_of(courses[number]),
                "met": number in count.met,
                "met_already": number in count.met and number in already,
                "by_term": own.by_term,
                "chance": None,
            }
        )
    return rows


def unused(degree: Degree, rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The passed courses that are not required, count for nothing, and are no requisite."""
    used = {key for row in rows for key in row["courses"]}
    used.update(key for course in degree.courses for key in course.requisites)
    return [c.key for c in degree.courses if c.passed and not c.required and c.key not in used]


def counted_twice(degree: Degree, rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Elective groups share their courses, which few universities mean."""
    places: dict[str, list[str]] = {}
    for row in rows[: len(degree.choose)]:
        for key in row["courses"]:
            places.setdefault(key, ["the required courses"] * degree.by_key[key].required).append(row["name"])
    if twice := [f"{degree.labels[key]} ({listing(names)})" for key, names in places.items() if names[1:]]:
        yield (
            f"A course counts for every group that it is in, so these count twice: {listing(twice)}. "
            "To count each course once, state the rules with --requirements."
        )
