"""The options about time: the seasons of a year, the coming term, a term's own cap, and pinned courses."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...errors import InputError, shown
from ...planners.numbers import whole_number
from ..model import MOST_TERMS, SEASONS, Course, Degree
from ..requirements import Requirement
from ..requisites import is_met
from ..seasons import Season
from ..words import counted, listing
from .columns import season_named
from .position import courses_named

Pairs = str | Iterable[str] | Mapping[Any, Any]  # "NAME=NUMBER", or several, or a dictionary
Calendar = str | Iterable[str | Season]

_SUMMER_CREDITS = 6


def seasons_of(calendar: Calendar) -> tuple[Season, ...]:
    seasons = []
    for item in calendar.split(",") if isinstance(calendar, str) else calendar:
        if isinstance(item, str):
            if not (
                found := re.fullmatch(r"\s*([^\W\d][\w -]*?)\s*(?:[:=]\s*(\d{1,4}(?:\.\d+)?)\s*)?", item)
            ):
                raise InputError(
                    f"in --calendar, expected seasons as in Fall,Spring,Summer:6, found {shown(item)}"
                )
            item = Season(season_named(found[1]), float(found[2]) if found[2] else None)
        seasons.append(Season(*item))
    return tuple(seasons)


def season_and_year(start: str) -> tuple[str, int | None]:
    year = re.search(r"(?<!\d)[12]\d{3}(?!\d)", start)
    return season_named(start.replace(year[0], "").strip(" ,-/") if year else start), int(
        year[0]
    ) if year else None


def calendar_for(
    courses: Sequence[Course], system: str | None, given: tuple[Season, ...], start: str
) -> tuple[str, tuple[Season, ...]]:
    """The word for a term, and the seasons where they are not that system's own."""
    if given:
        has_three = {*SEASONS["quarter"]} <= {season.name for season in given if season.credits is None}
        return system or ("quarter" if has_three else "semester"), given
    offered = {season for course in courses for season in _seasons(course)}
    named = {start, *offered}
    may_be_semesters = system == "semester" or (not system and "Fall" in offered)
    if "Winter" in offered and "Spring" not in named and may_be_semesters:
        return "semester", (Season("Fall"), Season("Winter"))
    return system or ("quarter" if "Winter" in named else "semester"), ()


def with_needed_summer(degree: Degree) -> Degree:
    """A summer term is added if nobody could graduate without one."""
    summer = [c for c in degree.courses if _seasons(c) == {"Summer"} and not c.passed]
    if not summer:
        return degree
    left, lost = {*degree.by_key}, {course.key for course in summer}
    while lost:
        left -= lost
        lost = {key for key in left - degree.passed if not _is_open(degree.by_key[key], left)}
    required = {course.key for course in degree.courses if course.required}
    if required <= left and all(_supply(degree, rule, left) is not None for rule in degree.all_requirements):
        return degree
    cap = min(degree.credits, max(_SUMMER_CREDITS, sum(course.credits for course in summer)))
    line = (
        f"Each year has a summer term of up to {counted(cap, 'credit')} (--calendar), "
        f"since only summer offers {listing((course.title for course in summer), 4)}."
    )
    calendar = (*map(Season, degree.seasons), Season("Summer", cap))
    return replace(degree, calendar=calendar, assumptions=(*degree.assumptions, line))


def _is_open(course: Course, left: set[str]) -> bool:
    met = is_met(course.prerequisites, left) and is_met(course.corequisites, left)
    return met and {*course.strict_corequisites} <= left


def _supply(degree: Degree, rule: Requirement, left: set[str]) -> float | None:
    """The credits that these courses could count for it; None if they are too few."""
    parts = (_supply(degree, part, left) for part in rule.parts)
    items = [
        *(degree.by_key[key].credits for key in rule.courses if key in left),
        *(p for p in parts if p is not None),
    ]
    need = len(rule.courses) + len(rule.parts) if rule.need is None else rule.need
    return sum(items) if (sum(items) if rule.in_credits else len(items)) >= need else None


def _seasons(course: Course) -> set[str]:
    return {offer.partition(" of ")[0] for offer in course.offered}


def about_terms(degree: Degree, guessed: bool) -> Iterator[str]:
    if guessed and degree.seasons == ("Fall", "Winter"):
        yield "A year has two semesters, Fall and Winter, as no course names Spring (--calendar)."
    elif guessed:
        why = ", since Winter is named" if degree.system == "quarter" else ""
        yield f"Terms are {degree.system}s{why} (--system)."
    offered = {season for course in degree.courses for season in _seasons(course)}
    if not offered:
        yield f"Every course is offered every {degree.system}, as the file names no seasons."
    elif unused := sorted(offered - {*degree.seasons}):
        yield f"Nothing is taken in {listing(unused, joint='or')} (--calendar)."


def term_caps(given: Pairs) -> dict[int, float]:
    caps: dict[int, float] = {}
    for terms, credits in pairs_of(given, "--term-credits", "5=0"):
        found = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", terms)
        if not found or not (numbers := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise InputError(f"in --term-credits, expected a term's number, found {shown(terms)}")
        caps |= dict.fromkeys(numbers, credits)
    return caps


def with_pins(degree: Degree, given: Pairs) -> Degree:
    pins: dict[str, int] = {}
    for name, number in pairs_of(given, "--pin", "ENG 290=3"):
        term = whole_number(int(number) if number.is_integer() else number, "a term for --pin", 1, MOST_TERMS)
        for key in courses_named(degree, name, "--pin"):
            if pins.setdefault(key, term) != term:
                raise InputError(
                    f"in --pin, expected one term for {shown(name)}, found {pins[key]} and {term}"
                )
    courses = (replace(c, pinned_term=pins[c.key]) if c.key in pins else c for c in degree.courses)
    return replace(degree, courses=tuple(courses)) if pins else degree


def pairs_of(given: Pairs, option: str, example: str) -> Iterator[tuple[str, float]]:
    if isinstance(given, Mapping):
        given = [f"{name}={number}" for name, number in given.items()]
    for text in [given] if isinstance(given, str) else map(str, given):
        place = 0
        while not place or place < len(text):
            if not (
                pair := re.compile(r"\s*([^=]+?)\s*=\s*(\d{1,4}(?:\.\d+)?)\s*(?:[,;]|$)").match(text, place)
            ):
                raise InputError(f"in {option}, expected the form {shown(example)}, found {shown(text)}")
            yield pair[1], float(pair[2])
            place = pair.end()
