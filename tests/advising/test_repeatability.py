import itertools
import time
from dataclasses import replace

import pytest

import planc
from planc.advising import solving
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort


@pytest.mark.slow
@pytest.mark.parametrize(("name", "work"), [("advising-2018/08", 0.8), ("advising-2018/17", 1.2)])
def test_without_a_time_limit_a_racing_clock_changes_no_number(monkeypatch, name, work):
    monkeypatch.setattr(solving, "_SECONDS_TO_CLOSE_GAP", work)
    calm = planc.solve(name)
    hours = itertools.count(time.monotonic(), 3600)
    monkeypatch.setattr(
        "planc.planners.runtime.budget.time", type("Clock", (), {"monotonic": hours.__next__})
    )
    rushed = planc.solve(name)
    assert replace(rushed, seconds=calm.seconds, policy=calm.policy) == calm
    assert calm.engine == "fast-downward"


@pytest.mark.slow_except("milp")
@pytest.mark.parametrize(("spare", "engine"), [(0, "fast-downward"), (-1, "milp")])
def test_auto_leaves_fast_downward_by_the_states_expanded(monkeypatch, spare, engine):
    planned = planc.solve("advising-2018/01")
    monkeypatch.setattr(solving, "_QUICK_EXPANSIONS", planned.expanded + spare)
    result = planc.solve("advising-2018/01")
    assert (result.engine, result.plan_cost) == (engine, pytest.approx(planned.plan_cost))


def test_shares_of_an_effort_count_on_one_meter():
    whole = Effort(allowance=8)
    part = whole.share(0.25)
    part.spend(3)
    assert part.expired() and whole.remaining() == 5 and part.extended(1).remaining() == 1


def test_a_time_limit_replaces_the_meter():
    effort = Effort(Budget.start(1e6))
    effort.spend(1e9)
    assert not effort.expired() and Effort(Budget(deadline=0)).expired()
