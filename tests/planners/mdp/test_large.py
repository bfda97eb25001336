"""The paths that only larger models take: sweeps, Krylov steps and incomplete factors."""

import math

import numpy as np
import pytest
from scipy.sparse import coo_array, eye_array
from scipy.sparse.linalg import spsolve

from planc.planners.mdp import MDP, evaluate, solve

ACTIONS = 3


def matrix_of(successors, chances, states):
    rows = np.repeat(np.arange(len(successors)), successors.shape[1])
    entries = (np.broadcast_to(chances, successors.shape).ravel(), (rows, successors.ravel()))
    return coo_array(entries, shape=(len(successors), states)).tocsr()


def scattered(states, random):
    return matrix_of(random.integers(states, size=((states - 1) * ACTIONS, 4)), 0.25, states)


def plane(states, _):
    side = math.isqrt(states)
    x, y = np.divmod(np.arange(states - 1), side)
    right, down, left, up = (
        np.clip(x + dx, 0, side - 1) * side + np.clip(y + dy, 0, side - 1)
        for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))
    )
    successors = np.array([[right, down, up], [down, left, right], [left, up, down]])
    return matrix_of(successors.transpose(2, 0, 1).reshape(-1, 3), [0.7, 0.2, 0.1], states)


@pytest.mark.parametrize(
    ("shape", "states", "discount", "cheapest", "method"),
    [
        (scattered, 900, 0.99, -1, "auto"),
        (scattered, 900, 1, 0.5, "auto"),
        (plane, 2500, 1, 0.5, "policy"),
        (plane, 2500, 0.999, 0.5, "auto"),
        (plane, 6400, 0.99, -1, "auto"),
        (plane, 6400, 1, 0.5, "auto"),
        (plane, 6400, 1, 0, "auto"),
    ],
)
def test_the_policy_is_optimal_by_a_direct_solve(shape, states, discount, cheapest, method):
    random = np.random.default_rng(1)
    transitions = shape(states, random)
    costs = np.maximum(random.uniform(-1, 2, transitions.shape[0]), cheapest)
    owners = np.repeat(np.arange(states - 1), ACTIONS)  # the last state is the goal
    mdp = MDP.from_arrays(transitions, costs, owners, objective="cost", discount=discount)
    solution = solve(mdp, method=method)

    rows = np.array([state * ACTIONS + action for state, action in solution.policy.items()])
    exact = spsolve(eye_array(states - 1) - discount * transitions[rows][:, :-1], costs[rows])
    assert np.abs(solution.values[:-1] - exact).max() <= solution.error < 1e-6
    assert (costs + discount * (transitions[:, :-1] @ exact) - exact[owners]).min() > -1e-7
    assert evaluate(mdp, solution).values[:-1] == pytest.approx(exact, abs=1e-7)


def test_doom_spreads_along_a_long_chain():
    """The gambler's ruin, in which a new search for each doomed state would take minutes."""
    top = 50_000
    inner = np.arange(top)
    successors = np.stack([np.maximum(inner - 1, 0), np.where(inner, inner + 1, 0)], axis=1)
    mdp = MDP.from_arrays(matrix_of(successors, 0.5, top + 1), np.ones(top), inner, objective="cost")
    assert solve(mdp).values.tolist() == [math.inf] * top + [0]


@pytest.mark.slow
def test_a_reward_at_the_end_of_a_long_chain():
    length, discount = 6000, 0.9999
    places = np.arange(length)
    successors = np.stack([np.maximum(places - 1, 0), np.minimum(places + 1, length - 1)], axis=1)
    rewards = np.append(np.zeros(2 * length - 1), 1)
    transitions = matrix_of(successors.reshape(-1, 1), 1.0, length)
    solution = solve(MDP.from_arrays(transitions, rewards, places.repeat(2), discount=discount))
    assert solution.value(0) == pytest.approx(discount ** (length - 1) / (1 - discount))
    assert solution.iterations < length / 10  # policy iteration alone mends one state at a time
