"""Where a student stands: the courses that are passed."""

import warnings
from collections.abc import Iterable
from dataclasses import replace

from ...errors import InputError, InputWarning, shown
from ..model import Course, Degree
from ..requisites import certain
from ..words import listing
from .expressions import RequisiteReader
from .names import CourseNames

Names = str | Iterable[str]  # typed as a list, or one name each


def with_passed(degree: Degree, names: Names) -> Degree:
    passed = courses_named(degree, names, "--passed")
    courses = tuple(
        replace(course, passed=True) if course.key in passed else course for course in degree.courses
    )
    return replace(degree, courses=courses)


def courses_named(degree: Degree, names: Names, option: str) -> set[str]:
    """A name that several like courses share, such as "Elective", stands for one more at each mention."""
    reader = RequisiteReader(CourseNames(degree.courses))
    needed = {key for course in degree.courses for key in course.requisites}
    found: set[str] = set()

    def pick(name: str, keys: list[str]) -> str:
        courses = sorted(map(degree.by_key.__getitem__, keys), key=lambda course: course.term or 0)
        key = next((c.key for c in courses if c.key not in found and not c.passed), keys[0])
        if len(keys) > 1 and (len({*map(_essence, courses)}) > 1 or needed & {*keys}):
            if not all(course.term for course in courses):
                choices = listing(f"{key} ({degree.by_key[key].title})" for key in keys)
                raise InputError(f"expected one course called {shown(name)}, found {choices}: give its ID")
            line = f"in {option}, took {shown(name)} for the earliest courses of that name in the file's plan"
            warnings.warn(f"{degree.name}: {line}", InputWarning, stacklevel=2)
        found.add(key)
        return key

    try:
        for text in [names] if isinstance(names, str) else names:
            reader.listed(str(text), pick)
    except InputError as error:
        raise InputError(f"in {option}, {error.message}", degree.name) from None
    return found


def warn_of_gaps(degree: Degree) -> None:
    """A student who lists Calculus II may have left out Calculus I by mistake."""
    gaps = {
        key: course.key
        for course in degree.courses
        if course.passed
        for key in certain(course.prerequisites)
        if key not in degree.passed and degree.by_key[key].required
    }
    if gaps:
        pairs = listing(
            (f"{degree.labels[key]} (before {degree.labels[later]})" for key, later in gaps.items()), 4
        )
        line = f"{degree.name}: still to take, though a later course is passed: {pairs}"
        warnings.warn(line, InputWarning, stacklevel=2)


def _essence(course: Course) -> Course:
    return replace(course, key="", name="", term=None, passed=False)
