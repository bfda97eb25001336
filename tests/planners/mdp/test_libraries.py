"""Models of Gymnasium, pymdptoolbox and QuantEcon, against those libraries themselves."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from planc import InputError, InputWarning
from planc.planners.mdp import MDP, evaluate, simulate, solve

pytestmark = pytest.mark.filterwarnings("error::planc.InputWarning")


@pytest.fixture
def gymnasium():
    return pytest.importorskip("gymnasium")


@pytest.fixture
def toolbox():
    pytest.importorskip("mdptoolbox.example")
    return pytest.importorskip("mdptoolbox")


@pytest.fixture
def markov():
    return pytest.importorskip("quantecon.markov")


def newest(gymnasium, name, **settings):
    return gymnasium.make(max(key for key in gymnasium.registry if key.startswith(f"{name}-v")), **settings)


def iterated(table, discount, steps):
    values = [0.0] * len(table)
    for _ in range(steps):
        values = [
            max(
                sum(p * (reward + discount * values[to] * (not over)) for p, to, reward, over in outcomes)
                for outcomes in table[state].values()
            )
            for state in range(len(table))
        ]
    return values


@pytest.mark.parametrize(
    ("name", "discount", "start", "value"),
    [
        ("FrozenLake", 0.99, 0, 0.542026),
        ("FrozenLake8x8", 0.99, 0, 0.414640),
        ("FrozenLake", 1, 0, 14 / 17),
        ("FrozenLake8x8", 1, 0, 1),
        ("CliffWalking", 1, 36, -13),
    ],
)
def test_textbook_environments(gymnasium, name, discount, start, value):
    environment = newest(gymnasium, name)
    for source in (environment, environment.unwrapped, environment.unwrapped.P):
        best = solve(MDP.from_gymnasium(source, discount=discount))
        assert best.values[start] == pytest.approx(value, abs=1e-6)
        assert len(best.values) == len(best.policy) == environment.observation_space.n
    assert evaluate(best.mdp, best.policy).values == pytest.approx(best.values)


def test_the_taxi_from_its_usual_example_state(gymnasium):
    best = solve(MDP.from_gymnasium(newest(gymnasium, "Taxi"), 0.99))
    assert best.value(328) == pytest.approx(20 * 0.99**9 - sum(0.99**step for step in range(9)))  # 9.62


@pytest.mark.parametrize("discount", [0.9, 1])
def test_the_taxi_stops_earning_when_it_has_delivered(gymnasium, discount):
    taxi = newest(gymnasium, "Taxi")
    best = solve(MDP.from_gymnasium(taxi, discount))
    assert best.values == pytest.approx(iterated(taxi.unwrapped.P, discount, 20))
    state, total, over = taxi.reset(seed=1)[0], 0, False
    promised, weight = best.value(state), 1
    while not over:
        state, reward, over, _, _ = taxi.step(best.action(state))
        total, weight = total + weight * reward, weight * discount
    assert total == pytest.approx(promised)


def test_a_limit_on_steps_is_a_horizon(gymnasium):
    lake = newest(gymnasium, "FrozenLake")
    best = solve(MDP.from_gymnasium(lake, horizon=lake.spec.max_episode_steps))
    assert best.values == pytest.approx(iterated(lake.unwrapped.P, 1, 100))
    assert simulate(best.mdp, best, 0, episodes=4000).mean() == pytest.approx(best.value(0), abs=0.03)


def test_what_the_table_leaves_out_is_named(gymnasium):
    doubled = gymnasium.wrappers.TransformReward(newest(gymnasium, "FrozenLake"), lambda reward: 2 * reward)
    with pytest.warns(InputWarning, match="leaves out the wrapper TransformReward"):
        MDP.from_gymnasium(doubled)
    with pytest.warns(InputWarning, match="leaves out fickle_passenger"):
        MDP.from_gymnasium(newest(gymnasium, "Taxi", fickle_passenger=True))
    with pytest.raises(InputError, match="found BlackjackEnv, which has none"):
        MDP.from_gymnasium(newest(gymnasium, "Blackjack"))


@pytest.mark.parametrize("sparse", [False, True])
def test_the_forest(toolbox, sparse):
    best = solve(MDP.from_toolbox(*toolbox.example.forest(is_sparse=sparse), discount=0.9))
    assert best.values == pytest.approx([26.244, 29.484, 33.484])


def objects(matrices):
    held = np.empty(len(matrices), dtype=object)
    held[:] = [csr_matrix(matrix) for matrix in matrices]
    return held


STACKS = [np.asarray, np.ndarray.tolist, tuple, objects, lambda stack: [*map(csr_matrix, stack)]]


@pytest.mark.parametrize(("states", "actions"), [(5, 3), (3, 3), (4, 1)])
@pytest.mark.parametrize("by", ["state", "action", "transition"])
def test_every_layout_of_the_toolbox(toolbox, states, actions, by):
    random = np.random.default_rng(states)
    chances = random.random((actions, states, states)).round() + np.eye(states)
    chances /= chances.sum(axis=2, keepdims=True)
    rewards = random.normal(size={"state": states, "action": (states, actions)}.get(by, chances.shape))
    # The toolbox's own check fails on rewards by state if there are as many states as actions.
    plain = np.tile(rewards, (actions, 1)).T if by == "state" and states == actions else rewards
    theirs = toolbox.mdp.PolicyIteration(chances, plain, 0.9)
    theirs.run()
    for stack in STACKS:
        for held in STACKS if by == "transition" else STACKS[:3]:
            best = solve(MDP.from_toolbox(stack(chances), held(rewards), 0.9))
            assert best.values == pytest.approx(theirs.V)
    assert tuple(best.policy.values()) == theirs.policy
    assert evaluate(best.mdp, theirs.policy).values == pytest.approx(theirs.V)
    limited = toolbox.mdp.FiniteHorizon(chances, plain, 1, 4)
    limited.run()
    assert solve(MDP.from_toolbox(chances, rewards, horizon=4)).values == pytest.approx(limited.V[:, 0])


def test_both_forms_of_quantecon(markov):
    random = np.random.default_rng(2)
    rewards, chances = random.normal(size=(6, 4)), random.dirichlet(np.ones(6), size=(6, 4))
    banned = random.random((6, 4)) < [0.6, 0.4, 0, 0.4]
    rewards[banned], chances[banned] = -np.inf, 0
    states, actions = np.nonzero(~banned)
    pairs = rewards[~banned], csr_matrix(chances[~banned]), 0.95, states, actions
    shuffled = [part[::-1] if np.ndim(part) else part for part in pairs]
    product = markov.DiscreteDP(rewards, chances, 0.95)
    # Its solvers would be compiled first, which takes seconds. One exact evaluation and backup prove as much.
    for given in ([product], [markov.DiscreteDP(*pairs)], (rewards, chances, 0.95), pairs, shuffled):
        best = solve(MDP.from_quantecon(*given))
        assert best.values == pytest.approx(product.evaluate_policy(np.array([*best.policy.values()])))
        assert best.values == pytest.approx((rewards + 0.95 * chances @ best.values).max(axis=1))
    assert MDP.from_quantecon(product, discount=0.5).discount == 0.5


def test_none_of_them_is_imported():
    loaded = "{'gymnasium', 'mdptoolbox', 'quantecon'} & {*sys.modules}"
    script = f"import sys, planc.planners.mdp; sys.exit(len({loaded}))"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
