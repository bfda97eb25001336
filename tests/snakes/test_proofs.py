"""Each status and bound is claimed only where it holds."""

from fractions import Fraction

import pytest

import planc
from planc.snakes import Board, Die, paper_board


def test_a_game_too_long_for_nine_digits_is_only_bounded():
    traps, passing = 34, 1 - Fraction(3, 8)
    dice, restarts = [Die("step", [1], 3 / 8)], dict.fromkeys(range(2, traps + 2), "restart")
    result = planc.solve(Board(length=traps + 2, dice=dice, traps=restarts))
    exact = 1 + sum(passing**-k for k in range(1, traps + 1))  # the wait for a run of successes
    assert result.status == "bounded"
    assert result.lower < exact < result.upper and result.lower < result.value < result.upper


def test_a_game_too_long_for_any_digit_has_no_status():
    endless = Board(length=90, dice=[Die("step", [1], 0.5)], traps=dict.fromkeys(range(2, 90), "restart"))
    with pytest.raises(planc.LimitError):
        planc.solve(endless)


@pytest.mark.parametrize("pit", [False, True])
def test_a_gain_hidden_behind_very_many_free_throws_is_not_ruled_out(pit):
    """Two leaps win. So does one, after a free creep of 60 squares that succeeds once in 2^60 tries."""
    dice = [Die("leap", [100], 0), Die("creep", [-100, 1])]
    traps = dict.fromkeys(range(1, 61 if pit else 161), "bonus")
    board = Board(length=161, dice=dice, traps=traps, ladders={61: 161} if pit else {})
    result = planc.solve(board)
    assert result.lower <= 1 + 1e-9 and result.upper >= 1


def test_unsolvable_is_said_of_the_start_alone():
    dice = [Die("two", [2])]
    assert planc.solve(Board(length=5, dice=dice, overshoot="stay")).status == "optimal"
    assert planc.solve(Board(length=6, dice=dice, overshoot="stay")).status == "unsolvable"


@pytest.mark.parametrize(("limit", "status"), [({"time_limit": 1e-9}, "timeout"), ({}, "memout")])
def test_a_limit_proves_nothing(monkeypatch, limit, status):
    def exhausted(*_):
        raise MemoryError

    if not limit:
        monkeypatch.setattr("planc.planners.mdp.solver.check_memory", exhausted)
    result = planc.solve(paper_board("custom1"), **limit)
    assert (result.status, result.value, result.lower, result.upper) == (status, None, None, None)
