"""Where an adviser would expect each course: by the file's own plan, or else by its level."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from typing import Any

from ..model import YEARS_ON_TIME, Course, Degree
from ..task import Task

_LEVEL = re.compile(r"(?<!\d)(\d)(?:\d\d|[x+*]{2})", re.IGNORECASE)
_FINAL = re.compile(r"\b(?:senior|capstone)\b", re.IGNORECASE)


def level_of(course: Course) -> int | None:
    """The first digit of its number, which is about the year that it is meant for."""
    found = _LEVEL.search(course.title)
    level = max(1, int(found[1])) if found else None
    return max(level or 0, YEARS_ON_TIME) if _FINAL.search(course.title) else level


def usual_places(task: Task) -> dict[str, float]:
    """How far into the degree each course belongs, from 0 to 1. The file's order is the last hint."""
    ranks = {key: course.term for key, course in task.courses.items() if course.term}
    ranks = ranks or {key: level for key, course in task.courses.items() if (level := level_of(course))}
    ranks = ranks or {key: place for place, key in enumerate(task.courses)}
    order = sorted(ranks.values())
    return {
        key: (bisect_left(order, r) + bisect_right(order, r)) / 2 / len(order) for key, r in ranks.items()
    }


def usual_terms(degree: Degree, placed: Mapping[str, int]) -> dict[str, float]:
    """For the open courses, from the coming term. A level gives the first term of its year."""
    year, length = len(degree.seasons), max(placed.values(), default=0) + 1
    courses = [course for course in degree.courses if not course.passed]
    had = degree.credits_of(degree.passed)
    spent = degree.terms_done or round(had / (had + degree.credits_of(placed) or 1) * YEARS_ON_TIME * year)
    if given := {course.key: course.term for course in courses if course.term}:
        spent = degree.terms_done or max(min(given.values()) - 1, min(spent, _last_passed(degree)))
        return {key: term - 1 - spent for key, term in given.items()}
    levels = {course.key: level for course in degree.courses if (level := level_of(course))}
    lowest = min((levels[key] for key in (*placed, *degree.passed) if key in levels), default=1)
    lowest = lowest if any(_LEVEL.search(degree.by_key[key].title) for key in placed) else 1
    step = min(year, (spent + length) / YEARS_ON_TIME)  # a short degree has short years
    return {
        course.key: min(levels[course.key] - lowest, YEARS_ON_TIME - 1) * step - spent
        for course in courses
        if course.key in levels
    }


def _last_passed(degree: Degree) -> int:
    return max((degree.by_key[key].term or 0 for key in degree.passed), default=0)


def holds(degree: Degree, placed: Mapping[str, int]) -> dict[str, int]:
    """For a course that it is too early for: the first term at most a year ahead of its usual one."""
    terms = {key: math.ceil(term - len(degree.seasons)) for key, term in usual_terms(degree, placed).items()}
    return {key: term for key, term in terms.items() if term > 0}


def windows(degree: Degree, placed: Mapping[str, int]) -> dict[str, tuple[float, float]]:
    """The terms within a year of a course's usual one. Only a file's plan can make a course late."""
    year, usual = len(degree.seasons), usual_terms(degree, placed)
    return {
        key: (
            math.ceil(usual[key] - year),
            max(0, usual[key]) + year if degree.by_key[key].term else math.inf,
        )
        for key in placed
        if key in usual
    }


def moved(degree: Degree, placed: Mapping[str, int]) -> list[dict[str, Any]]:
    """The courses that lie more than a year from the file's plan, or more than a year before their level."""
    usual, spans = usual_terms(degree, placed), windows(degree, placed)
    return [
        {
            "course": key,
            "term": degree.number(term),
            "usual_term": degree.number(math.ceil(usual[key])),
            "by": "plan" if degree.by_key[key].term else "level",
        }
        for key, term in sorted(placed.items(), key=lambda item: item[1])
        if key in spans and not spans[key][0] <= term <= spans[key][1]
    ]
