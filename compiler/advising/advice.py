"""What a student should take next."""

from collections.abc import Iterable
from dataclasses import replace

from ..core.domain import Advice
from ..core.options import Options
from ..errors import InputError, LimitError, shown
from .caveats import assumptions, warn_of_surprises
from .description import listing, percentage
from .model import Curriculum
from .names import CourseNames
from .solving import solve_curriculum

Names = str | Iterable[str]  # typed as a list, or one name each


def advise_student(
    curriculum: Curriculum, options: Options, passed: Names = (), failed: Names = (), semester: int = 1
) -> Advice:
    """What is left of the programme is a curriculum of its own, so it is solved as one."""
    rest = _remaining(curriculum, passed, failed, semester)
    result = solve_curriculum(rest, options)
    if result.value is None or result.lower is None or result.upper is None:
        raise LimitError(f"{curriculum.name}: no advice: {result.status}", result.status)
    warn_of_surprises(rest, result)
    keys = {
        "take": result.first_semester,
        "semester": semester,
        "semesters_left": rest.horizon,
        "expected_cost": -result.value,
        "graduation_chance": result.graduation_chance,
        **{key: getattr(result, key) for key in ("status", "value", "stderr", "lower", "upper")},
    }
    why = " All required courses are passed." if rest.graduated else ""
    if not why and not result.first_semester:
        why = " Graduating in time is no longer worth its fees."
    proof = "optimal" if result.lower == result.upper else f"no policy does better than {-result.upper:,.2f}"
    lines = (
        f"Semester {semester} of {curriculum.horizon}: take {listing(result.first_semester)}.{why}",
        f"Expected remaining cost: {0 - result.value:,.2f} ({proof}).",
        f"Chance of graduating in time: {percentage(result.graduation_chance)}.",
        *assumptions(rest),
    )
    return Advice(keys, "\n".join(lines))


def _remaining(curriculum: Curriculum, passed: Names, failed: Names, semester: int) -> Curriculum:
    if not 1 <= semester <= curriculum.horizon:
        raise InputError(f"expected a semester from 1 to {curriculum.horizon}, found {semester}")
    known = CourseNames(curriculum.by_name)
    done, tried = (_resolved(known, names) for names in (passed, failed))
    for course in curriculum.courses:
        if course.name in tried and (course.passed or course.name in done):
            raise InputError(f"expected {shown(course.name)} as passed or as failed, found both")
    courses = tuple(
        replace(
            course, passed=course.passed or course.name in done, taken=course.taken or course.name in tried
        )
        for course in curriculum.courses
    )
    return replace(curriculum, courses=courses, horizon=curriculum.horizon - semester + 1)


def _resolved(known: CourseNames, names: Names) -> set[str]:
    return {name for text in ([names] if isinstance(names, str) else names) for name in known.listed_in(text)}
