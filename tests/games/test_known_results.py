"""Published figures."""

from functools import reduce
from operator import xor

import pytest

import planc
from planc.games import connect_four, nim, sliding_puzzle, tic_tac_toe

# Value (Tromp), plies (Steininger) and reachable positions (Tromp; Boeck).
BOARDS = {(4, 4): (0, 16, 161_029), (4, 5): (0, 20, 1_706_255), (5, 4): (0, 20, 3_945_711)}

# From Pascal Pons's 7x6 test set L3_R1: 0 for a draw, else plus or minus (22 - the winner's stones).
ENDGAMES = {
    "2252576253462244111563365343671351441": -1,
    "7422341735647741166133573473242566": 1,
    "71255763773133525731261364622167124446454": 0,
    "52677675164321472411331752454": 0,
    "67152117737262713366376314254": 6,
    "2762751722231276466633475674533": 5,
    "3642756176227637211322113551637574556": 2,
}


@pytest.mark.slow_except("size0")
@pytest.mark.parametrize("size", BOARDS)
def test_connect_four_boards(size):
    result = planc.solve(connect_four(*size))
    assert (result.value, result.plies, result.positions) == BOARDS[size]


@pytest.mark.parametrize("moves", ENDGAMES)
def test_endgames_on_the_full_board(moves):
    result = planc.solve(connect_four().after(moves))
    assert result.value * (22 - (len(moves) + result.plies + 1) // 2) == ENDGAMES[moves]


def test_lists_solve_an_endgame_on_the_full_board():
    result = planc.solve(connect_four().after("2252576253462244111563365343671351441"), engine="lists")
    assert (result.value, result.plies) == (-1, 4)


def test_tic_tac_toe_is_a_draw_and_only_the_centre_answers_a_corner():
    result = planc.solve(tic_tac_toe())
    assert (result.value, result.plies, result.positions) == (0, 9, 5478)
    assert planc.solve(tic_tac_toe().after("1")).best_moves == [5]


def test_nim_is_lost_exactly_when_the_heaps_xor_to_zero():
    game = nim([3, 5, 7, 9])
    solution = planc.solve(game).policy
    for position in (game.position, *game.successors(game.position).values()):
        assert solution.verdict(position).wins(game.mover(position.state)) == bool(
            reduce(xor, position.values)
        )


def test_the_hardest_five_puzzle_takes_21_moves_and_its_plan_solves_it():
    game = sliding_puzzle(3, 2, [4, 5, 0, 1, 2, 3])
    result = planc.solve(game)
    assert (result.value, result.plies, result.positions) == (1, 21, 360)
    assert game.after(result.plan).position.values == (1, 2, 3, 4, 5, ".")


@pytest.mark.parametrize("size", [(2, 2), (3, 2), (2, 3), (4, 2)])
def test_the_default_puzzle_is_solvable(size):
    assert planc.solve(sliding_puzzle(*size)).value == 1
