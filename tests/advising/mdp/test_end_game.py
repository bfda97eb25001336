from dataclasses import astuple, replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import Course, Curriculum, refine
from planc.advising.bounds import end_game_bound, giving_up
from planc.advising.bounds.charge_programs import ChargesProgram
from planc.advising.bounds.charges import Attempts, Ledger
from planc.advising.bounds.course_split import Split
from planc.advising.bounds.end_game import EndGame
from planc.advising.bounds.open_courses import OpenCourses, leading_to
from planc.advising.mdp.process import Process
from planc.planners.runtime.effort import Effort

from ..naive import curricula, optimal_reward
from .support import no_progress, plan_of, random_flags, solved, worthwhile_curricula

LONG = 400  # semesters, after which the horizon takes next to nothing off a bound


def bound_of(curriculum, planned=None, work=0.15):
    process = Process(curriculum)
    planned = np.isin(process.names, plan_of(curriculum)) if planned is None else planned
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(end_game_bound, "_TIGHT_HORIZON", np.inf)
        patch.setattr(end_game_bound, "_PRICED_STATES", 0)
        return end_game_bound.end_game_cost(process, planned, Effort(allowance=work), no_progress)


def charges_of(curriculum):
    process = Process(curriculum)
    split = Split(process, process.required, np.zeros_like(process.required))
    charges, prices = ChargesProgram(Attempts(split)).solve(Effort())
    return giving_up.scaled(charges, prices), prices


def game_of(charges, tracked):
    process = charges.attempts.split.process
    tracked = tracked & leading_to(process, tracked & process.required)
    return EndGame(charges, OpenCourses.within(1e6, process, tracked), Effort())


@settings(max_examples=50)
@given(curricula(4) | worthwhile_curricula(most=4), st.integers(0, 999))
def test_the_bound_is_sound_against_the_naive_solver(curriculum, seed):
    process = Process(curriculum)
    if process.idle_cost and process.best[process.required].all():
        assert bound_of(curriculum, random_flags(seed, process.size)) <= -optimal_reward(curriculum) + 1e-8


@settings(max_examples=40)
@given(worthwhile_curricula(3, 5), st.integers(0, 999))
def test_any_prices_and_tracked_courses_are_sound_where_the_horizon_hides_nothing(curriculum, seed):
    curriculum, random = replace(curriculum, horizon=LONG), np.random.default_rng(seed)
    (charges, prices), process = charges_of(curriculum), Process(curriculum)
    required, bounds = np.flatnonzero(process.required), []
    count = random.integers(1, len(required) + 1)
    for last in combinations(required, count):
        tracked = np.isin(np.arange(process.size), last) | (
            random_flags(seed, process.size) & ~process.required
        )
        noise = 0.1 * (seed % 3) * random.standard_normal(len(prices) + 2 * process.size)
        ledger = charges.ledger(prices + noise[: len(prices)], *noise[len(prices) :].reshape(2, -1))
        bounds.append(charges.least_cost(ledger) + game_of(charges, tracked).solve(ledger, Effort()).regret)
    bound = min(bounds) - giving_up.overrun(charges, min(bounds))
    assert process.penalty * bound <= -solved(curriculum).value + 1e-7


@pytest.mark.slow
@settings(max_examples=40)
@given(worthwhile_curricula(6, 9), st.integers(0, 999))
def test_the_search_is_sound_against_the_exact_solver(curriculum, seed):
    curriculum = replace(curriculum, horizon=(40, 120)[seed % 2])
    planned = random_flags(seed, Process(curriculum).size) if seed % 3 else None
    assert bound_of(curriculum, planned, 0.5) <= -solved(curriculum).value + 1e-7


@settings(max_examples=15)
@given(st.lists(st.sampled_from([0.95, 0.85, 0.6, 0.4, 1]), min_size=1, max_size=5), st.integers(2, 3))
def test_without_prerequisites_the_bound_counts_all_idle_slots(chances, slots):
    courses = tuple(Course(f"c{i}", (), True, chance, 1, 2) for i, chance in enumerate(chances))
    curriculum = Curriculum(courses, slots, horizon=LONG)
    optimum = -solved(curriculum).value
    assert optimum - 0.05 < bound_of(curriculum) <= optimum + 1e-8


def test_a_course_that_would_fill_every_spare_slot_gets_tracked():
    # Untracked, "aid" could be passed again and again, and would hide the idle slots that "hard" leaves.
    courses = (
        Course("aid", pass_probability=0.9, cost=0, retake_cost=0),
        Course("easy", ("aid",), True, 0.3, 0, 0),
        Course("hard", (), True, 0.1, 0, 0),
    )
    curriculum = Curriculum(courses, per_semester=2, horizon=4 * LONG)
    optimum = -solved(curriculum).value
    assert 0.98 * optimum < bound_of(curriculum, Process(curriculum).required) <= optimum


def test_an_untracked_course_may_do_in_a_spare_slot_whatever_it_could_if_tracked():
    courses = (
        Course("aid", pass_probability=0.3, cost=0, retake_cost=0),
        Course("easy", ("aid",), True, 0.05, 0, 0),
        Course("hard", (), True, 0.05, 0, 0),
    )
    charges, prices = charges_of(Curriculum(courses, per_semester=2, horizon=LONG))
    ledger, required = charges.ledger(prices / 2, 0.0, 0.0), charges.attempts.split.process.required
    loose, tight = (
        game_of(charges, required | also).solve(ledger, Effort()).regret for also in (False, True)
    )
    assert loose <= tight + 1e-6


@pytest.mark.parametrize("horizon", [4, 6, 8, 12, 20])
def test_the_horizon_is_allowed_for(horizon):
    courses = tuple(Course(name, (), True, 0.3, 0, 0) for name in "ab")
    curriculum = Curriculum(courses, per_semester=2, horizon=horizon)
    assert bound_of(curriculum) <= -optimal_reward(curriculum)


def test_the_slopes_foretell_the_regret_at_other_prices():
    curriculum = replace(planc.load("advising-2018/05"), per_semester=3, horizon=10 * LONG)
    (charges, prices), process = charges_of(curriculum), Process(curriculum)
    tracked = process.required.copy()
    tracked[np.flatnonzero(tracked)[0]] = False
    game, random = game_of(charges, tracked), np.random.default_rng(0)
    ledger = charges.ledger(prices + 0.1 * random.random(len(prices)), -0.05, 0.05)
    step = Ledger(*(1e-3 * random.random(len(part)) for part in astuple(ledger)))
    here = game.solve(ledger, Effort())
    there = game.solve(Ledger(*map(np.subtract, astuple(ledger), astuple(step))), Effort())
    foretold = sum(map(np.dot, astuple(here.slopes), astuple(step)))
    assert here.regret - there.regret == pytest.approx(foretold, rel=0.06)


@pytest.mark.slow
def test_end_games_bound_a_crowded_curriculum_better_than_splits(monkeypatch):
    monkeypatch.setattr(refine, "_solve_exactly", lambda known, _: known)
    curriculum, uppers = planc.load("advising-2018/15"), []
    for share in (refine._SHARE_FOR_END_GAMES, 0):
        monkeypatch.setattr(refine, "_SHARE_FOR_END_GAMES", share)
        refined = refine.refine(curriculum, plan_of(curriculum), 0, Effort(allowance=2), 0)
        uppers.append(refined.upper)
    assert refined.lower < uppers[0] < uppers[1] - 1
