"""What a student should take now, and the plan from there."""

import warnings
from dataclasses import replace

from ..core.domain import Advice
from ..core.options import Options
from ..errors import InputError, InputWarning, LimitError, shown
from .forecast.following import following
from .model import Degree
from .obstacles import UnsolvableError, open_task
from .planning.plan import best_plan
from .planning.selection import by_program
from .reading.position import Names, courses_named, with_passed
from .report.text import describe_advice
from .rules import broken_rules
from .solving import solve_degree

_KEYS = ("status", "value", "stderr", "lower", "upper", "simulated_bound", "fewest_terms", "graduation")


def advise_student(degree: Degree, options: Options, passed: Names = (), failed: Names = ()) -> Advice:
    """A failed course is one that is still to take, so `failed` is only checked.

    The policy knows no pins and deadlines. Where its first term would break one, the plan's is advised.
    """
    degree = with_passed(degree, passed)
    if both := sorted(courses_named(degree, failed, "--failed") & degree.passed):
        raise InputError(f"expected {shown(degree.labels[both[0]])} as passed or as failed, found both")
    open_task(degree, budget=options.budget)  # an impossible degree is an error here
    result = solve_degree(degree, options)
    if not result.status.answered:
        raise LimitError(f"{degree.name}: no advice: {result.status}", result.status)
    terms = result.terms
    if terms and {*result.take} != {*terms[0]}:
        terms = _plan_from(degree, result.take, options) or terms
    record = result.to_dict()
    keys = {key: record[key] for key in (*_KEYS, "within", "on_time", "assumptions")}
    take = result.take if terms and {*result.take} == {*terms[0]} else next(iter(terms), [])
    return Advice({"take": take, **keys, "terms": terms}, describe_advice(degree, result, terms))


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
