"""Where the competition's rules may surprise someone who wrote a real degree into a table."""

import warnings
from collections.abc import Iterator

from ..core.result import Result
from ..errors import InputWarning, shown
from .model import DEFAULT_PRIOR, DEFAULT_PRIOR_WITHOUT_PREREQUISITES, Curriculum

_WAY_OUT = "For a university's rules, use `planc degree`."


def assumptions(curriculum: Curriculum) -> Iterator[str]:
    """Lines to print below any answer for a table."""
    if not curriculum.from_table:
        return
    if blank := sum(c.pass_probability is None and not c.passed for c in curriculum.pruned.courses):
        yield (
            f"Where the pass probability is blank ({blank} course{'s' * (blank > 1)}), it is taken as "
            f"{DEFAULT_PRIOR_WITHOUT_PREREQUISITES:.0%}, or as {DEFAULT_PRIOR:.0%} with prerequisites."
        )
    yield "These are the competition's rules: a prerequisite only raises the chance to pass, and a course is"
    yield f"skipped when it is not worth its fee, as in the last semester. {_WAY_OUT}"


def warn_of_surprises(curriculum: Curriculum, result: Result) -> None:
    """Warnings reach also those who read only the JSON."""
    if curriculum.from_table and result.status.answered and (surprise := _surprise(curriculum, result)):
        warnings.warn(f"{curriculum.name}: {surprise}. {_WAY_OUT}", InputWarning, stacklevel=2)


def _surprise(curriculum: Curriculum, result: Result) -> str | None:
    if not result.first_semester and not curriculum.graduated and result.plan_cost is not None:
        return (
            "taking no course is advised only by the competition's reward, which weighs the fees against "
            f"a penalty of {curriculum.penalty:g} a semester"
        )
    for name in result.first_semester or ():
        for other in curriculum.by_name[name].prerequisites:
            if not curriculum.by_name[other].passed:
                return (
                    f"{shown(name)} is advised before its prerequisite {shown(other)} is passed, "
                    "as the competition's rules allow"
                )
    return None
