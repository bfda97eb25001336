"""The bound for tasks of any size, against optima from plain enumeration and from the exact engine."""

import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.files.source import Source
from planc.loading import load_source
from planc.planners.factored.relaxation import bound, rewriting
from planc.planners.factored.relaxation.bound import interval_bound, upper_bound
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort

from .naive import RandomDomain


def task_of(problem):
    return problem.grounded().task


def check(seed, seconds):
    domain = RandomDomain(seed)
    try:
        task = task_of(load_source(Source("random.rddl", domain.text)))
    except planc.InputError as error:
        assert "to hold at the start" in str(error)
        return
    optimum = domain.value()
    assert optimum - 1e-9 <= upper_bound(task, Effort().capped(seconds)) <= interval_bound(task)


@settings(max_examples=100, deadline=None)
@given(st.integers(0, 2**32), st.sampled_from([0.002, 0.01, 0.05]))
def test_the_bound_is_never_below_the_optimum(seed, seconds):
    check(seed, seconds)


@pytest.mark.parametrize("edges", [3, 12])
def test_the_bound_holds_however_small_the_parts_must_be(edges, monkeypatch):
    monkeypatch.setattr(bound, "_FIRST_EDGES", edges)
    monkeypatch.setattr(rewriting, "_MOST_PARENTS", 0)
    for seed in range(12):
        check(seed, 0.02)


@pytest.mark.parametrize(
    ("name", "optimum", "highest"),
    [("sysadmin-2011/01", 342.6805, 370), ("navigation-2011/01", -9.5669, -9.56)],
)
def test_the_bound_comes_near_the_optimum(name, optimum, highest):
    assert optimum - 1e-3 <= upper_bound(task_of(planc.load(name)), Effort().capped(0.5)) <= highest


def test_without_a_time_limit_no_clock_decides(monkeypatch):
    task = task_of(planc.load("tamarisk-2014/01"))
    usual = upper_bound(task, Effort().capped(0.2))
    monkeypatch.setattr(time, "monotonic", lambda clock=time.monotonic: clock() * 1e6)
    assert upper_bound(task, Effort().capped(0.2)) == usual < interval_bound(task)


@pytest.mark.parametrize("budget", [Budget(deadline=0), Budget(memory=1)])
def test_a_limit_leaves_a_bound(budget):
    task = task_of(planc.load("sysadmin-2011/01"))
    assert 342.68 <= upper_bound(task, Effort(budget).capped(0.1)) <= 400.001


def test_an_episode_that_ends_stops_paying():
    text = """
    domain d {
      pvariables { out : {state-fluent, bool, default = false};
                   go : {action-fluent, bool, default = false}; };
      cpfs { out' = go; };
      reward = -1 - go;
      termination { out; };
    }
    instance i { domain = d; max-nondef-actions = 1; horizon = 9; discount = 1.0; }
    """
    task = task_of(load_source(Source("leave.rddl", text)))
    assert -2 <= upper_bound(task, Effort().capped(0.1)) < -1.9


@pytest.mark.parametrize("calls", [0, 50])
def test_its_caller_can_end_the_work_at_any_point(calls):
    """The engine runs it in a thread, which cannot hear Ctrl-C."""
    left, effort = iter(range(calls)), Effort().capped(1000)

    def progress(*_):
        if next(left, None) is None:
            raise planc.LimitError

    assert 342.68 <= upper_bound(task_of(planc.load("sysadmin-2011/01")), effort, progress) <= 400.001
    assert effort.remaining() > 999.9
