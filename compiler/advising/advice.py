"""What a student should take next."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ..core.domain import Advice
from ..core.options import Options
from ..core.policies.moves import Move, move_in
from ..core.result import Status
from ..errors import InputError, LimitError, shown
from .caveats import assumptions, warn_of_surprises
from .description import listing, percentage
from .mdp.dynamics import AdvisingDynamics
from .model import Curriculum
from .names import CourseNames
from .policies.policy import Policy
from .solving import solve_curriculum

Names = str | Iterable[str]  # typed as a list, or one name each


def advise_student(
    curriculum: Curriculum, options: Options, passed: Names = (), failed: Names = (), semester: int = 1
) -> Advice:
    rest = _remaining(curriculum, passed, failed, semester)
    keys, others = _solved(rest, options) if options.policy is None else _followed(rest, options)
    take, value, upper, stderr = (keys[key] for key in ("take", "value", "upper", "stderr"))
    why = " All required courses are passed." if rest.graduated else ""
    if not why and not take:
        why = " Graduating in time is no longer worth its fees."
    if keys["status"] is Status.OPTIMAL:
        proof = "optimal"
    elif upper is None:
        proof = "under this policy" + ("" if stderr is None else f"; simulated, standard error {stderr:,.2f}")
    else:
        proof = f"no policy does better than {-upper:,.2f}"
    lines = (
        f"Semester {semester} of {curriculum.horizon}: take {listing(take)}.{why}",
        f"Expected remaining cost: {0 - value:,.2f} ({proof}).",
        f"Chance of graduating in time: {percentage(keys['graduation_chance'])}.",
        *assumptions(rest),
    )
    first = {"take": take, "semester": semester, "semesters_left": rest.horizon, "expected_cost": -value}
    return Advice(first | keys, "\n".join(lines) + others * (not rest.graduated))


def _solved(rest: Curriculum, options: Options) -> tuple[dict[str, Any], str]:
    """What is left of the programme is a curriculum of its own, so it is solved as one."""
    result = solve_curriculum(rest, options)
    if result.value is None:
        raise LimitError(f"{rest.name}: no advice: {result.status}", result.status)
    warn_of_surprises(rest, result)
    move = _move(result.policy_as(Policy), rest, options.seed, with_goal=False)
    own = {key: getattr(result, key) for key in ("graduation_chance", "lower", "upper")}
    return {"take": move.action, **own, **move.keys}, move.others


def _followed(rest: Curriculum, options: Options) -> tuple[dict[str, Any], str]:
    move = _move(cast(Policy, options.policy), rest, options.seed, with_goal=True)
    optimum = move.keys["value"] if move.keys["status"] is Status.OPTIMAL else None
    own = {"graduation_chance": move.goal_probability, "lower": optimum, "upper": optimum}
    return {"take": move.action, **own, **move.keys}, move.others


def _move(policy: Policy, rest: Curriculum, seed: int, with_goal: bool) -> Move:
    rules = cast(AdvisingDynamics, policy.player.dynamics)
    passed, taken = [c.name for c in rest.courses if c.passed], [c.name for c in rest.courses if c.taken]
    take = list(policy(passed, taken, rest.horizon))
    own, step = np.array([rules.action_row(take)]), policy.process.horizon - int(rest.horizon)
    return move_in(policy, rules.state(passed, taken), step, seed, own, with_goal)._replace(action=take)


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
