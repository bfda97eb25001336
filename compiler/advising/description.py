"""Answers for people."""

from collections.abc import Iterator, Sequence

from ..core.result import Result
from ..core.simulation import Simulation
from ..files.text_table import text_table
from .caveats import assumptions
from .model import Curriculum

_BAR_WIDTH = 40


def describe_result(curriculum: Curriculum, result: Result) -> str:
    heading = (
        f"{result.courses} courses, {result.relevant} relevant; "
        f"{curriculum.per_semester} a semester for {curriculum.horizon} semesters."
    )
    if curriculum.graduated:
        return f"{heading}\nNo required course is left, so there is nothing to take."
    if result.plan_cost is None:
        return f"{heading}\nA required course can never be passed, so the best is to take nothing."
    return "\n".join(
        [heading, "", _course_table(result), "", *_explanations(result), "", *assumptions(curriculum)]
    )


def _course_table(result: Result) -> str:
    rows = [
        (
            number,
            step["course"],
            "required" if step["required"] else "helps",
            f"{step['pass_chance']:.0%}" if step["pass_chance"] > 0.01 else f"{step['pass_chance']:.2g}",
            f"{step['expected_attempts']:.2f}",
            f"{step['expected_cost']:,.2f}",
        )
        for number, step in enumerate(result.plan_courses, 1)
    ]
    return text_table(("", "course", "why", "pass chance", "attempts", "expected cost"), rows, "><<>>>")


def _explanations(result: Result) -> Iterator[str]:
    if result.first_semester:
        yield f"The policy starts with {listing(result.first_semester)}, and adapts as the grades come in."
        yield f"Its chance of graduating in time is {percentage(result.graduation_chance)}.\n"
    else:
        yield "The policy takes none of them: within the horizon, graduating is not worth its fees.\n"
    proof = "the cheapest plan" if result.plan_optimal else "this plan"
    yield f"plan_cost {result.plan_cost:12.4f}  expected cost of {proof}: one course a semester, no horizon"
    yield f"estimate  {result.estimate:12.4f}  that cost over the slots, capped: an estimate and no bound"


def percentage(chance: float) -> str:
    """Never rounds a risk away."""
    return "above 99.9%" if 0.999 < chance < 1 else "below 0.1%" if 0 < chance < 0.001 else f"{chance:.1%}"


def listing(names: Sequence[str]) -> str:
    return ", ".join(names) or "no course"


def describe_graduation(simulation: Simulation) -> str:
    shares = {int(semester): share for semester, share in simulation.extras["graduation_semesters"].items()}
    tallest = max(shares.values(), default=0) or 1
    rows = [
        (semester, f"{share:.1%}", "#" * round(_BAR_WIDTH * share / tallest))
        for semester, share in sorted(shares.items())
    ]
    table = text_table(("semesters", "share", ""), rows, ">><")
    return f"graduated in time: {simulation.extras['graduation_chance']:.1%}\n{table}"
