"""Each error bound against exact fractions, on models where it is nearly attained."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError
from planc.planners.mdp import MDP, evaluate, solve
from planc.planners.mdp.bounds import Backup, positive_cost_enclosure
from planc.planners.mdp.ties import least_costs
from planc.planners.runtime.budget import Budget

from .test_solver import optimal_costs, tables


@pytest.mark.parametrize("tolerance", [3, 0.1, 1e-3])
@pytest.mark.parametrize(("discount", "cost"), [(1, 1), (Fraction(15, 16), 1), (Fraction(15, 16), -1)])
@pytest.mark.parametrize("leaving", [Fraction(1, 2), Fraction(1, 32)])  # from above, and from below
def test_an_early_stop_is_within_its_bound(tolerance, discount, cost, leaving):
    table = {0: {0: [(1 - leaving, 0, cost), (leaving, "goal", cost)]}, "goal": {}}
    mdp = MDP.from_table(table, objective="cost", discount=discount)
    found = solve(mdp, method="value", tolerance=tolerance)
    assert abs(Fraction(found.value(0)) - cost / (1 - discount * (1 - leaving))) <= found.error <= tolerance


def test_rounding_adds_up_under_a_discount():
    found = solve(MDP.from_table({0: {0: [(1, 0, 0.1)]}}, discount=0.999))
    assert 0 < abs(Fraction(found.value(0)) - Fraction(0.1) / (1 - Fraction(0.999))) <= found.error < 1e-8


def costing(table):
    return MDP.from_table(table | {"goal": {}}, objective="cost", absorbing="dead end")


def test_values_that_lead_to_no_goal_prove_nothing():
    model = costing({0: {"wait": [(1, 0, 1)], "go": [(1, "goal", 50)]}}).arrays
    values = np.array([2.0, 0])
    of_rows = model.lookahead(values)
    waiting = Backup(values, of_rows, model.least(of_rows), model.best_rows(of_rows), model.rounding(values))
    assert positive_cost_enclosure(model, waiting).error == math.inf


@pytest.mark.parametrize("tolerance", [0.01, None])
def test_a_small_residual_is_no_bound_where_steps_are_free(tolerance):
    table = {0: {0: [(1, 1, 0)]}, 1: {0: [(63 / 64, 1, 0), (1 / 64, "goal", 1)]}}
    found = solve(costing(table), method="value", tolerance=tolerance)
    assert abs(found.value(0) - 1) <= found.error <= (tolerance or 1e-10)


@pytest.mark.parametrize("method", ["auto", "value", "policy"])
def test_a_free_loop_is_no_way_to_a_goal(method):
    slow = {"wait": [(1, 0, 0)], "go": [(63 / 64, 0, 0), (1 / 64, 1, 0)]}
    found = solve(costing({0: slow, 1: {"go": [(63 / 64, 1, 1), (1 / 64, "goal", 1)]}}), method=method)
    assert (found.action(0), found.value(0)) == ("go", pytest.approx(64))


def test_a_gainful_loop_has_no_optimum():
    with pytest.raises(InputError, match="gains without end"):
        solve(costing({0: {"earn": [(1, 0, -1e-6)], "go": [(1, "goal", 1)]}}))


def test_one_safe_action_saves_a_state():
    def risking(trouble):
        return [(0.5, "goal", 1), (0.5, trouble, 1)]

    table = {
        "pit": {"stay": [(1, "pit", 1)]},
        "edge": {"risk": risking("pit")},
        "near": {"risk": risking("edge"), "walk": [(1, "goal", 7)]},
    }
    assert solve(costing(table)).values == pytest.approx([math.inf, math.inf, 7, 0])


def test_rounding_adds_up_over_a_horizon():
    mdp = MDP.from_table({0: {0: [(1, 0, 0.1)]}}, horizon=2000)
    for found in (solve(mdp), evaluate(mdp, {})):
        assert 0 < abs(Fraction(found.value(0)) - 2000 * Fraction(0.1)) <= found.error < 1e-8


def test_rounding_adds_up_over_free_steps():
    top = 700
    table = {k: {0: [(0.5, k - 1, 0), (0.5, k + 1, int(k + 1 == top))]} for k in range(1, top)}
    found = solve(MDP.from_table(table | {0: {}, top: {}}))
    assert max(abs(Fraction(found.value(k)) - Fraction(k, top)) for k in range(1, top)) <= found.error < 1e-8


@settings(max_examples=40)
@given(tables([0, 0, 0, 1, 5]), st.sampled_from([0, 1e-6, 0.5]))
def test_least_costs_hold_however_wrong_the_values_are(table, excess):
    mdp, best = MDP.from_table(table, objective="cost", absorbing="dead end"), optimal_costs(table, 1)
    values = solve(mdp).values + excess * np.arange(len(table))  # the goal comes first
    least = least_costs(mdp.arrays, values, Budget())
    for state, cost in best.items():
        assert least[mdp.index(state)] <= cost
        if not excess and cost < math.inf:
            assert least[mdp.index(state)] > cost - 1e-9


def test_small_gains_add_up_over_free_steps():
    mdp = costing({0: {"pay": [(1, "goal", 1)], "wait": [(1 - 2**-20, 0, 0), (2**-20, "goal", 0.999)]}})
    assert least_costs(mdp.arrays, np.array([1.0, 0]), Budget())[0] <= 0.999


def test_states_joined_by_free_steps_share_their_least_cost():
    mdp = costing({k: {"swap": [(1, 1 - k, 0)], "go": [(1, "goal", 1 + k)]} for k in (0, 1)})
    assert least_costs(mdp.arrays, np.array([1.0, 2, 0]), Budget()) == pytest.approx([1, 1, 0], abs=1e-9)
