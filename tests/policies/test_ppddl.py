"""Judging and exporting PPDDL policies, against linear programs over all states and a task worked by hand."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import planc
from planc.planners import mdp

from ..ppddl import naive, random_tasks
from ..ppddl.support import read

pytestmark = pytest.mark.filterwarnings("ignore::planc.InputWarning")

RIVER = """
(define (domain river) (:requirements :probabilistic-effects :action-costs)
  (:predicates (near) (far)) (:functions (total-cost))
  (:action ferry :precondition (near)
    :effect (and (increase (total-cost) 2) (probabilistic 1/2 (and (not (near)) (far)))))
  (:action walk :precondition (near) :effect (and (increase (total-cost) 7) (not (near)) (far)))
  (:action swim :precondition (near)
    :effect (and (increase (total-cost) 1) (not (near)) (probabilistic 3/4 (far))))
  (:action wait :precondition (near) :effect (increase (total-cost) 1)))
(define (problem cross) (:domain river) (:init (near)) (:goal (far)) (:metric minimize (total-cost)))
"""
QUESTIONS = [
    {"objective": "goal"},
    {"objective": "probability"},
    {"objective": "goal", "dead_end_cost": 12},
    {"objective": "goal", "horizon": 3},
    {"objective": "goal", "dead_end_cost": 4, "horizon": 2},
    {"objective": "reward", "horizon": 3},
]


@settings(max_examples=100, deadline=None)
@given(st.integers(0, 2**32), st.sampled_from(QUESTIONS))
def test_a_saved_policy_and_the_listed_mdp_have_the_optimum(tmp_path_factory, seed, question):
    task = random_tasks.random_task(seed, rewards=question["objective"] == "reward")
    problem = read(task.text, **question)
    result = planc.solve(problem, engine="exact")
    assume(result.policy is not None)
    policy = planc.load_policy(result.policy.save(tmp_path_factory.getbasetemp() / "random.policy"))
    judged = planc.evaluate(problem, lambda state, step: policy(state, step), result)
    expected = result.value, result.goal_probability
    assert (judged.value, judged.goal_probability) == pytest.approx(expected, rel=1e-6, abs=1e-9)
    if question == {"objective": "probability"}:
        assert judged.value == pytest.approx(float(naive.probability(task)), abs=1e-6)
    is_conditional = question["objective"] == "goal" and "dead_end_cost" not in question
    listed = math.inf if is_conditional and result.goal_probability < 1 - 1e-9 else result.value
    assert mdp.solve(planc.to_mdp(problem)).values[0] == pytest.approx(listed, rel=1e-6, abs=1e-9)
    if not problem.start:
        advice = planc.advise(problem, {}, policy=policy).keys
        assert advice["value"] == pytest.approx(result.value)
        assert all(
            (other.get("goal_probability_loss") or other["loss"]) > -1e-6 for other in advice["alternatives"]
        )


def test_alternatives_lose_cost_or_chance():
    advice = planc.advise(read(RIVER), {}, engine="exact")
    losses = [(x["action"], x["loss"], x["goal_probability_loss"]) for x in advice.keys["alternatives"]]
    assert losses == [("(wait)", 1, 0), ("(walk)", 3, 0), ("(swim)", None, 0.25), (None, None, 1)]
    assert "0.25 in the chance of the goal  (swim)" in advice.text


def test_a_dearer_policy_has_a_regret_and_a_riskier_one_has_none():
    problem = read(RIVER)
    best = planc.solve(problem, engine="exact")
    walking, swimming = (planc.evaluate(problem, lambda *_, a=a: a, best) for a in ("(walk)", "SWIM"))
    assert (walking.value, walking.regret, walking.mistakes[0].better) == (7, pytest.approx(3), "(ferry)")
    assert (swimming.value, swimming.goal_probability, swimming.regret) == (1, 0.75, None)
    assert swimming.mistakes[0].goal_probability_loss == 0.25 and "1.0000 is possible" in str(swimming)
    sampled = planc.evaluate(problem, best.policy, exact=False)
    assert sampled.value == pytest.approx(4, abs=4 * sampled.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("exact", [True, False])
def test_a_policy_that_never_ends(exact):
    settings = {"exact": exact, "episodes": 3, "engine": "exact"}
    waiting = planc.evaluate(read(RIVER), lambda *_: "(wait)", **settings)
    assert (waiting.value, waiting.goal_probability) == (None, 0)
    assert planc.evaluate(read(RIVER, dead_end_cost=5), lambda *_: "(wait)", **settings).regret == math.inf


def test_mistakes_get_the_state():
    with pytest.raises(planc.InputError, match=r"can ever be legal.*'\(fly\)'.*in the state: \(near\)"):
        planc.evaluate(read(RIVER), lambda *_: "(fly)")
    policy = planc.solve(read(RIVER), engine="exact").policy
    with pytest.raises(planc.InputError, match="a state that the policy reaches"):
        planc.advise(read(RIVER), {"state": "(not (near))"}, policy=policy)
