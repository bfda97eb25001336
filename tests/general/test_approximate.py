import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import planc
from planc.core.suites import REPEATED_SUITES, SUITE_SIZES
from planc.planners.factored.approximate import machine
from planc.planners.factored.approximate.acting import GREEDY
from planc.planners.factored.approximate.learning import Learner
from planc.planners.factored.approximate.player import Player
from planc.planners.factored.layout import Field
from planc.planners.factored.programs import Program
from planc.planners.factored.solver import prepared
from planc.planners.runtime import threads
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.jit import kernel

from .naive import RandomDomain
from .support import WORKSHOP, read, text_of

pytestmark = pytest.mark.filterwarnings("ignore::planc.InputWarning")
LARGE = "sysadmin-2011/05"
SUITES = [suite for suite in SUITE_SIZES["general"] if suite not in REPEATED_SUITES]


def approximate(problem, effort=0.2, **more):
    return planc.solve(problem, engine="approximate", effort=effort, **more)


def agrees(result, played):
    return abs(played.mean - result.value) <= 4.5 * math.hypot(played.stderr, result.stderr) + 1e-6


def playable(seed):
    """The first domain from this seed on in which a policy exists."""
    for domain in map(RandomDomain, itertools.count(seed)):
        if domain.choices(tuple(domain.start.values())) and domain.value() > -math.inf:
            return domain


@kernel
def assign(built, cell, value):
    machine.assign(built, np.uint64(cell), value, False)


@pytest.fixture(scope="module")
def large():
    return approximate(LARGE, 0.6)


@settings(max_examples=40, phases=[Phase.generate])
@given(st.integers(0, 2**32))
def test_the_bounds_hold_and_the_value_is_the_policys_on_random_domains(seed):
    domain = playable(seed)
    problem, optimum = read(domain.text), domain.value()
    result = approximate(problem, 0.15)
    exact = planc.evaluate(problem, result.policy)
    assert result.lower <= exact.value + 1e-9 and exact.value <= optimum + 1e-9 <= result.upper + 2e-9
    assert result.value == pytest.approx(exact.value, abs=1.5 * (result.value - result.lower) + 1e-9)
    assert exact.value >= max(domain.value("nothing"), domain.value("random")) - 0.02


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_the_machine_agrees_with_a_whole_evaluation_after_any_changes(seed):
    task, random = prepared(read(playable(seed).text).grounded().task), np.random.default_rng(seed)
    inputs, roots = (*task.states, *task.actions, *task.draws), task.expressions
    built, cell = machine.build_machine(task.circuit, roots[:1], [*roots, *(v.node for v in inputs)], {})
    whole = Program(task.circuit, {v.node: Field(line, 0, -1, 0) for line, v in enumerate(inputs)}, roots)
    for _ in range(10):
        values = np.array([random.integers(v.low, v.high + 1) for v in inputs])
        for variable, value in zip(inputs, values, strict=True):
            assign(built, cell[variable.node], float(value))
        machine.settle(built)
        found = built.cells["value"][[cell[root] for root in roots]]
        np.testing.assert_array_equal(found, whole.run(values[:, None])[0][:, 0])


def test_a_task_out_of_reach_gets_a_policy_that_earns_its_value(large):
    assert (large.status, large.engine, large.simulated_bound) == ("bounded", "approximate", "lower")
    assert 518 < large.lower < large.value < large.upper  # PROST's mean
    assert agrees(large, planc.simulate(LARGE, large, episodes=400))
    assert agrees(large, planc.simulate(LARGE, large, episodes=10, simulator="pyrddlgym"))


def test_the_policy_survives_pickling_and_saving(large, tmp_path):
    large.policy.save(tmp_path / "policy.npz")
    states = np.random.default_rng(0).integers(2, size=(30, 50))
    for copy in (pickle.loads(pickle.dumps(large)).policy, planc.load_policy(tmp_path / "policy.npz")):
        assert (copy.choices.actions(states, 3) == large.policy.choices.actions(states, 3)).all()


def test_the_numbers_are_the_same_on_any_number_of_threads(monkeypatch):
    def figures(count, seed=0):
        monkeypatch.setattr(threads, "usable_threads", lambda: count)
        result = approximate(WORKSHOP, 0.1, seed=seed)
        return result.value, result.lower, result.upper

    assert figures(1) == figures(3) != figures(3, seed=1)


def test_auto_goes_over_and_says_so(cli):
    run = cli("solve", LARGE, "--effort", 0.1)
    [line] = run.err.splitlines()
    assert run.code == 0 and "too large to solve exactly" in line and "the approximate engine" in line
    assert "bounded (approximate" in run.out and "99.9 %" in run.out and "best first" not in run.out


def test_next_calls_no_learned_action_the_best(cli):
    run = cli("next", LARGE, "--state", "~running(c1)", "--step", 38, "--effort", 0.1)
    assert run.code == 0 and "the policy's action" in run.out and "proven" not in run.out


@pytest.mark.parametrize("more", [("--effort", 0), ("--effort", "nan"), ("--effort", 1, "--engine", "exact")])
def test_a_senseless_effort_is_refused(cli, more):
    assert "--effort" in cli("solve", WORKSHOP, *more).complaint


def test_a_reward_at_the_end_of_a_long_chain_is_found():
    """Any other action goes back to the start, so chance would take 3^15 episodes."""
    fluents = "at : {state-fluent, int, default = 0}; go : {action-fluent, size, default = @s};"
    right = "go == (if (mod[at, 2] == 0) then @m else @l)"
    cpfs = f"at' = if (at == 15) then 15 else if ({right}) then at + 1 else 0;"
    assert approximate(read(text_of(fluents, cpfs, "at == 15", settings="horizon = 20;")), 1.5).value == 5


def many_actions(rule):
    fluents = "on(thing) : {state-fluent, bool, default = false};"
    fluents += "x(thing, thing, thing) : {action-fluent, bool, default = false};"
    cpfs = "on'(?t) = Bernoulli(0.5);"
    reward = "sum_{?a : thing, ?b : thing, ?c : thing} [x(?a, ?b, ?c) * (W(?a) * on(?b) - 3)]"
    more = "action-preconditions { " + rule.format("sum_{?a : thing, ?b : thing, ?c : thing} [x(?a, ?b, ?c)]")
    return read(text_of(fluents, cpfs, reward, more + "; };", "horizon = 3;"))


@pytest.mark.slow
def test_long_learning_does_not_feed_on_its_own_estimates():
    """A picture earns under 10, and there are few. Estimates that run away pass 1e60 within these rounds."""
    player = Player(prepared(planc.load("cooperative-recon-2018/08").grounded().task), True)
    random = np.random.default_rng(0)
    learner = Learner([player.twin(), player.twin()], player.new_network(random), Budget(), random)
    with threads.Threads() as pool:
        for round_ in range(450):
            learner.improve(pool, round_ / 2200)
    assert np.abs(learner._samples.targets).max() < 100
    assert player.play(learner.average, GREEDY, 0, range(100)).mean() > 1


def test_two_moves_that_gain_only_together_are_found():
    fluents = "".join(
        f"{name}(thing) : {{action-fluent, bool, default = false}};" for name in ("lift", "x", "y")
    )
    reward = "10 * (lift(a) ^ lift(b)) - sum_{?t : thing} [lift(?t) + 2 * x(?t) + 2 * y(?t)]"
    problem = read(text_of(fluents, "", reward, settings="horizon = 3;"))
    assert planc.solve(problem, engine="approximate", effort=0.05).value == pytest.approx(24)


def test_an_action_of_many_fluents_is_built_one_by_one():
    """Nine of the 27 must be set. They earn -3, or -1 or 2 if their own thing is on."""
    result = approximate(many_actions("({}) == 9"))
    by_count = [-27, 3 * 2 - 6, 6 * 2 - 3, 9 * 2]
    optimum = -27 + 2 * np.dot(by_count, [1, 3, 3, 1]) / 8
    assert result.value == pytest.approx(optimum, abs=4 * result.stderr + 0.3)


@pytest.mark.parametrize("rule", ["mod[2 + ({}), 5] == on(a)", "(({}) > 2) ~= on(a)"])
def test_a_rule_that_no_single_change_brings_nearer_is_kept(rule):
    problem = many_actions(rule)
    result = approximate(problem)
    assert agrees(result, planc.simulate(problem, result, episodes=500))  # which checks each action


def test_dead_ends_are_avoided_or_leave_no_value():
    fluents = "stuck : {state-fluent, bool, default = false}; a : {action-fluent, bool, default = false};"
    parts = {"reward": "a", "more": "action-preconditions { ~stuck; };", "settings": "horizon = 4;"}
    assert approximate(read(text_of(fluents, "stuck' = a ^ Bernoulli(0.5);", **parts))).value == 1
    doomed = approximate(read(text_of(fluents, "stuck' = Bernoulli(0.5);", **parts)))
    assert doomed.value is None and "always has a legal action" in doomed.reason


def test_a_mistake_in_the_domain_is_told_as_by_the_exact_engine():
    fluents = "n : {state-fluent, int, default = 0}; on : {state-fluent, bool, default = false};"
    problem = read(text_of(fluents, "n' = n + 1; on' = Bernoulli(n / 2);", "on", settings="horizon = 6;"))
    with pytest.raises(planc.InputError, match=r"own.rddl:3: for on, expected chances.*n = 3"):
        approximate(problem)


@pytest.mark.parametrize("horizon", [0, 1])
def test_the_shortest_horizons(horizon):
    problem = planc.load(WORKSHOP, horizon=horizon)
    assert approximate(problem, 0.02).value == pytest.approx(planc.solve(problem).value)


@pytest.mark.slow
@pytest.mark.parametrize("suite", SUITES)
def test_a_large_policy_of_each_suite_scores_its_value_in_pyrddlgym(suite):
    name = f"{suite}/{10 if suite.endswith('2018') else 9:02}"
    result = approximate(name, 0.7)
    played = planc.simulate(name, result, episodes=8, simulator="pyrddlgym")
    spread = result.stderr * math.sqrt(result.episodes)  # a few episodes say little of their own
    assert (
        abs(played.mean - result.value) <= 4.5 * spread / math.sqrt(8) + (result.value - result.lower) + 1e-6
    )
