"""Every objective and both bounds, against linear programs over all states."""

import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import planc

from . import naive, random_tasks
from .support import read

pytestmark = pytest.mark.filterwarnings("ignore::planc.InputWarning")
HORIZONS = st.integers(1, 5)


def close_to(value):
    return pytest.approx(float(value), rel=1e-5, abs=1e-6)


def solved(task, engine="exact", **question):
    return planc.solve(read(task.text, **question), engine=engine)


def assert_optimal(result, value):
    assert (result.status, result.value) == ("optimal", close_to(value))


@settings(max_examples=100, deadline=None)
@given(random_tasks.tasks())
def test_the_best_chance_and_then_the_least_cost(task):
    result, cost = solved(task, objective="goal"), naive.cost_to_goal(task)
    if cost is None:
        assert result.status == "unsolvable"
        return
    assert_optimal(result, cost)
    assert result.goal_probability == result.goal_probability_upper == close_to(naive.probability(task))
    assert result.expected_cost == close_to(cost)


@settings(max_examples=50, deadline=None)
@given(random_tasks.tasks())
def test_the_best_chance(task):
    result, chance = solved(task, objective="probability"), naive.probability(task)
    if chance > 1e-12 or result.status != "unsolvable":
        assert_optimal(result, chance)


@settings(max_examples=50, deadline=None)
@given(random_tasks.tasks(), st.sampled_from([0, 2.5, 12, 500]))
def test_the_least_cost_when_giving_up_has_a_price(task, price):
    assert_optimal(solved(task, objective="goal", dead_end_cost=price), naive.cost_giving_up(task, price))


@settings(max_examples=100, deadline=None)
@given(random_tasks.tasks(rewards=True) | random_tasks.tasks(rewards=True, gains=True))
@example(random_tasks.random_task(92, rewards=True, gains=True))  # it gains for ever by avoiding the goal
def test_the_highest_reward(task):
    if (best := naive.reward(task)) is None:
        with pytest.raises(planc.InputError, match="--horizon"):
            solved(task)
    else:
        assert_optimal(solved(task), best)


@settings(max_examples=50, deadline=None)
@given(random_tasks.tasks(), HORIZONS)
def test_a_horizon_on_the_goal(task, horizon):
    chance, weighted_cost = naive.within(task, horizon, at_goal=1, on_stopping=0, worth_of_cost=0)
    if not chance:
        assert solved(task, objective="goal", horizon=horizon).status == "unsolvable"
        return
    assert_optimal(solved(task, objective="probability", horizon=horizon), chance)
    assert_optimal(solved(task, objective="goal", horizon=horizon), -weighted_cost / chance)
    giving_up, _ = naive.within(task, horizon, at_goal=0, on_stopping=-12, worth_of_cost=-1)
    assert_optimal(solved(task, objective="goal", horizon=horizon, dead_end_cost=12), -giving_up)


@settings(max_examples=50, deadline=None)
@given(random_tasks.tasks(rewards=True, gains=True), HORIZONS)
def test_a_horizon_on_the_reward(task, horizon):
    best, _ = naive.within(task, horizon, task.goal_reward, on_stopping=0, worth_of_cost=-1)
    assert_optimal(solved(task, horizon=horizon), best)


@settings(max_examples=30, deadline=None)
@given(random_tasks.tasks(), st.sampled_from(["goal", "giving up", "probability"]))
def test_the_planners_policy_and_bounds_enclose_the_optimum(task, question):
    chance = naive.probability(task)
    if question == "giving up":
        result, best = solved(task, "fast-downward", dead_end_cost=12), naive.cost_giving_up(task, 12)
    else:
        result = solved(task, "fast-downward", objective=question)
        best = naive.cost_to_goal(task) if question == "goal" else chance
    if result.status == "unsolvable":
        assert chance < 1e-12
        return
    assert result.goal_probability - 1e-6 <= chance <= result.goal_probability_upper + 1e-6
    assert result.lower is None or result.lower <= best + 1e-6
    assert result.upper is None or best - 1e-6 <= result.upper
    if chance > 1e-12:
        assert result.plan_cost <= naive.cost_to_goal(task) + 1e-6 < math.inf
