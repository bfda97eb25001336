"""The ways in which people write ends, forbidden actions, rounded chances and policies."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from planc import InputError, InputWarning
from planc.planners.mdp import MDP, evaluate, simulate, solve

pytestmark = pytest.mark.filterwarnings("error::planc.InputWarning")

BET = {
    "start": {"safe": [(1, "home", 1)], "bet": [(0.5, "home", 10), (0.5, "hole", 0)]},
    "hole": {"stay": [(1, "hole", 0)]},
    "home": {},
}
CONSTRUCTORS = ["table", "arrays", "gymnasium", "toolbox", "transitions", "quantecon", "pairs"]


def built(constructor, chances, payoffs, **settings):
    """The one model `chances[state, action, next state]`, `payoffs[state, action]`, in any layout."""
    chances, payoffs = np.array(chances, dtype=float), np.array(payoffs, dtype=float)
    states, actions = np.divmod(np.arange(payoffs.size), payoffs.shape[1])
    rows, stack = chances.reshape(payoffs.size, -1), chances.transpose(1, 0, 2)
    table = {state: {} for state in range(len(payoffs))}
    for state, action, row, paid in zip(states.tolist(), actions.tolist(), rows, payoffs.flat, strict=True):
        over = (False,) * (constructor == "gymnasium")
        table[state][action] = [(chance, to, paid, *over) for to, chance in enumerate(row)]
    make, *arguments = {
        "table": (MDP.from_table, table),
        "arrays": (MDP.from_arrays, rows, payoffs.ravel(), states),
        "gymnasium": (MDP.from_gymnasium, table),
        "toolbox": (MDP.from_toolbox, stack, payoffs),
        "transitions": (MDP.from_toolbox, stack, np.broadcast_to(payoffs.T[:, :, None], stack.shape)),
        "quantecon": (MDP.from_quantecon, payoffs, chances),
        "pairs": (MDP.from_quantecon, payoffs.ravel(), csr_array(rows), None, states, actions),
    }[constructor]
    return make(*arguments, **settings)


every_constructor = pytest.mark.parametrize("constructor", CONSTRUCTORS)


@every_constructor
@pytest.mark.parametrize("method", ["auto", "value", "policy"])
def test_a_state_that_loops_and_pays_nothing_is_an_end(constructor, method):
    mdp = built(constructor, [[[0, 1], [0.5, 0.5]], [[0, 1], [0, 1]]], [[-3, -1], [0, 0]])
    best = solve(mdp, method=method)
    assert (best.values, best.policy) == (pytest.approx([-2, 0]), {0: 1, 1: 0})
    assert evaluate(mdp, [0, 1]).value(0) == simulate(mdp, (0, 1), 0).mean() == -3


def test_beside_goals_it_stays_a_dead_end_with_a_warning():
    with pytest.warns(InputWarning, match="state 'hole' only loops .* give absorbing='end'") as heard:
        assert solve(MDP.from_table(BET)).value("start") == 1
    assert [warning.filename for warning in heard] == [__file__]
    assert solve(MDP.from_table(BET, absorbing="dead end")).value("start") == 1
    assert solve(MDP.from_table(BET, absorbing="end")).value("start") == 5
    assert solve(MDP.from_table(BET, horizon=3)).value("start") == 5
    assert solve(MDP.from_table(BET, discount=0.5)).value("start") == 5
    with pytest.raises(InputError, match=r"absorbing \(end, dead end\), found 'goal'"):
        MDP.from_table(BET, absorbing="goal")


def test_is_goal_has_the_last_word():
    moves = {"start": {"go": [(1, "pit", -1)]}, "pit": {}}
    mdp = MDP.explore(["start"], moves.get, lambda s, a: moves[s][a], is_goal="far".__eq__, absorbing="end")
    with pytest.warns(InputWarning, match="is_goal accepts none of the states"):
        assert solve(mdp).value("start") == -math.inf


@every_constructor
@pytest.mark.parametrize("use", [solve, lambda mdp: evaluate(mdp, {}), lambda mdp: simulate(mdp, {}, 0)])
def test_a_model_without_an_end_needs_a_discount_or_a_horizon(constructor, use):
    for chances, payoffs in (([[[1]]], [[1]]), ([[[1]]], [[-1]]), ([[[0, 1]], [[1, 0]]], [[0], [0]])):
        with pytest.raises(
            InputError, match="no state at which an episode ends: give a discount or a horizon"
        ):
            use(built(constructor, chances, payoffs))


def test_a_fair_bet_for_ever_is_no_end():
    with pytest.raises(InputError, match="no state at which"):
        solve(MDP.from_table({0: {"bet": [(0.5, 0, 1), (0.5, 0, -1)]}}))


@every_constructor
def test_where_endless_play_would_do_better_it_is_said(constructor):
    with pytest.warns(InputWarning, match="state 0 may never reach an end"):
        assert solve(built(constructor, [[[1, 0]], [[0, 1]]], [[1], [0]])).value(0) == -math.inf
    stay, swap, leave = [1, 0, 0], [0, 1, 0], [0, 0, 1]
    circling = built(constructor, [[swap, leave], [stay, leave], [leave, leave]], [[0, -2], [0, -1], [0, 0]])
    with pytest.warns(InputWarning, match=r"state 0 \(like 1 more\) would do better to loop"):
        assert solve(circling).value(0) == -1
    for use in (evaluate, lambda mdp, policy: simulate(mdp, policy, 0)):
        with pytest.warns(InputWarning, match="may never reach an end") as heard:
            use(circling, [0, 0, 0])
        assert [warning.filename for warning in heard] == [__file__]
    assert solve(built(constructor, [[swap], [leave], [leave]], [[0], [-1], [0]])).value(0) == -1


@pytest.mark.parametrize(
    "table",
    [
        {0: {0: [(1.0, 1, 5, True)]}, 1: {0: [(1.0, 0, -1, False)]}},
        {1: {0: [(1.0, 0, -1, 0)]}, 0: {0: [(1.0, None, 5, np.True_)]}},
        [[[[1.0, 1, 5, True]]], [[[1.0, 0, -1]]]],
    ],
)
def test_nothing_counts_after_terminated(table):
    best = solve(MDP.from_gymnasium(table, discount=0.9))
    assert (best.values, list(best.mdp.states)) == (pytest.approx([5, 3.5]), [0, 1])
    assert simulate(best.mdp, best, 1, episodes=2) == pytest.approx([3.5, 3.5])


def test_a_state_whose_actions_list_nothing_is_an_end():
    assert solve(MDP.from_gymnasium({"a": {0: [(1, "b", 2, False)]}, "b": {0: [], 1: []}})).value("a") == 2


@every_constructor
@pytest.mark.parametrize(("objective", "sign"), [("reward", 1), ("cost", -1)])
@pytest.mark.parametrize("chances", [1, 0.3])
def test_an_infinite_loss_forbids_the_action(constructor, objective, sign, chances):
    payoffs = sign * np.array([[-math.inf, -1, -2]])
    best = solve(built(constructor, [[[chances], [1], [1]]], payoffs, objective=objective, discount=0.5))
    assert (best.values, best.policy, best.mdp.actions(0)) == (pytest.approx([-2 * sign]), {0: 1}, [1, 2])
    with pytest.raises(InputError, match=r"state 0, action 0.*: expected a payoff"):
        built(constructor, [[[1], [1], [1]]], -payoffs, objective=objective)


@every_constructor
def test_a_state_with_every_action_forbidden_is_no_goal(constructor):
    with pytest.raises(InputError, match="state 1: expected an action that is allowed"):
        built(constructor, [[[0, 1]], [[0, 1]]], [[1], [-math.inf]])


def test_a_forbidden_action_leads_to_no_new_state():
    def outcomes(stock, sold):
        return [(0.5, stock - sold, sold), (0.5, stock - sold, sold if sold <= stock else -math.inf)]

    assert MDP.explore([2], lambda stock: [1, 2] * (stock > 0), outcomes).states == [2, 1, 0]


def test_the_reward_of_an_impossible_transition_does_not_count():
    rewards = [[[-math.inf, 3], [math.nan, 0]], [[-math.inf] * 2] * 2]
    assert solve(MDP.from_toolbox([[[0, 1], [0, 1]], np.zeros((2, 2))], rewards)).values.tolist() == [3, 0]


@every_constructor
@pytest.mark.parametrize("third", [0.33333, 0.3322, 2])
def test_rounded_chances_are_refused_or_rescaled(constructor, third):
    chances, payoffs = [[[0, 1], [0, 1]], [[0, 1], [third, 2 * third]]], [[0, 0], [0, 3]]
    if third < 1:
        with pytest.raises(InputError, match=f"state 1, action 1.* sum {3 * third:g}: rescale=True"):
            built(constructor, chances, payoffs, discount=0.5)
    best = solve(built(constructor, chances, payoffs, discount=0.5, rescale=True))
    assert best.values == pytest.approx([18 / 7, 36 / 7])


@every_constructor
@pytest.mark.parametrize("row", [[0, 0], [-1, 3], [math.nan, 1], [math.inf, 1]])
def test_rescaling_mends_nothing_else(constructor, row):
    with pytest.raises(InputError, match=r"state 1, action 0.*: expected (a probability|probabilities)"):
        built(constructor, [[[0, 1]], [row]], [[0], [1]], rescale=True)


@settings(max_examples=10)
@given(st.integers(0, 1000), st.sampled_from([{"discount": 0.8}, {"horizon": 60, "discount": 0.5}]))
def test_every_layout_gives_the_values_of_plain_iteration(seed, kind):
    random = np.random.default_rng(seed)
    chances, payoffs = random.integers(3, size=(4, 3, 4)) + np.eye(4)[:, None], random.normal(size=(4, 3))
    chances[seed % 4], payoffs[seed % 4] = np.eye(4)[seed % 4], 0
    payoffs[random.random((4, 3)) < [0.4, 0, 0.4]] = -math.inf
    values = np.zeros(4)
    for _ in range(150):
        values = (payoffs + kind["discount"] * chances @ values / chances.sum(axis=2)).max(axis=1)
    for constructor in CONSTRUCTORS:
        assert solve(built(constructor, chances, payoffs, rescale=True, **kind)).values == pytest.approx(
            values
        )


def test_a_discrete_dp_brings_its_discount():
    problem = SimpleNamespace(R=[[3]], Q=[[[1]]], beta=0.75, s_indices=None, a_indices=None)
    assert solve(MDP.from_quantecon(problem)).value(0) == pytest.approx(12)
    assert solve(MDP.from_quantecon(problem, discount=0.5)).value(0) == pytest.approx(6)
    with pytest.raises(InputError, match="discount= overrides its beta"):
        MDP.from_quantecon(problem, 0.5)


def test_a_policy_as_a_matrix_of_chances():
    mdp = MDP.from_toolbox([[[0, 1], [0, 1]]] * 3, [[4, 8, -math.inf], [0, 0, 0]])
    assert evaluate(mdp, np.array([[0.25, 0.75, 0], [0, 0, 1]])).value(0) == 7


def test_rewards_by_transition_are_simulated_as_given():
    mdp = MDP.from_toolbox([[[0, 0.5, 0.5], [0, 1, 0], [0, 0, 1]]], [[[0, 2, 6], [0, 0, 0], [0, 0, 0]]])
    assert set(simulate(mdp, {}, 0)) == {2, 6}


STACK = np.full((2, 3, 3), 1 / 3)


@pytest.mark.parametrize(
    ("constructor", "arguments", "complaint"),
    [
        ("arrays", (STACK, np.ones(3)), "MDP.from_toolbox takes one for each action"),
        ("arrays", (STACK.tolist(), np.ones(3), 0.9), "MDP.from_toolbox takes"),
        ("arrays", ([*map(csr_array, STACK)], np.ones(3), [0, 1, 2]), "MDP.from_toolbox takes"),
        ("arrays", (STACK[0], np.ones(3)), "expected owners"),
        ("table", ({0: {0: [(1, 0, 0, True)]}},), "MDP.from_gymnasium reads a fourth field"),
        ("toolbox", (STACK[0], np.ones(3)), "a matrix for each action, found the shape (3, 3)"),
        ("toolbox", (None, None), "a matrix for each action, found None"),
        ("toolbox", (STACK.transpose(1, 0, 2), np.ones(3)), "numpy.transpose(P, (1, 0, 2))"),
        ("toolbox", (STACK.transpose(1, 2, 0), np.ones(3)), "numpy.transpose(P, (2, 0, 1))"),
        ("toolbox", ([np.eye(3), np.eye(2)], np.ones(3)), "expected P[1] of the shape (3, 3), found (2, 2)"),
        ("toolbox", (STACK, np.ones((2, 3))), "by state and action (3, 2) or by transition (2, 3, 3), found"),
        ("toolbox", (STACK, ["a", "b", "c"]), "expected an array of numbers for R"),
        ("quantecon", (np.ones((3, 2)),), "expected a DiscreteDP, or its R, Q and beta"),
        ("quantecon", (np.ones((3, 2)), STACK, 0.9), "found (3, 2) and (2, 3, 3)"),
        ("quantecon", ([1, 1], np.eye(2), 0.9), "expected s_indices and a_indices"),
        ("quantecon", ([1, 1], np.eye(2), 0.9, [0, 0], [1, 1]), "action 1, row 1: expected each pair once"),
        ("quantecon", ([1, 1], np.eye(2), 0.9, [0, 0], [0, 1]), "state 1: expected an action"),
        ("gymnasium", ("FrozenLake-v1",), "expected an environment from gymnasium.make"),
        ("gymnasium", ({0: {0: (1, 0, 0, True)}},), "state 0, action 0: expected a list of (probability,"),
        ("gymnasium", ({0: {0: [(1, 0, True, -1)]}},), "reward, terminated), found (1, 0, True, -1)"),
        ("gymnasium", ({0: {0: [(1, 7, 0, False)]}},), "state 7: an outcome leads here"),
    ],
)
def test_a_wrong_layout_is_named(constructor, arguments, complaint):
    with pytest.raises(InputError) as caught:
        getattr(MDP, f"from_{constructor}")(*arguments)
    assert complaint in str(caught.value)
