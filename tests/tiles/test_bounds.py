"""Every bound against brute force. The best layout is kept back, since it would hide a false bound."""

import math
import random
from functools import cache

import pytest
from hypothesis import given, settings

import planc
from planc.core.options import Options
from planc.planners.integer import milp
from planc.planners.runtime.budget import Budget
from planc.planners.steiner import prover
from planc.tiles import Board, milp_search, solving, steiner_search
from planc.tiles.bounds import Bounds, counting_bound, dearest_layout
from planc.tiles.hypergraph import plain_bound
from planc.tiles.local_search import LocalSearch
from planc.tiles.milp_search import close_bounds

from .support import TILES, board, brute_force, tiny_boards


@pytest.fixture(autouse=True)
def _little_work(monkeypatch):
    monkeypatch.setattr(prover, "_STEPS", 10)
    monkeypatch.setattr(steiner_search, "_ANNEALING_WORK", 6000)
    monkeypatch.setattr(steiner_search, "_SEARCH_WORK", 10**6)
    monkeypatch.setattr(steiner_search, "_ROUNDS", 2)


def optimum_of(problem):
    return math.inf if (cost := brute_force(problem)) is None else cost


class Watched(Bounds):
    """Takes in no layout, and acts as if one cost `pretended`."""

    pretended, cheapest_offer = math.inf, math.inf

    @property
    def upper(self):
        return self.pretended

    def offer(self, layout):
        self.cheapest_offer = min(self.cheapest_offer, layout.cost if layout else math.inf)


def assert_the_search_meets(problem, optimum, spare, engine="steiner"):
    bounds = Watched(0)
    bounds.pretended = optimum + spare
    steiner_search.SteinerSearch(problem, bounds, Options(engine=engine)).run()
    assert bounds.lower == bounds.cheapest_offer == optimum


@pytest.mark.slow_except("1")
@pytest.mark.parametrize("starts", [0, 1, 2])
def test_every_bound_holds_against_brute_force(starts):
    @settings(max_examples=20)
    @given(tiny_boards(starts).filter(lambda problem: problem.cells("G", "S")))
    def check(problem):
        optimum = optimum_of(problem)
        assert counting_bound(problem) <= optimum
        assert optimum == math.inf or optimum <= dearest_layout(problem)
        assert plain_bound(problem, Budget()) <= optimum
        assert_the_search_meets(problem, optimum, 1)
        assert_the_search_meets(problem, optimum, math.inf, "milp")
        result = planc.solve(problem, engine="steiner")
        assert (result.status, result.value) == (
            ("unsolvable", None) if optimum == math.inf else ("optimal", optimum)
        )

    check()


@cache
def middling_case(seed):
    """Too large for brute force, so the optimum is that of the integer program, a model of its own."""
    rng = random.Random(seed)
    cells = list(("O" * (seed % 3) + "GGSS###").ljust(25, "."))
    rng.shuffle(cells)
    grid = ["".join(cells[row : row + 5]) for row in range(0, 25, 5)]
    problem = Board(grid=grid, stock={tile: rng.choice((0, 1, 1, 2)) for tile in TILES})
    bounds = Bounds(0)
    close_bounds(problem, problem, bounds, Budget())
    return problem, bounds.upper


@pytest.mark.parametrize("seed", range(6))
def test_the_search_agrees_with_the_integer_program_on_a_tight_stock(seed):
    assert_the_search_meets(*middling_case(seed), 3)


def test_a_layout_may_use_up_the_whole_stock():
    problem = board("O.G", "F6")
    assert counting_bound(problem) == 17
    assert_the_search_meets(problem, 17, math.inf)


def test_two_corners_cannot_share_a_cell_in_place_of_a_junction():
    problem = board("#O#/G.G/#O#", "9966555AAAF")
    proving = prover.Prover(*without_prices(problem), 99, Budget())
    assert proving.bound < brute_force(problem)
    proving.search(99, 10**7)
    assert proving.bound == brute_force(problem)


def without_prices(problem):
    graph = steiner_search.hypergraph_of(problem)
    return graph, 0 * graph.stock


def test_silver_cells_cannot_all_be_first():
    """Each is too far from the next, so one gets a tile and nine pay their debt."""
    problem = board("S........." * 10, "3" * 99)
    assert 100 <= plain_bound(problem, Budget()) <= 6 + 9 * 15


def test_annealing_finds_the_published_optima():
    layouts = [LocalSearch(planc.load(f"tiles/0{n}"), 0).anneal(300_000, Budget()) for n in (2, 4)]
    assert [layout.cost for layout in layouts] == [36, 38]


def test_a_search_of_part_of_the_board_proves_nothing(monkeypatch):
    monkeypatch.setattr(milp_search, "_relax", lambda *_: {(1, 2)})
    problem, bounds = board("O.G/...", "3569AA", costs={"3": 30}), Bounds(0)
    close_bounds(problem, problem, bounds, Budget())
    assert bounds.lower == bounds.upper == brute_force(problem) < 30


@pytest.mark.parametrize("limit", [planc.Status.TIMEOUT, planc.Status.MEMOUT])
def test_a_program_stopped_by_a_limit_proves_only_its_own_bound(limit, monkeypatch):
    stopped = milp.MilpSolution(limit, lower_bound=20.00001, limit=limit)
    monkeypatch.setattr(milp.Milp, "minimise", lambda *_, **__: stopped)
    result = planc.solve("tiles/01", engine="milp")
    assert (result.status, result.lower) == ("bounded", 20)
    monkeypatch.setattr(solving, "greedy_layout", lambda *_: None)
    result = planc.solve("tiles/01", engine="milp")
    assert (result.status, result.lower, result.value) == (limit, 20, None)
