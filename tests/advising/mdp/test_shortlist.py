from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import refine
from planc.advising.bounds.flat_fees import bounding_fees
from planc.advising.exact import policy_cost
from planc.advising.exact.policy import ExactPolicy
from planc.advising.exact.solver import ExactSolver
from planc.advising.mdp.live_sets import Lattice
from planc.advising.mdp.process import Process
from planc.planners.runtime.effort import Effort

from ..known import KNOWN
from ..naive import optimal_reward
from .support import no_progress, plan_of, policy_outcome, random_flags, worthwhile_curricula


def unsearched_policy(process):
    """That of the tables alone, whose upper bound is loose."""
    lattice = Lattice.within(1e6, process.prerequisites, process.required)
    solver = ExactSolver(process, lattice, bounding_fees(process, process.required))
    solver.fill_tables(Effort(), no_progress)
    start = len(lattice.masks) - 1, solver._graph.differs, process.horizon
    solver.lower, solver.upper = solver._narrow(*start, np.inf)
    return ExactPolicy(solver)


@settings(max_examples=40)
@given(worthwhile_curricula(3, 5), st.integers(0, 99))
def test_following_every_state_gives_the_cost_of_a_policy_on_any_shortlist(curriculum, seed):
    names = np.array(sorted(curriculum.by_name))
    policy = unsearched_policy(Process(curriculum, names[random_flags(seed, len(names))].tolist()))
    found = policy_cost.unfold(policy, np.random.default_rng(0), Effort())
    reward, graduation_chance = policy_outcome(curriculum, policy)
    assert (found.cost, found.worst) == pytest.approx((-reward, -reward))
    assert found.graduation_chance == pytest.approx(graduation_chance, abs=1e-6)
    assert reward <= optimal_reward(curriculum) + 1e-9


def test_thinned_states_count_for_the_estimate_and_not_for_the_bound(monkeypatch):
    curriculum = replace(planc.load("advising-2018/04").pruned, horizon=12)
    policy = unsearched_policy(Process(curriculum))
    cost = -policy_outcome(curriculum, policy)[0]
    monkeypatch.setattr(policy_cost, "_MOST_STATES", 2)
    monkeypatch.setattr(policy_cost, "_MOST_STATES_AT_LEISURE", 2)
    found = [policy_cost.unfold(policy, np.random.default_rng(seed), Effort()) for seed in range(60)]
    estimates, bounds = np.array([(one.cost, one.worst) for one in found]).T
    assert cost - 1e-9 <= bounds.min() < policy.solver.upper - 1e-3
    assert estimates.min() < cost - 1e-3
    assert estimates.mean() == pytest.approx(cost, abs=4 * estimates.std() / np.sqrt(len(found)))


@pytest.mark.slow
def test_solving_a_shortlist_gives_a_proven_lower_bound_and_no_upper(monkeypatch):
    monkeypatch.setattr(refine, "_solve_exactly", lambda known, _: known)
    monkeypatch.setattr(refine, "_MOST_POLICY_SECONDS", 1)
    monkeypatch.setattr(refine, "_SECONDS_FOR_SHORTLIST", 1)
    curriculum = planc.load("advising-2018/05")
    refined = refine.refine(curriculum, plan_of(curriculum), 0, Effort(allowance=3), 0)
    optimum = KNOWN[curriculum.name].optimum
    assert refined.policy.process.size < Process(curriculum).size
    assert refined.stderr is None and not refined.optimal
    assert 1.01 * optimum < refined.lower <= optimum + 1e-5 < refined.upper
