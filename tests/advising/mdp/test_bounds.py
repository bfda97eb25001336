from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising.bounds import split_bound, tracked_courses, tracked_states
from planc.advising.bounds.course_split import Split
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
