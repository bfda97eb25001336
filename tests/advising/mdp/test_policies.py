from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import planc
from planc.advising import Course, Curriculum
from planc.advising.mdp.process import Process
from planc.advising.policies.index_policy import IndexPolicy
from planc.advising.policies.local_search import improve
from planc.advising.policies.plan_policy import PlanPolicy
from planc.advising.policies.sampled_cost import evaluate
from planc.advising.refine import refine
from planc.errors import InputError
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort

from ..naive import curricula, optimal_reward
from .support import no_progress, plan_of, policy_outcome, solved, worthwhile_curricula


@settings(max_examples=50)
@given(curricula(4) | worthwhile_curricula(most=4))
def test_without_a_budget_the_bounds_hold_and_the_value_is_the_policys(curriculum):
    refined = solved(curriculum, None)
    reward, _ = policy_outcome(curriculum, refined.policy)
    assert refined.lower - 1e-9 <= optimal_reward(curriculum) <= refined.upper + 1e-9
    assert refined.lower <= refined.value <= refined.upper
    assert refined.value == pytest.approx(reward, abs=4.5 * (refined.stderr or 1e-9))


@settings(max_examples=30)
@given(curricula(4) | worthwhile_curricula(most=4))
def test_each_heuristic_policy_is_legal_and_rightly_valued(curriculum):
    process = Process(curriculum)
    if not process.idle_cost:
        return
    planned = np.isin(process.names, plan_of(curriculum))
    for policy in (IndexPolicy.following(process, planned), PlanPolicy(process, fills=True)):
        found = evaluate(policy, 2000, np.random.default_rng(0), Effort())
        cost = -policy_outcome(curriculum, policy)[0]
        assert found.cost == pytest.approx(cost, abs=4.5 * (found.stderr or 1e-9))


@pytest.mark.slow
def test_local_search_nears_the_optimum_that_the_plan_misses():
    curriculum = planc.load("advising-2014/06")
    optimum, process, random = solved(curriculum).value, Process(curriculum), np.random.default_rng(0)
    policy = IndexPolicy.following(process, process.required)
    before = evaluate(policy, 5000, random, Effort()).cost
    after = evaluate(improve(policy, 40_000, random, Effort(), no_progress), 5000, random, Effort()).cost
    assert solved(curriculum, None).value < 1.03 * optimum
    assert after < min(before, -1.01 * optimum)


def test_a_failure_too_rare_to_show_still_widens_the_interval():
    curriculum = Curriculum((Course("a", required=True, pass_probability=1 - 1e-7),))
    refined = solved(curriculum, None)
    assert refined.stderr > 0 and refined.lower < optimal_reward(curriculum) < refined.value


def test_giving_up_is_chosen_when_fees_outweigh_the_penalty():
    curriculum = Curriculum((Course("a", required=True, cost=300_000, retake_cost=300_000),))
    for budget in (None, Budget()):
        refined = solved(curriculum, budget)
        assert (refined.value, refined.graduation_chance, refined.policy((), (), 40)) == (-200, 0, ())


def test_more_courses_than_a_mask_holds():
    chain = [Course(f"c{i}", (f"c{i - 1}",) if i else (), i % 2 == 1, 0.5, 1, 1) for i in range(70)]
    refined = solved(Curriculum(tuple(chain), horizon=200), Budget.start(1.5))
    # No helper pays for itself, so each of 35 required courses takes two attempts at 6 each.
    assert refined.lower <= -420 <= refined.upper and not refined.optimal
    assert refined.value == pytest.approx(-420, abs=4 * refined.stderr)


def test_a_seed_fixes_the_result():
    curriculum = planc.load("advising-2018/05")
    first, again, other = (refine(curriculum, plan_of(curriculum), 0, None, seed).value for seed in (1, 1, 2))
    assert first == again != other


def test_policy_answers_for_any_state():
    courses = (Course("a"), Course("b", ("a",), True, 0.1), Course("hobby"))
    policy = solved(Curriculum(courses)).policy
    assert policy([], [], 40) == policy(["hobby"], ["hobby"], 10**9) == ("a",)
    assert policy("a", "a", 40) == ("b",)
    assert policy(["b"], [], 40) == policy([], [], 0) == ()
    with pytest.raises(InputError, match="known course"):
        policy(["z"], [], 3)
    for left in (-1, 1.5, float("nan")):
        with pytest.raises(InputError, match="semesters left"):
            policy([], [], left)


def test_nothing_required_costs_nothing():
    curriculum = Curriculum((Course("a"), Course("b", required=True, passed=True)))
    for variant in (curriculum, replace(curriculum, courses=())):
        refined = solved(variant)
        assert (refined.value, refined.optimal, refined.graduation_chance) == (0, True, 1)


def test_an_expired_budget_still_values_the_plan():
    refined = solved(planc.load("advising-2018/01"), Budget(deadline=-100))
    assert refined.value == pytest.approx(-45.875487, abs=4 * refined.stderr)
    assert refined.graduation_chance > 0.99


def test_episodes_too_long_for_the_budget_leave_the_idle_policy(monkeypatch):
    monkeypatch.setattr("planc.advising.policies.episodes._GRACE_SECONDS", 0)
    curriculum = Curriculum((Course("a", (), True, 0.001, 0, 0),), horizon=5000)
    refined = solved(curriculum, Budget(deadline=-100))
    assert (refined.value, refined.lower, refined.optimal) == (-25_000, -25_000, False)
    assert refined.policy((), (), 5000) == ()
