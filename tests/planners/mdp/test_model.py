"""Describing an MDP or a policy, rightly and wrongly, and simulating one."""

import math

import numpy as np
import pytest

from planc import InputError, LimitError
from planc.planners.mdp import MDP, evaluate, simulate, solve

COIN = {
    "a": {"toss": [(0.5, "a", 1), (0.5, "b", 3)], "wait": [(1, "a", 1)]},
    "b": {"toss": [(0.25, "a", 2), (0.75, "end", 0)]},
    "end": {},
}


@pytest.mark.parametrize(
    ("outcomes", "complaint"),
    [
        (
            [(0.5, "end", 0)],
            "state 's', action 'go': expected probabilities that sum to 1, found the sum 0.5",
        ),
        ([], "found the sum 0"),
        ([(1.5, "end", 0), (-0.5, "s", 0)], "expected a probability from 0 to 1, found 1.5"),
        ([(True, "end", 0)], "found True"),
        ([("end", 1.0, 0)], "expected a probability"),
        ([(1, "end", math.nan)], "expected a payoff"),
        ([(1, "end", math.inf)], "expected a payoff"),
        ([(1, "end")], r"expected \(probability, state, payoff\)"),
        ([(1, ["end"], 0)], "expected a hashable state"),
        ([(1, "edn", 0)], "state 'edn': an outcome leads here, but the table has no such state"),
        (None, "expected a list of outcomes"),
    ],
)
def test_bad_outcomes(outcomes, complaint):
    with pytest.raises(InputError, match=complaint):
        MDP.from_table({"s": {"go": outcomes}, "end": {}})


@pytest.mark.parametrize(
    "settings",
    [{"discount": 1.1}, {"discount": math.nan}, {"horizon": 0}, {"horizon": 2.5}, {"objective": "max"}],
)
def test_bad_settings(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        MDP.from_table(COIN, **settings)


def test_a_lone_start_state_is_not_taken_for_several():
    with pytest.raises(InputError, match="expected a list of start states"):
        MDP.explore((0, 1), lambda _: [], lambda *_: [])


def test_an_endless_state_space_is_cut_off():
    with pytest.raises(LimitError, match="more than 100 states"):
        MDP.explore([0], lambda _: ["up"], lambda n, _: [(1, n + 1, 0)], max_states=100)


def test_arrays_in_any_order_with_goals_between():
    transitions = [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    mdp = MDP.from_arrays(transitions, [9, 1, 2], [2, 0, 2], objective="cost")
    solution = solve(mdp)
    assert (solution.values.tolist(), solution.policy) == ([3, 0, 2, 0], {0: 0, 2: 1})
    assert evaluate(mdp, np.zeros(4, dtype=int)).values.tolist() == [10, 0, 9, 0]
    assert (mdp.actions(2), mdp.actions(1)) == ([0, 1], [])


@pytest.mark.parametrize(
    ("transitions", "payoffs", "owners", "complaint"),
    [
        ([[1, 0], [0.5, 0.4]], [0, 0], [0, 1], "row 1: expected probabilities that sum to 1"),
        ([[1, 0], [1.5, -0.5]], [0, 0], [0, 1], "row 1: expected a probability from 0 to 1, found -0.5"),
        ([[1, 0], [math.nan, 1]], [0, 0], [0, 1], "row 1: expected probabilities"),
        ([[1, 0]], [math.nan], [0], "row 0: expected a payoff"),
        ([[1, 0]], [0, 0], [0], "a payoff and an owner for each of 1 rows"),
        ([[1, 0]], [0], [2], "owners that are whole numbers from 0 to 1"),
        (np.ones((2, 2, 2)), [0], [0], "expected a matrix"),
    ],
)
def test_bad_arrays(transitions, payoffs, owners, complaint):
    with pytest.raises(InputError, match=complaint):
        MDP.from_arrays(transitions, payoffs, owners)


@pytest.mark.parametrize(
    ("policy", "complaint"),
    [
        ({}, r"state 'a': expected one of the actions \['toss', 'wait'\], found None"),
        ({"a": "fly"}, "found 'fly'"),
        ({"a": {"toss": 0.5}}, "sum to 1"),
        ([{"a": "toss"}], "for the horizon None, found one for 1 steps"),
        ("toss", "expected a policy"),
    ],
)
def test_bad_policies(policy, complaint):
    with pytest.raises(InputError, match=complaint):
        evaluate(MDP.from_table(COIN), policy)


@pytest.mark.parametrize("settings", [{}, {"discount": 0.8}, {"horizon": 3}])
def test_simulation_agrees_with_evaluation(settings):
    mdp = MDP.from_table(COIN, objective="cost", **settings)
    for policy in (solve(mdp), {"a": {"toss": 0.3, "wait": 0.7}}):
        totals = simulate(mdp, policy, "a", episodes=20_000, seed=3)
        stderr = totals.std() / math.sqrt(len(totals))
        assert totals.mean() == pytest.approx(evaluate(mdp, policy).value("a"), abs=4 * stderr + 1e-9)


def test_the_seed_decides_the_episodes():
    mdp = MDP.from_table(COIN)
    first, again, other = (simulate(mdp, {"a": "toss"}, "a", seed=seed).tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_an_episode_that_cannot_end_has_infinite_cost():
    totals = simulate(MDP.from_table(COIN, objective="cost"), {"a": "wait"}, "b")
    assert set(totals) == {0, math.inf}


def test_episodes_are_not_cut_short_silently():
    with pytest.raises(LimitError, match="had not ended after 2 steps"):
        simulate(MDP.from_table(COIN), {"a": "toss"}, "a", max_steps=2)
