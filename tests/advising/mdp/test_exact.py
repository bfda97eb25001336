import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import Course, Curriculum
from planc.advising.bounds.flat_fees import bounding_fees
from planc.advising.exact import solver as exact
from planc.advising.exact.policy import ExactPolicy
from planc.advising.mdp.live_sets import Lattice
from planc.advising.mdp.process import Process
from planc.advising.refine import refine
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort

from ..known import KNOWN
from ..naive import cheapest_plan_cost, curricula, optimal_reward
from .support import (
    in_state,
    no_progress,
    plan_of,
    policy_outcome,
    random_flags,
    solved,
    worthwhile_curricula,
)


@pytest.mark.slow_except("2018/05", "2014/01")
@pytest.mark.parametrize("name", [name for name, known in KNOWN.items() if known.optimum])
def test_known_optima_are_proven(name):
    refined = solved(planc.load(name))
    assert refined.optimal and refined.stderr is None
    assert refined.lower == refined.value == refined.upper == pytest.approx(KNOWN[name].optimum, abs=1e-5)


@settings(max_examples=90)
@given(curricula(4) | worthwhile_curricula(most=4))
def test_value_and_policy_match_the_naive_solver(curriculum):
    refined, optimum = solved(curriculum), optimal_reward(curriculum)
    assert refined.optimal and refined.value == pytest.approx(optimum)
    assert policy_outcome(curriculum, refined.policy)[0] == pytest.approx(optimum)


@settings(max_examples=30)
@given(worthwhile_curricula(most=4))
def test_graduation_chance_is_that_of_the_policy(curriculum):
    refined = solved(curriculum)
    assert refined.graduation_chance == pytest.approx(policy_outcome(curriculum, refined.policy)[1], abs=1e-5)


@pytest.mark.slow
@settings(max_examples=25)
@given(worthwhile_curricula(4, 4), st.data())
def test_policy_is_optimal_off_its_own_path(curriculum, data):
    names = st.sets(st.sampled_from(sorted(curriculum.by_name)), max_size=2)
    later = in_state(curriculum, data.draw(names), data.draw(names), curriculum.horizon - 1)
    refined = solved(curriculum)
    if refined.states:  # else too many courses are required for the horizon, and nothing was searched
        assert policy_outcome(later, refined.policy)[0] == pytest.approx(optimal_reward(later))


@settings(max_examples=60)
@given(curricula(4) | worthwhile_curricula(most=4), st.integers(0, 99), st.booleans())
def test_every_flat_fee_table_bounds_the_optimum(curriculum, seed, few):
    process = Process(curriculum)
    if not process.idle_cost:
        return
    fees = bounding_fees(process, random_flags(seed, process.size), few)
    solver = exact.ExactSolver(process, Lattice.within(1e6, process.prerequisites, process.required), fees)
    assert solver.fill_tables(Effort(), no_progress)
    start = solver._graph.tables[-1, (process.horizon - 1) * len(fees) :]
    costs = [start[index] - flat.credit.sum() - flat.on_pass.sum() for index, flat in enumerate(fees)]
    assert max(costs[:-1] or costs) - 1e-8 <= -optimal_reward(curriculum) <= costs[-1] + 1e-8


@pytest.mark.parametrize("first_fee", [0, 1])
def test_the_late_table_tightens_the_lower_bound_near_the_horizon(first_fee):
    chain = [Course(f"c{i}", (f"c{i - 1}",)[:i], True, 0.3, first_fee, first_fee + 1) for i in range(4)]
    curriculum, lowers = Curriculum(tuple(chain), per_semester=2, horizon=4), []
    process = Process(curriculum)
    lattice = Lattice.within(1e6, process.prerequisites, process.required)
    for late in (0, exact._LATE_SEMESTERS):
        solver = exact.ExactSolver(process, lattice, bounding_fees(process, process.required, True), late)
        solver.fill_tables(Effort(), no_progress)
        restored = exact.ExactSolver.from_data(process, solver.data())
        lowers.append(restored._narrow(len(lattice.masks) - 1, 0b1111, process.horizon, np.inf)[0])
    assert lowers[0] + 1 < lowers[1] <= -optimal_reward(curriculum)


@pytest.mark.slow
@settings(max_examples=25)
@given(worthwhile_curricula(3, 5))
def test_two_tables_in_single_precision_lead_to_the_same_optimum(curriculum):
    with pytest.MonkeyPatch.context() as patch:
        for name in ("_LARGE_CELLS", "_SECONDS_TO_FILL_ALL", "_INTERPRETED_WORK"):
            patch.setattr(exact, name, 0)
        refined = solved(curriculum)
    optimum = optimal_reward(curriculum)
    assert refined.optimal and refined.value == pytest.approx(optimum, rel=3e-9)
    assert policy_outcome(curriculum, refined.policy)[0] == pytest.approx(optimum, rel=3e-9)


def test_the_tables_are_the_same_on_any_number_of_threads(monkeypatch):
    process = Process(replace(planc.load("advising-2018/05"), per_semester=2))
    lattice = Lattice.within(1e6, process.prerequisites, process.required)
    monkeypatch.setattr(exact, "_CELLS_A_THREAD", 1)
    monkeypatch.setattr(exact, "_SECONDS_PER_LOOK", 1e-3)
    tables = set()
    for threads in (1, 3):
        monkeypatch.setattr(exact, "usable_threads", lambda threads=threads: threads)
        solver = exact.ExactSolver(process, lattice, bounding_fees(process, process.required))
        assert solver.fill_tables(Effort(), no_progress)
        tables.add(solver._graph.tables.tobytes())
    assert len(tables) == 1


@settings(max_examples=30)
@given(worthwhile_curricula(5, 11), st.integers(1, 40), st.integers(1, 4))
def test_no_range_of_a_wave_needs_another(curriculum, size, width):
    process = Process(curriculum)
    lattice = Lattice.within(1e6, process.prerequisites, process.required)
    children, done = lattice.children(), {0}
    for wave in lattice.waves(size, width):
        for sets in wave:
            assert done.isdisjoint(sets)
            assert all(child in done or sets.start <= child <= own for own in sets for child in children[own])
        done.update(*wave)
    assert len(done) == len(children)


def test_threads_may_share_one_policy():
    policy = solved(planc.load("advising-2018/05")).policy
    live, tried = np.random.default_rng(0).random((2, policy.process.size, 5000)) < 0.8
    policy.process.drop_dead(live)
    alone = policy.choose(live, tried, 15)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda _: policy.choose(live, tried, 15), range(12)))
    assert all(np.array_equal(chosen, alone) for chosen in together)


@pytest.mark.slow
def test_a_search_that_stalls_hands_over_to_the_splits(monkeypatch):
    for name in ("_SLICE_OUTCOMES", "_PATIENCE", "_WIDE_GAP", "_STALLED"):
        monkeypatch.setattr(exact, name, 1e-9 if name == "_STALLED" else 0)
    curriculum, steps = planc.load("advising-2018/05"), set()
    effort = Effort(allowance=3)
    refined = refine(curriculum, plan_of(curriculum), 0, effort, 0, lambda step, *_: steps.add(step))
    assert {"search", "tightening the bound"} <= steps
    assert refined.lower < KNOWN[curriculum.name].optimum < refined.upper


def test_an_interrupted_search_keeps_its_promises(monkeypatch):
    monkeypatch.setattr(exact, "_SLICE_OUTCOMES", 1)
    curriculum = replace(planc.load("advising-2018/04"), horizon=10)
    process = Process(curriculum)
    lattice = Lattice.within(1e6, process.prerequisites, process.required)
    solver = exact.ExactSolver(process, lattice, bounding_fees(process, process.required))
    solver.fill_tables(Effort(), no_progress)
    solver.search(Effort(allowance=0), no_progress)
    assert not solver.solved
    policy_cost = -policy_outcome(curriculum, ExactPolicy(solver))[0]
    assert solver.lower <= -solved(curriculum).value <= policy_cost + 1e-9 <= solver.upper + 2e-9


def test_a_course_with_twelve_prerequisites():
    helpers = [Course(f"h{index}", pass_probability=1, cost=0, retake_cost=0) for index in range(12)]
    goal = Course("goal", tuple(c.name for c in helpers), True, 0, cost=0, retake_cost=0)
    refined = solved(Curriculum((*helpers, goal), per_semester=6, horizon=30))
    # Two semesters for the helpers. Trying the goal in the second would put off a helper, for a 6/13 chance.
    early = 2 + 7 / 13 * (1 + 2 / 13 * 13 / 12)
    assert refined.optimal and refined.value == pytest.approx(-5 * min(2 + 13 / 12, early))


def test_a_huge_retake_fee_costs_no_precision():
    courses = (Course("a", retake_cost=1e12), Course("b", ("a",), True, 0.3, retake_cost=1e12))
    curriculum = Curriculum(courses, horizon=9)
    refined = solved(curriculum)
    assert refined.optimal and refined.value == pytest.approx(optimal_reward(curriculum), abs=1e-9)


def test_a_free_course_is_tried_even_in_the_last_semester():
    refined = solved(Curriculum((Course("a", required=True, cost=0),), horizon=1))
    assert (refined.value, refined.policy((), (), 1)) == (-5, ("a",))
    assert refined.graduation_chance == pytest.approx(0.8, abs=0.02)


@pytest.mark.slow
def test_a_dearer_retake_makes_switching_beat_every_plan():
    courses = (Course("A", (), False, 0.5, 1, 4), Course("B", (), False, 0.5, 1, 4))
    curriculum = Curriculum((*courses, Course("C", ("A", "B"), True, 0, 1, 4)), horizon=90)
    assert cheapest_plan_cost(curriculum) == pytest.approx(39)
    assert solved(curriculum).value == pytest.approx(optimal_reward(curriculum)) == -37.125


def test_a_clock_that_runs_out_while_compiling_changes_no_figure(monkeypatch):
    curriculum = planc.load("advising-2018/01")
    on_time, planned, budget = solved(curriculum), plan_of(curriculum), Effort(Budget.start(60))
    late = refine(
        curriculum, planned, 0, budget, 0, lambda *_: monkeypatch.setattr(time, "monotonic", lambda: 1e12)
    )
    assert budget.expired() and late.optimal
    assert (late.value, late.graduation_chance) == (on_time.value, on_time.graduation_chance)
