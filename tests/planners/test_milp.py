import itertools
import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from planc import EngineError, Status
from planc.planners.integer import highs, highs_runs, milp
from planc.planners.integer.milp import Milp, new_highs, run_highs
from planc.planners.runtime.budget import Budget


class Knapsack:
    """Cover a demand in several dimensions at the least cost. HiGHS has to branch on these."""

    def __init__(self, seed, items=14, dimensions=4, integer=True):
        draw = random.Random(seed)
        self.rows = [[draw.randint(100, 999) for _ in range(items)] for _ in range(dimensions)]
        self.costs = [sum(column) + draw.randint(0, 99) for column in zip(*self.rows, strict=True)]
        self.milp = Milp()
        for cost in self.costs:
            self.milp.variable(cost, integer=integer)
        for row in self.rows:
            self.milp.constrain(enumerate(row), low=sum(row) // 2)

    def cost_of(self, chosen):
        covered = all(sum(itertools.compress(row, chosen)) >= sum(row) // 2 for row in self.rows)
        return sum(itertools.compress(self.costs, chosen)) if covered else math.inf

    def optimum(self):
        return min(map(self.cost_of, itertools.product((0, 1), repeat=len(self.costs))))


@pytest.fixture(params=["thread", "process"])
def anywhere(request, monkeypatch):
    if request.param == "process":
        monkeypatch.setattr(highs_runs, "_AMPLE_BYTES", math.inf)


def test_the_optimum_is_that_of_enumeration(anywhere):
    problem = Knapsack(0)
    solution = problem.milp.minimise(Budget())
    assert (solution.status, solution.limit) == (Status.OPTIMAL, None)
    assert solution.cost == solution.lower_bound == pytest.approx(problem.optimum())


@pytest.mark.parametrize("work", [{"nodes": 1}, {"checks": 4}, {"mip_rel_gap": 0.2}], ids=str)
def test_a_search_that_stops_early_proves_no_more_than_is_true(anywhere, work):
    problem = Knapsack(1)
    solution = problem.milp.minimise(Budget(), **work)
    assert solution.status is Status.FEASIBLE
    assert solution.lower_bound < problem.optimum() <= round(solution.cost)
    assert problem.cost_of([round(value) for value in solution.values]) == round(solution.cost)


@pytest.mark.parametrize("work", [{"nodes": 20}, {"checks": 30}], ids=str)
def test_a_limit_on_work_stops_at_the_same_point_in_threads_and_in_a_process(work, monkeypatch):
    def solve(_=None):
        return Knapsack(2, items=30).milp.minimise(Budget(), **work)

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(solve, range(2))
    monkeypatch.setattr(highs_runs, "_AMPLE_BYTES", math.inf)
    assert first == second == solve()
    assert first.limit is Status.TIMEOUT


def test_a_linear_program_that_runs_out_of_iterations_has_no_bound():
    solution = Knapsack(3, items=40, dimensions=20, integer=False).milp.minimise(Budget(), iterations=1)
    assert (solution.status, solution.lower_bound) == (Status.TIMEOUT, None)


def test_no_time_proves_nothing(anywhere):
    solution = Knapsack(1).milp.minimise(Budget.start(0))
    assert (solution.status, solution.lower_bound) == (Status.TIMEOUT, None)


@pytest.mark.parametrize("seed", range(3))
def test_a_cutoff_below_the_optimum_proves_only_the_cutoff(seed):
    problem = Knapsack(seed, items=10)
    cutoff = problem.optimum() - 50
    solution = problem.milp.minimise(Budget(), objective_bound=cutoff)
    assert solution.status in (Status.UNSOLVABLE, Status.FEASIBLE)
    assert (solution.lower_bound or 0) <= cutoff


def test_what_lies_above_a_cutoff_is_not_proven(monkeypatch):
    """HiGHS answers so when a heuristic found a solution, and the cutoff pruned all else."""
    monkeypatch.setattr(milp, "run_job", lambda *_: highs.Outcome("kOptimal", [1.0] * 14, 90.0, 90.0))
    solution = Knapsack(0).milp.minimise(Budget(), objective_bound=50)
    assert (solution.status, solution.cost, solution.lower_bound) == (Status.FEASIBLE, 90, 50)


def test_what_a_process_reports_on_the_way_is_true(monkeypatch):
    """Any of its reports may be the last, when memory runs out."""
    problem, reports = Knapsack(1), []

    def run_here(job, _):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(highs._run_capped, job, 0, reports.append).result()
        return reports.pop()

    monkeypatch.setattr(highs, "_cap_memory", lambda _: None)
    monkeypatch.setattr(milp, "run_job", run_here)
    optimum = problem.milp.minimise(Budget()).cost
    solutions = [report for report in reports if report.values is not None]
    assert 0 < max(report.bound for report in reports) <= optimum + 1e-6
    assert solutions
    assert all(problem.cost_of(list(map(round, found.values))) == round(found.cost) for found in solutions)


def test_unsolvable_is_told_from_unbounded():
    impossible, endless = Milp(), Milp()
    impossible.constrain([(impossible.variable(), 2)], 1, 1)
    assert impossible.minimise(Budget()).status is Status.UNSOLVABLE
    endless.constrain([(endless.variable(-1, math.inf), 1), (endless.variable(0, math.inf), -1)], high=0)
    with pytest.raises(EngineError, match="Unbounded"):
        endless.minimise(Budget())


def test_a_program_without_variables_is_judged_by_its_constraints():
    program = Milp()
    assert program.minimise(Budget()).status is Status.OPTIMAL
    program.constrain([], low=1)
    assert program.minimise(Budget()).status is Status.UNSOLVABLE


def test_an_option_that_highs_refuses_is_an_error(anywhere):
    with pytest.raises(EngineError, match="refused the option no_such_option"):
        Knapsack(0).milp.minimise(Budget(), no_such_option=1)


def test_a_search_that_outgrows_its_process_ends_as_memout(monkeypatch):
    monkeypatch.setattr(Budget, "free_memory", lambda _: 50 * 2**20)
    solution = Knapsack(0, items=4000, dimensions=40).milp.minimise(Budget(), nodes=1)
    assert solution.limit is Status.MEMOUT


def test_a_search_in_a_thread_stops_when_memory_runs_low(monkeypatch):
    free = iter([2**40])
    monkeypatch.setattr(Budget, "free_memory", lambda _: next(free, 0))
    solution = Knapsack(0, items=200, dimensions=30).milp.minimise(Budget())
    assert solution.limit is Status.MEMOUT
    assert solution.status is not Status.OPTIMAL


def test_a_linear_program_can_be_changed_and_solved_again():
    program = new_highs()
    program.addCols(2, [1, 2], [0, 0], [4, 4], 0, [], [], [])
    for demand, cost in ((3, 3), (6, 8)):
        program.addRow(demand, math.inf, 2, [0, 1], [1, 1])
        assert run_highs(program, Budget())
        assert program.getInfo().objective_function_value == cost
    program.addRow(9, math.inf, 2, [0, 1], [1, 1])
    assert not run_highs(program, Budget())
    with pytest.raises(EngineError, match="refused the option threads"):
        new_highs(threads=-1)


def test_any_failure_under_the_cap_is_a_lack_of_memory(monkeypatch):
    def load(_):
        raise TypeError("addRows(): incompatible function arguments. Invoked with: <repr raised Error>")

    monkeypatch.setattr(highs, "_cap_memory", lambda _: None)
    monkeypatch.setattr(highs, "load", load)
    monkeypatch.setattr(milp, "run_job", lambda job, _: highs._run_capped(job, 0, print))
    assert Knapsack(1).milp.minimise(Budget()).status is Status.MEMOUT
