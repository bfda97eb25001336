"""Every engine and encoding against published values, brute force and each other."""

from pathlib import Path

import pytest
from hypothesis import given, settings

import planc
from planc.planners.runtime.budget import Budget
from planc.tiles.bounds import Bounds, counting_bound
from planc.tiles.greedy import greedy_layout
from planc.tiles.milp_search import close_bounds

from .support import PUBLISHED_OPTIMA, board, brute_force, generated, tiny_boards

WAYS = ({"encoding": "compact"}, {"encoding": "literal"}, {"engine": "milp"}, {"engine": "steiner"})
EXAMPLES = Path(__file__).parents[2] / "examples"


def assert_all_ways_give(problem, optimum):
    for way in WAYS:
        result = planc.solve(problem, **way)
        assert (result.status, result.value) == ("unsolvable" if optimum is None else "optimal", optimum), way


@pytest.mark.slow_except("tiles/01", "tiles/03")
@pytest.mark.parametrize("name", PUBLISHED_OPTIMA)
def test_published_boards(name):
    by_planner, by_milp = planc.solve(name), planc.solve(name, engine="milp")
    assert (by_planner.engine, by_milp.engine) == ("fast-downward", "milp")
    assert by_planner.status == by_milp.status == "optimal"
    assert by_planner.value == by_planner.pddl_cost == by_milp.value == PUBLISHED_OPTIMA[name]
    assert by_planner.expanded <= 2000


@pytest.mark.slow_except("6x6")
@pytest.mark.parametrize(("size", "optimum"), [("6x6", 46), ("8x8", 71), ("12x12", 109)])
def test_random_boards_solved_by_an_independent_integer_program(size, optimum):
    result = planc.solve(EXAMPLES / f"tiles-{size}.toml")
    assert (result.engine, result.status, result.value) == ("milp", "optimal", optimum)


@pytest.mark.slow_except("24-66")
@pytest.mark.parametrize(("side", "optimum"), [(16, 90), (20, 130), (24, 66), (32, 147), (40, 119)])
def test_large_boards_have_the_optima_that_the_integer_program_of_0_1_0_proved(side, optimum):
    result = planc.solve(generated(side, 3, 3))
    assert (result.engine, result.status, result.value) == ("steiner", "optimal", optimum)


@pytest.mark.slow
@pytest.mark.parametrize("starts", [0, 1, 2])
def test_both_encodings_all_engines_and_brute_force_agree(starts):
    @settings(max_examples=8)
    @given(tiny_boards(starts))
    def check(problem):
        assert_all_ways_give(problem, brute_force(problem))

    check()


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        pytest.param(board("..", "3"), 0, id="empty goal"),
        pytest.param(board("#", ""), 0, id="all blocked"),
        pytest.param(board("O", ""), 0, id="only a start"),
        pytest.param(board("SS", "F", debt=4), 8, id="laying nothing is best"),
        pytest.param(board("S..SS", "56", debt=9), 13, id="the first tile is on later silver"),
        pytest.param(board("G", "F"), 15, id="the first tile is paid for"),
        pytest.param(board("OG#GO", "56"), 4, id="starts need not be joined"),
        pytest.param(board("O.G", "F6"), 17, id="a junction serves as a straight"),
        pytest.param(board("#G#/G.G/#O#", "F569"), 21, id="one junction begins two paths"),
        pytest.param(board("O..G", "3" * 50), 18, id="stock that cannot run out"),
        pytest.param(board("O.G/..S", "3356C9", costs=dict.fromkeys("3569C", 0)), 0, id="free tiles"),
        pytest.param(board("O#G", "333"), None, id="walled off"),
        pytest.param(board("O.G", "CC5"), None, id="wrong shapes"),
    ],
)
def test_corner_cases(problem, optimum):
    assert brute_force(problem) == optimum
    assert_all_ways_give(problem, optimum)


@settings(max_examples=60)
@given(tiny_boards())
def test_the_program_alone_is_exact(problem):
    bounds, optimum = Bounds(0), brute_force(problem)
    close_bounds(problem, problem, bounds, Budget())
    assert bounds.lower == bounds.upper == (float("inf") if optimum is None else optimum)


@settings(max_examples=100)
@given(tiny_boards())
def test_quick_bounds_enclose_the_optimum(problem):
    optimum, layout = brute_force(problem), greedy_layout(problem, Budget(), 0)
    if optimum is None:
        assert layout is None
    else:
        assert counting_bound(problem) <= optimum <= (layout.cost if layout else optimum)


def test_a_huge_debt_does_not_hide_small_costs():
    problem = planc.load("tiles/01")
    dear = planc.tiles.Board(grid=problem.grid, stock=problem.stock, debt=10**6)
    all_gold = planc.tiles.Board(grid=[row.replace("S", "G") for row in problem.grid], stock=problem.stock)
    assert planc.solve(dear, engine="milp").value == planc.solve(all_gold).value
