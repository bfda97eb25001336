"""Without a time limit, a result depends on neither the clock, nor the cores, nor other threads."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import planc
from planc.blackjack import Blackjack
from planc.degree import Course, Degree, all_of
from planc.degree.forecast import following, sampling
from planc.dice import partition
from planc.games import connect_four
from planc.planners import mdp

from ..planners.mdp.test_large import ACTIONS, scattered
from ..tiles.support import generated
from . import ROOT


def example(name):
    return planc.load(ROOT / "examples" / name)


def small_dice():
    return replace(planc.load("dice-2018/05"), categories=("ones", "twos", "reds", "flush"))


def long_degree():
    """Too many courses to solve exactly, in one chain, which is quick to bound."""
    return Degree(tuple(Course(f"c{n}", prerequisites=all_of([f"c{n - 1}"][:n])) for n in range(39)))


CASES = {
    "blackjack": (lambda: Blackjack(), {}),
    "degree": (long_degree, {"engine": "milp"}),
    "dice exact": (small_dice, {}),
    "dice partition": (small_dice, {"engine": "partition"}),
    "games": (lambda: connect_four(3, 3, 3), {}),
    "games search": (lambda: connect_four().after("5455174361263362"), {}),
    "games short win": (lambda: connect_four(6, 6).after("3344"), {"engine": "bdd"}),
    "pddl": (lambda: example("lamps.pddl"), {"validate": True}),
    "pddl pyperplan": (lambda: example("lamps.pddl"), {"planner": "pyperplan"}),
    "ppddl": (lambda: example("ppddl/courier.pddl"), {}),
    "rddl": (lambda: planc.load("push-your-luck-2018/01"), {}),
    "snakes": (lambda: example("snakes-lanes.toml"), {}),
    "tiles milp": (lambda: example("tiles-6x6.toml"), {"engine": "milp"}),
    "tiles steiner": (lambda: generated(14, 3, 3), {}),
}


@pytest.fixture(autouse=True)
def _few_episodes(monkeypatch):
    monkeypatch.setattr(partition, "_BATCHES", (16, 16))
    monkeypatch.setattr(following, "_STUDENTS", 100)
    for students in ("_TO_TUNE", "_TO_MEASURE"):
        monkeypatch.setattr(sampling, students, 100)


def numbers(case):
    make, settings = CASES[case]
    record = planc.solve(make(), cache=False, **settings).to_dict()
    assert record["value"] is not None
    return {key: value for key, value in record.items() if not key.endswith("seconds")}


usual_numbers = cache(numbers)


@pytest.mark.parametrize("case", CASES)
def test_a_slow_machine_with_one_core_gives_the_same_numbers(case, monkeypatch):
    expected = usual_numbers(case)
    for name in ("monotonic", "perf_counter", "process_time"):
        monkeypatch.setattr(time, name, lambda clock=getattr(time, name): clock() * 1e6)  # noqa: B008
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    assert numbers(case) == expected


@pytest.mark.slow
def test_threads_give_the_same_numbers():
    twice = [case for case in CASES for _ in range(2)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(numbers, twice)) == list(map(usual_numbers, twice))


def test_long_sums_do_not_round_by_the_threads_of_blas():
    states, random = 12_000, np.random.default_rng(1)
    owners = np.repeat(np.arange(states - 1), ACTIONS)
    costs = random.uniform(1, 2, len(owners))
    model = mdp.MDP.from_arrays(scattered(states, random), costs, owners, objective="cost")
    values = []
    for threads in (1, 2):
        with threadpool_limits(threads, "blas"):
            before = threadpool_info()
            best = mdp.solve(model, method="policy")
            values.append([best.values, mdp.evaluate(model, best).values])
            assert threadpool_info() == before
    assert np.array_equal(*values)
