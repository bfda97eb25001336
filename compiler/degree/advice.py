"""What a student should take now, and the plan from there."""

import warnings
from dataclasses import replace
from textwrap import indent
from typing import cast

import numpy as np

from ..core.domain import Advice
from ..core.options import Options
from ..core.policies.lookahead import alternatives
from ..core.policies.moves import move_in
from ..core.result import json_ready
from ..errors import InputError, InputWarning, LimitError, shown
from ..planners.numbers import whole_number
from .dynamics import DegreeDynamics
from .forecast.following import following
from .forecast.outlook import Policy
from .model import MOST_TERMS, Degree
from .obstacles import UnsolvableError, open_task
from .planning.plan import best_plan
from .planning.selection import by_program
from .reading.position import Names, courses_named, with_passed
from .report.text import describe_advice
from .rules import broken_rules
from .solving import solve_degree

_KEYS = ("status", "value", "stderr", "lower", "upper", "simulated_bound", "fewest_terms", "graduation")


def advise_student(
    degree: Degree, options: Options, passed: Names = (), failed: Names = (), term: int | None = None
) -> Advice:
    """A failed course is one that is still to take, so `failed` is only checked.

    The policy knows no pins and deadlines. Where its first term would break one, the plan's is advised.
    """
    degree = with_passed(degree, passed)
    if both := sorted(courses_named(degree, failed, "--failed") & degree.passed):
        raise InputError(f"expected {shown(degree.labels[both[0]])} as passed or as failed, found both")
    if isinstance(options.policy, Policy):
        return _followed(options.policy, degree, term, options.seed)
    if term is not None:
        raise InputError("--term applies only with --policy: use --terms-done and --start", degree.name)
    open_task(degree, budget=options.budget)  # an impossible degree is an error here
    result = solve_degree(degree, options)
    if not result.status.answered:
        raise LimitError(f"{degree.name}: no advice: {result.status}", result.status)
    terms = result.terms
    if terms and {*result.take} != {*terms[0]}:
        terms = _plan_from(degree, result.take, options) or terms
    record = result.to_dict()
    keys = {key: record[key] for key in (*_KEYS, "within", "on_time", "assumptions")}
    take: list[str] = result.take if terms and {*result.take} == {*terms[0]} else next(iter(terms), [])
    keys, text = {"take": take, **keys, "terms": terms}, describe_advice(degree, result, terms)
    if not terms:
        return Advice({**keys, "alternatives": [], "legal_actions": 0}, text)
    player = result.policy_as(Policy).player
    others = alternatives(
        player, player.dynamics.start, 0, options.seed, np.array([player.dynamics.action_row(take)])
    )
    return Advice({**keys, **json_ready(others.keys)}, text + _other_choices(others.text))


def _followed(policy: Policy, degree: Degree, number: int | None, seed: int) -> Advice:
    """A saved policy knows the coming term's courses, and no plan."""
    first, rules = degree.number(0), cast(DegreeDynamics, policy.player.dynamics)
    term = whole_number(first if number is None else number, "a term", first, first + MOST_TERMS) - first
    move = move_in(policy, rules.state(degree.passed, term), term, seed)
    take = move.action or []
    lines = [
        f"Term {degree.number(term)}, {degree.term_name(term)}: {rules.action_text(take)}.",
        f"The terms to expect from here: {move.worth}.",
    ]
    if number is None and degree.passed != policy.problem.passed:
        lines.append("This takes the coming term to be the policy's first: give another with --term.")
    text = "\n".join(lines) + _other_choices(move.others.strip("\n"))
    return Advice({"take": take, "term": degree.number(term), **move.keys}, text)


def _other_choices(table: str) -> str:
    return table and f"\n\nOther choices for this term, and the terms that they lose\n{indent(table, '  ')}"


def _plan_from(degree: Degree, taken: list[str], options: Options) -> list[list[str]] | None:
    """None if no plan that begins so keeps the rules."""
    courses = (replace(course, passed=course.passed or course.key in taken) for course in degree.courses)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            rest = open_task(replace(degree, courses=tuple(courses)).later(1), budget=options.budget)
    except UnsolvableError:
        return None
    cheapest, _ = by_program(rest, options.budget)
    plan = best_plan(
        rest, cheapest, options.budget, lambda own: following(rest, own, options.seed).expected_terms
    )
    return None if broken_rules(degree, terms := [taken, *plan.terms]) else terms
