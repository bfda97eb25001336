"""The plan that came with a file: the rules that it breaks, and how long following it takes."""

from dataclasses import replace
from typing import Any

from .forecast.sampling import following
from .planning.chains import Placement
from .rules import broken_rules, given_terms
from .task import Task


def review_given_plan(task: Task, ours: Placement, seed: int) -> dict[str, Any] | None:
    """It is checked from its beginning, and followed from where the student stands."""
    degree = task.degree
    if not (terms := given_terms(degree)):
        return None
    # Passed courses that the plan leaves out, such as transfer credit, still count.
    courses = tuple(replace(course, passed=course.passed and not course.term) for course in degree.courses)
    is_under_way = any(course.passed and course.term for course in degree.courses)
    whole = replace(degree, courses=courses, start=degree.seasons[0] if is_under_way else degree.start)
    given = {key: course.term - 1 for key, course in task.courses.items() if course.term}
    if not task.graduates(task.reachable(given)):
        given = dict.fromkeys(ours, len(terms) - 1) | given  # what it lacks comes last
    timetable = {key: given[key] for key in task.reachable(given)}
    expected, stderr = following(task, timetable, seed, waits=not is_under_way) if ours else (0.0, 0.0)
    return {
        "terms": terms,
        "credits": [degree.credits_of(keys) for keys in terms],
        "broken_rules": broken_rules(whole, terms),
        "expected_terms": expected,
        "stderr": stderr,
    }
