"""The answer to a probabilistic task, in plain words."""

import math
import textwrap
from collections.abc import Iterable, Iterator

from ..core.result import Result, Status
from ..core.simulation import Simulation


def value_noun(result: Result) -> str:
    if result.question == "goal":
        return "expected cost" if result.dead_end_cost is not None else "expected cost of reaching the goal"
    return "chance of the goal" if result.question == "probability" else "expected reward"


def percent(chance: float) -> str:
    """A chance short of 1 never reads 100 %."""
    digits = 4 if not 0.999 < chance < 1 - 1e-12 else 2 - math.floor(math.log10(1 - chance))
    return f"{100 * chance:.{digits}g} %"


def describe_result(result: Result) -> str:
    return _lines([*_first_step(result), *_prospects(result), *_against_the_plan(result), *_doubts(result)])


def describe_advice(result: Result) -> str:
    is_best = "the optimum, proven" if result.status is Status.OPTIMAL else "not proven to be the best"
    value = f"{value_noun(result).capitalize()} from here: {result.value:.6g}, {is_best}."
    return _lines([*_first_step(result), *_prospects(result), value])


def describe_simulation(simulation: Simulation) -> str:
    counted = simulation.extras["counted_episodes"]
    only = f"; the mean is over those {counted:,}" if counted < simulation.episodes else ""
    return f"{percent(simulation.extras['goal_rate'])} of the episodes reached the goal{only}"


def _lines(sentences: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(line, 100, break_on_hyphens=False) for line in sentences)


def _first_step(result: Result) -> Iterator[str]:
    if result.first_action is not None:
        yield f"First do {result.first_action}."
    elif result.starts > 1:
        yield "The first action depends on how the start turns out: `planc next --state` gives it."
    else:
        yield "The goal holds already." if result.goal_probability else "It is best to stop at once."


def _prospects(result: Result) -> Iterator[str]:
    chance, upper = result.goal_probability, result.goal_probability_upper
    in_time = f" within {result.horizon:,} actions" if result.horizon else ""
    if chance > 1 - 1e-12:
        yield f"The policy is sure to reach the goal{in_time}."
    elif result.question == "reward" or result.dead_end_cost is not None:
        yield f"The policy reaches the goal{in_time} with a chance of {percent(chance)}, and otherwise stops."
    else:
        best = "No policy does better." if upper <= chance else f"No policy exceeds {percent(upper)}."
        yield f"The policy reaches the goal{in_time} with a chance of {percent(chance)}. {best}"
    if (cost := result.expected_cost) is not None and result.unit_costs:
        yield f"A run that reaches it takes {cost:.6g} actions on average, and each counts as a cost of 1."
    elif cost is not None:
        yield f"A run that reaches it {'gains' if cost < 0 else 'costs'} {abs(cost):.6g} on average."


def _against_the_plan(result: Result) -> Iterator[str]:
    plan, cost = result.plan_cost, result.expected_cost
    if plan is None or not cost or not result.plan_is_bound:
        return
    if math.isclose(plan, cost, rel_tol=1e-6):
        yield "The cheapest classical plan costs the same, once its retries are counted."
    else:
        share = percent(float(f"{plan / cost:.2g}"))
        yield f"The cheapest classical plan counts on luck: it costs {plan:.6g}, only {share} of that."


def _doubts(result: Result) -> Iterator[str]:
    if result.status is not Status.OPTIMAL and result.reason:
        yield f"A better policy may exist: {result.reason}."
