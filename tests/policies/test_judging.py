"""`evaluate`, and the alternatives of `planc next`, against plain enumeration and the official simulator."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import planc
from planc.core.policies import lookahead, measuring
from planc.files.source import Source
from planc.loading import load_source
from planc.planners import mdp
from planc.rddl.official_simulator import make_environment

from ..advising.mdp.support import policy_outcome, worthwhile_curricula
from ..general.naive import RandomDomain
from .support import COURSES, WORKSHOP, nothing, solved


def test_doing_nothing_with_the_elevators():
    judged = planc.evaluate("elevators-2011/01", nothing)
    assert (round(judged.value, 2), judged.stderr, round(judged.optimum, 2)) == (-66.36, None, -44.05)
    assert judged.regret == pytest.approx(22.31, abs=0.01)
    assert judged.mistakes[0].action == {} != judged.mistakes[0].better


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_random_domains_agree_with_plain_enumeration(seed):
    domain = RandomDomain(seed)
    assume(domain.choices(tuple(domain.start.values())) and domain.value() > -math.inf)
    problem = load_source(Source("random.rddl", domain.text))
    optimum, idle, result = domain.value(), domain.value("nothing"), planc.solve(problem)
    assert planc.evaluate(problem, result.policy).value == pytest.approx(optimum, abs=1e-9)
    assert mdp.solve(planc.to_mdp(problem)).values[0] == pytest.approx(optimum, abs=1e-9)
    if idle == -math.inf:
        with pytest.raises(planc.InputError, match="expected a legal action, found 'do nothing'"):
            planc.evaluate(problem, nothing, result)
        return
    judged = planc.evaluate(problem, nothing, result)
    assert (judged.value, judged.regret) == pytest.approx((idle, optimum - idle), abs=1e-8)
    assert bool(judged.mistakes) == (judged.regret > 0)
    sampled = planc.evaluate(problem, nothing, result, exact=False, episodes=300)
    assert sampled.value == pytest.approx(idle, abs=5 * sampled.stderr + 0.1)


@settings(max_examples=20)
@given(worthwhile_curricula())
def test_curricula_agree_with_plain_enumeration(curriculum):
    def in_order(passed, taken, left):
        missing = [course.name for course in curriculum.pruned.order if course.name not in passed]
        is_done = all(course.name in passed for course in curriculum.courses if course.required)
        return () if is_done else tuple(missing[: curriculum.per_semester])

    result = planc.solve(curriculum, engine="exact")
    judged = planc.evaluate(curriculum, lambda state, _: in_order(state["passed"], (), 1), result)
    assert (judged.value, judged.goal_probability) == pytest.approx(policy_outcome(curriculum, in_order))
    assert planc.evaluate(curriculum, result.policy).value == pytest.approx(result.value)
    assert mdp.solve(planc.to_mdp(curriculum)).values[0] == pytest.approx(result.value)


def test_a_single_slip_is_named_with_the_whole_regret():
    best, model = solved(WORKSHOP), planc.to_mdp(WORKSHOP)
    rules = best.policy.player.dynamics
    solution = mdp.solve(model)

    def late(state, step):
        action = "do nothing" if step == 0 else solution.action(rules.state_text(state), step)
        return {} if action == "do nothing" else {action: True}

    judged = planc.evaluate(WORKSHOP, late, best)
    [slip] = judged.mistakes
    assert (slip.step, slip.action, slip.better, slip.chance) == (0, {}, {"repair(press)": True}, 1)
    assert (
        slip.loss
        == pytest.approx(judged.regret)
        == best.value - solution.action_values(model.states[0])["do nothing"]
    )
    assert "repair(press)" in str(judged) and judged.to_dict()["mistakes"][0]["state"]["spares"] == 2


@pytest.mark.parametrize("path", [WORKSHOP, COURSES])
def test_alternatives_lose_what_the_listed_mdp_says(path, monkeypatch):
    model, result = planc.to_mdp(path, prune=False), solved(path, "exact")
    worth, text = mdp.solve(model).action_values(model.states[0]), result.policy.player.dynamics.action_text
    exact = planc.advise(path, {}, policy=result.policy).keys["alternatives"]
    assert len(exact) == len(worth) - 1
    for other in exact:
        assert other["loss"] == pytest.approx(result.value - worth[text(other["action"])], abs=1e-5)
    monkeypatch.setattr(lookahead, "_optima", lambda *_: None)
    for other in planc.advise(path, {}, policy=result.policy).keys["alternatives"]:
        expected = result.value - worth[text(other["action"])]
        assert other["loss"] == pytest.approx(expected, abs=4.5 * other["stderr"] + 1e-5)


def test_a_policy_that_draws_lots_is_simulated():
    lots = random.Random(0)

    def seldom(state, step):
        return {"repair(saw)": True} if state["spares"] and step == 1 and lots.random() < 0.01 else {}

    judged = planc.evaluate(WORKSHOP, seldom, solved(WORKSHOP))
    assert judged.stderr > 0 and judged.episodes == 1000


def test_too_many_states_are_simulated(monkeypatch):
    exact = planc.evaluate(WORKSHOP, nothing, solved(WORKSHOP))
    monkeypatch.setattr(measuring, "_MOST_TRANSITIONS", 20)
    sampled = planc.evaluate(WORKSHOP, nothing, solved(WORKSHOP))
    assert sampled.value == pytest.approx(exact.value, abs=4 * sampled.stderr) and sampled.mistakes
    monkeypatch.setattr(measuring, "_MOST_TRANSITIONS", 1)
    assert planc.evaluate(WORKSHOP, solved(WORKSHOP).policy).stderr is None
    assert planc.evaluate(COURSES, solved(COURSES, "milp").policy).stderr > 0


@pytest.mark.slow
def test_agents_earn_what_they_earn_in_their_own_simulator():
    from pyRDDLGym.core.policy import BaseAgent, NoOpAgent

    class Planned(BaseAgent):
        def reset(self):
            self.plan = [{}] * 9 + [{"repair___saw": np.True_}, {}, {"repair___press": 1}]

        def sample_action(self, state):
            assert state["status___saw"] in ("good", "worn", "broken")
            return self.plan.pop()

    environment = make_environment(WORKSHOP.with_name("domain.rddl"), WORKSHOP.read_text())
    best = solved(WORKSHOP)
    idle = planc.evaluate(WORKSHOP, NoOpAgent(environment.action_space), best)
    assert (idle.value, idle.stderr) == (planc.evaluate(WORKSHOP, nothing, best).value, None)
    assert planc.evaluate(WORKSHOP, best.policy.agent(), best).regret == 0
    assert (
        planc.evaluate(COURSES, solved(COURSES, "exact").policy.agent(), solved(COURSES, "exact")).regret == 0
    )
    steps = {0: {"repair(press)": True}, 2: {"repair(saw)": True}}
    exact = planc.evaluate(WORKSHOP, lambda _, step: steps.get(step, {}), best).value
    ours, theirs = (
        planc.evaluate(WORKSHOP, Planned(), best, episodes=150),
        Planned().evaluate(environment, 150, seed=0),
    )
    assert ours.value == pytest.approx(exact, abs=4 * ours.stderr)
    assert theirs["mean"] == pytest.approx(exact, abs=4 * theirs["std"] / 150**0.5)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ({"repair(saw)": True}, r"'repair\(saw\)' \(it breaks a precondition\), after 2 step.*spares = 0"),
        ({"repair(saw)": True, "repair( press )": 1}, "max-nondef-actions is 1.*spares = 2"),
        ({"repair(sow)": True}, r"an action fluent.*repair\(saw\).*in the state"),
        ({"repair(saw)": 2}, "a value that repair"),
        (None, "or {} to do nothing, found None"),
    ],
)
def test_an_illegal_action_is_refused_with_its_state(action, message):
    with pytest.raises(planc.InputError, match=message):
        planc.evaluate(WORKSHOP, lambda *_: action)


def test_other_mistakes_are_refused():
    for policy in (3, lambda state: {}):
        with pytest.raises(planc.InputError, match=r"a function policy\(state, step\)"):
            planc.evaluate(WORKSHOP, policy)
    with pytest.raises(planc.InputError, match="found another"):
        planc.evaluate(planc.load(WORKSHOP, horizon=2), solved(WORKSHOP).policy)
    curriculum = replace(planc.load(COURSES), per_semester=1)
    with pytest.raises(planc.InputError, match=r"a semester holds 1 course.*passed: Reading; failed"):
        planc.evaluate(curriculum, lambda *_: list(curriculum.by_name))


def test_no_regret_is_named_without_a_proven_optimum():
    bounded = solved(COURSES, "milp")
    judged = planc.evaluate(COURSES, lambda *_: [], bounded)
    assert bounded.status == "bounded" and judged.value == planc.load(COURSES).idle_value
    assert (judged.optimum, judged.regret, judged.upper) == (None, None, bounded.upper)
    assert judged.mistakes[0].stderr > 0
    assert planc.advise(COURSES, {"semester": 2}, policy=bounded.policy).keys["status"] == "feasible"
