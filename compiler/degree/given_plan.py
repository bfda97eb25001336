"""The plan that came with a file: the rules that it breaks, and how long following it takes."""

import math
from dataclasses import replace
from typing import Any

from .forecast.following import Following, following
from .planning.chains import Placement
from .rules import broken_rules, given_terms
from .task import Task

_NOTICEABLE = 0.02  # terms


def review_given_plan(task: Task, ours: Placement, kept: Following, seed: int) -> dict[str, Any] | None:
    """It is checked from its beginning, and followed from where the student stands. `kept` is for ours."""
    degree = task.degree
    if not (terms := given_terms(degree)):
        return None
    # Passed courses that the plan leaves out, such as transfer credit, still count.
    courses = tuple(replace(course, passed=course.passed and not course.term) for course in degree.courses)
    is_under_way = any(course.passed and course.term for course in degree.courses)
    spent = degree.terms_done or (_terms_spent(task) if is_under_way else 0)
    broken = broken_rules(replace(degree, courses=courses).later(-spent), terms)
    given = {key: max(0, degree.term_of(course.term)) for key, course in task.courses.items() if course.term}
    if not task.may_graduate(task.reachable(given)) or (broken and not task.counting.is_plain):
        given = dict.fromkeys(ours, max(0, degree.term_of(len(terms)))) | given  # what it lacks comes last
    timetable = {key: given[key] for key in task.reachable(given)} if ours else {}
    theirs = following(task, timetable, seed, waits=bool(degree.terms_done) or not is_under_way)
    margin = max(_NOTICEABLE, math.hypot(theirs.stderr, kept.stderr))
    is_comparable = not broken and (degree.terms_done or not is_under_way)
    return {
        "terms": terms,
        "credits": [degree.credits_of(keys) for keys in terms],
        "broken_rules": broken,
        **theirs.summary(degree.terms_left),
        "recommended": bool(is_comparable and theirs.expected_terms < kept.expected_terms - margin),
    }


def _terms_spent(task: Task) -> int:
    """Where nobody says: the plan began in a year's first season, and the coming term is about its next."""
    degree, year = task.degree, len(task.degree.seasons)
    last = max(course.term or 0 for course in degree.courses if course.passed)
    season = degree.seasons.index(degree.start)
    return season + round((last - season) / year) * year
