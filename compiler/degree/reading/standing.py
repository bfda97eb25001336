"""Class standing, from words to the credits that are passed before a course."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import InputError, expected_one_of
from ..model import Course, Degree
from ..requisites import is_met
from ..words import listing
from .phrases import STANDINGS
from .prose import standing_in
from .timing import Pairs, pairs_of

CREDITS_A_YEAR = {"semester": 30, "quarter": 45, "ects": 60}


def with_standing(degree: Degree, said: Mapping[str, Sequence[str]], given: Pairs, unit: str) -> Degree:
    """`said` has each course's words. A standing that the table's courses cannot reach is not checked."""
    levels: dict[str, float] = {name: years * CREDITS_A_YEAR[unit] for years, name in enumerate(STANDINGS)}
    for name, credits in pairs_of(given, "--standing", "junior=54"):
        if name.casefold() not in levels:
            raise InputError(f"in --standing, {expected_one_of('a class', name, STANDINGS)}")
        levels[name.casefold()] = credits
    if not said:
        return degree
    asked = {key: [standing_in(words) or 0 for words in texts] for key, texts in said.items()}
    needs = {key: max(levels[x] if isinstance(x, str) else x for x in items) for key, items in asked.items()}
    reach = _credits_in_reach(degree, needs)

    def settled(course: Course) -> Course:
        if course.key not in needs:
            return course
        if needs[course.key] <= reach:
            return replace(course, after_credits=max(course.after_credits, needs[course.key]))
        notes = (f"{words} (the table has too few credits for it)" for words in said[course.key])
        return replace(course, not_checked=(*course.not_checked, *notes))

    used = {item for items in asked.values() for item in items}
    meanings = [f"{levels[name]:g} credits for a {name}" for name in STANDINGS[1:] if name in used]
    lines = [f"Class standing takes {listing(meanings)} (--standing)."] * bool(meanings)
    return replace(
        degree, courses=tuple(map(settled, degree.courses)), assumptions=(*degree.assumptions, *lines)
    )


def _credits_in_reach(degree: Degree, needs: Mapping[str, float]) -> float:
    """Of all the courses that a student can get to, standing by standing."""
    have, credits = set(degree.passed), degree.credits_of([*degree.passed])
    waiting = [course for course in degree.courses if not course.passed]
    while True:
        later = []
        for course in waiting:
            if max(needs.get(course.key, 0), course.after_credits) <= credits and is_met(
                course.prerequisites, have
            ):
                have.add(course.key)
                credits += course.credits
            else:
                later.append(course)
        if len(later) == len(waiting) or credits >= max(needs.values()):
            return credits
        waiting = later
