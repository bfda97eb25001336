"""Time, memory, and the work that is done when there is no limit."""

import json
import subprocess
import sys
import time
from itertools import count

import pytest

import planc
from planc.planners.classical.task import PlannerRun
from planc.planners.runtime.budget import Budget
from planc.planners.steiner import prover
from planc.tiles import solving, steiner_search
from planc.tiles.generator import generate_board

from .support import board, generated

# The peak of the solve and that of its largest child, in kilobytes. A forked process inherits `ru_maxrss`.
WITH_PEAKS = """
import resource, sys
from planc.cli.main import main
main(sys.argv[1:])
own = open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]
print(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@pytest.fixture
def _little_work(monkeypatch):
    monkeypatch.setattr(prover, "_STEPS", 3)
    for name in ("_ANNEALING_WORK", "_SEARCH_WORK", "_FLOWS_PER_ROUND"):
        monkeypatch.setattr(steiner_search, name, 100)


def assert_bounded(result):
    assert result.status == "bounded"
    assert 0 < result.lower < result.value == result.upper


@pytest.mark.usefixtures("_little_work")
def test_an_unfinished_search_stops_at_the_same_point_on_a_slow_machine(monkeypatch):
    problem, news = generated(20, 4, 8), []
    usual = planc.solve(problem, notify=news.append)
    monkeypatch.setattr(time, "monotonic", lambda clock=time.monotonic: clock() * 1e6)
    slow = planc.solve(problem)
    assert_bounded(usual)
    assert (slow.lower, slow.tiles) == (usual.lower, usual.tiles)
    assert "--time-limit" in news[-1]


def test_without_a_time_limit_the_planner_gets_no_deadline(monkeypatch):
    budgets = []

    def find_plan(task, options):
        budgets.append(options.budget)
        return PlannerRun(planc.Status.MEMOUT)

    monkeypatch.setattr(solving, "find_plan", find_plan)
    assert planc.solve(board("O.G", "36")).status == "optimal"
    assert [budget.timed for budget in budgets] == [False]


@pytest.mark.usefixtures("_little_work")
@pytest.mark.parametrize("looks", [10, 40, 400])
def test_a_time_limit_leaves_a_layout_with_bounds(looks, monkeypatch):
    """Time is up after so many looks at the clock."""
    seen = count()
    monkeypatch.setattr(Budget, "expired", lambda _: next(seen) >= looks)
    assert_bounded(planc.solve(generated(20, 4, 8), time_limit=1e6))


def test_no_time_at_all_is_a_timeout(cli):
    run = cli("solve", "tiles/01", "--json", "--time-limit", 1e-9)
    assert (run.code, run.json["status"]) == (4, "timeout")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap HiGHS")
def test_150_megabytes_hold_on_a_30x30_board_and_leave_a_useful_bound(tmp_path):
    (tmp_path / "b.toml").write_text(generate_board(30, 30, 5, 10, 0, True, 1))
    arguments = ["solve", tmp_path / "b.toml", "--json", "--memory-limit", "150M"]
    run = subprocess.run([sys.executable, "-c", WITH_PEAKS, *arguments], capture_output=True, text=True)
    answer, peaks = run.stdout.splitlines()
    record = json.loads(answer)
    assert max(map(int, peaks.split())) <= 150 * 1024
    assert "too little memory" in run.stderr
    assert record["status"] == "bounded"
    assert record["value"] / 1.5 < record["lower"] < record["value"]


def test_no_memory_for_any_layout_is_a_memout():
    result = planc.solve(generated(60, 3, 3), memory_limit="1M")
    assert (result.status, result.value) == ("memout", None)


@pytest.mark.usefixtures("_little_work")
def test_memory_that_runs_out_after_the_first_layout_leaves_that_layout(monkeypatch):
    monkeypatch.setattr(steiner_search, "hypergraph_bytes", lambda _: 2**60)
    news = []
    assert_bounded(planc.solve(generated(20, 4, 8), notify=news.append))
    assert "too little memory" in news[-1]
