from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import planc
from planc.advising import Course, Curriculum
from planc.advising.bounds import last_semester, split_bound, tracked_courses, tracked_states
from planc.advising.bounds.course_split import MAX_CREDIT, Split
from planc.advising.mdp.process import Process
from planc.planners.runtime.effort import Effort

from ..known import KNOWN
from ..naive import curricula, optimal_reward
from .support import no_progress, plan_of, random_flags, solved, worthwhile_curricula


def bounds_of(curriculum, seed):
    """With tuned prices, as loose ones would hide a fault."""
    process = Process(curriculum)
    planned = np.isin(process.names, plan_of(curriculum)) | process.required
    if seed % 4 == 0:
        planned = random_flags(seed + 1, process.size) | process.required
    for tracked in (np.zeros_like(planned), random_flags(seed, process.size)):
        split = Split(process, planned, tracked, random_flags(seed + 2, process.size))
        priced = split_bound._tune(split, split.lattice(1e6), None, 5, Effort())
        yield process.penalty * priced.bound
        if not tracked.any():
            yield process.penalty * last_semester.last_semester_cost(split, priced.prices)


@settings(max_examples=60)
@given(curricula(4) | worthwhile_curricula(most=4), st.integers(0, 999))
def test_bounds_are_sound_against_the_naive_solver(curriculum, seed):
    process = Process(curriculum)
    if process.idle_cost and process.best[process.required].all():
        assert max(bounds_of(curriculum, seed)) <= -optimal_reward(curriculum) + 1e-8


@pytest.mark.slow
@settings(max_examples=20)
@given(worthwhile_curricula(7, 10), st.integers(0, 999))
def test_bounds_are_sound_against_the_exact_solver(curriculum, seed):
    assert max(bounds_of(curriculum, seed)) <= -solved(curriculum).value + 1e-7


@settings(max_examples=30)
@given(worthwhile_curricula(most=5))
def test_with_one_slot_a_split_that_remembers_everything_loses_only_its_rounding(curriculum):
    curriculum = replace(curriculum, per_semester=1, horizon=min(curriculum.horizon, 9))
    process, optimum = Process(curriculum), -optimal_reward(curriculum)
    split = Split(process, *np.ones((3, process.size), dtype=bool))
    bound = process.penalty * split_bound._tune(split, split.lattice(1e6), None, 1, Effort()).bound
    assert optimum - 0.05 < bound <= optimum


def test_working_in_blocks_and_threads_changes_no_bound(monkeypatch):
    process = Process(planc.load("advising-2018/05"))
    split = Split(process, process.required, np.arange(process.size) != 3, ~process.required)
    bounds = set()
    monkeypatch.setattr(tracked_courses, "_THREADED_CELLS", 0)
    for cells, threads in ((2**6, 1), (2**6, 3), (2**11, 2), (2**40, 1)):
        monkeypatch.setattr(tracked_states, "_BLOCK_CELLS", cells)
        monkeypatch.setattr(tracked_courses, "usable_threads", lambda threads=threads: threads)
        bounds.add(split_bound._tune(split, split.lattice(1e6), None, 1, Effort()).bound)
    assert len(bounds) == 1


@pytest.mark.parametrize("name", ["advising-2018/02", "advising-2018/05", "advising-2014/02"])
def test_growing_splits_close_most_of_the_tangent_bounds_gap(name):
    curriculum, known = planc.load(name), KNOWN[name]
    process = Process(curriculum)
    bound = split_bound.relaxed_cost(
        process, np.isin(process.names, plan_of(curriculum)), 8, Effort(), no_progress
    )
    assert known.optimum <= -bound < known.optimum + 0.25 * (known.tangent_upper - known.optimum)


@settings(max_examples=15)
@given(st.lists(st.sampled_from([0.95, 0.85, 0.6, 1]), min_size=1, max_size=4), st.integers(2, 3))
def test_last_semester_bound_is_sound_where_it_is_nearly_tight(chances, slots):
    courses = tuple(Course(f"c{i}", (), True, chance, 1, 1) for i, chance in enumerate(chances))
    curriculum = Curriculum(courses, slots, horizon=60)
    _, last_semester_bound, *_ = bounds_of(curriculum, 1)
    assert last_semester_bound <= -solved(curriculum).value + 1e-8


def test_wasted_slots_of_two_even_chances():
    # Both pass together one time in three. Otherwise the last semester holds one of them.
    courses = tuple(Course(name, required=True, pass_probability=0.5) for name in "ab")
    assert last_semester.wasted_slots(Process(Curriculum(courses, per_semester=2))) == pytest.approx(2 / 3)


@pytest.mark.parametrize(("slots", "room"), list(product([1, 7, 60], [-400, -3, 0, 4.5, 30, 61])))
def test_worst_overrun_is_its_sum(slots, room):
    passes = np.arange(slots + 1)
    expected = binom.pmf(passes, slots, 1 / MAX_CREDIT) @ np.maximum(0, slots - MAX_CREDIT * passes - room)
    assert last_semester._worst_overrun(slots, room) == pytest.approx(expected)
