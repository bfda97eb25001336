"""The 15-square game against published figures, and against its rules written out a second time."""

import math
import random
import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.snakes import compare_strategies, markovDecision, paper_board, simulate_squares

from .known import KNOWN

SLOW, FAST = [*range(1, 11), 15], [1, 2, 3, 11, 12, 13, 14, 15]
layouts = st.lists(st.integers(0, 4), min_size=14, max_size=14).map(lambda codes: [*codes, 0])


def throw(layout, circle, square, die):
    """Equally likely (next square, turns)."""
    lanes = [SLOW, FAST] if square == 3 else [FAST if square > 10 else SLOW]
    for lane in lanes:
        for roll in range(die + 1):
            landed = (lane + ([1, 2] if circle else [15, 15]))[lane.index(square) + roll]
            back = {11: 1, 12: 2, 13: 3}.get(landed, max(1, landed - 3))
            for triggered in (die > 1, die > 2):
                code = layout[landed - 1] * triggered
                for anywhere in range(1, 16):
                    yield (landed, 1, back, landed, anywhere)[code], 1 + (code == 3)


def naive_turns(layout, circle, dice):
    moves, costs = np.zeros((len(dice), 14, 15)), np.zeros((len(dice), 14))
    for k, die in enumerate(dice):
        for square in range(1, 15):
            ends, turns = np.array(list(throw(layout, circle, square, die))).T
            moves[k, square - 1], costs[k, square - 1] = (
                np.bincount(ends - 1, minlength=15) / len(ends),
                turns.mean(),
            )
    return moves[:, :, :14], costs


@pytest.mark.parametrize(("name", "circle"), KNOWN)
def test_published_turns_and_dice(name, circle):
    turns, dice = KNOWN[name, circle]
    result = planc.solve(paper_board(name, circle))
    assert result.turns == pytest.approx([float(word) for word in turns.split()], abs=1e-6)
    assert "".join(map(str, result.dice)) == dice
    assert (result.status, result.objective, result.value) == ("optimal", "cost", result.turns[0])


@settings(max_examples=25)
@given(layouts, st.booleans())
def test_any_layout_meets_the_bellman_equations(layout, circle):
    turns, dice = markovDecision(np.array(layout, dtype=float), circle)
    moves, costs = naive_turns(layout, circle, (1, 2, 3))
    by_die = costs + moves @ turns
    assert by_die.min(axis=0) == pytest.approx(turns, abs=1e-9)
    assert by_die[dice - 1, range(14)] == pytest.approx(turns, abs=1e-9)


@settings(max_examples=8)
@given(layouts, st.booleans())
def test_strategies_are_evaluated_exactly(layout, circle):
    strategies = compare_strategies(paper_board(layout, circle))
    for name, dice in (("secure", [1]), ("normal", [2]), ("random", [1, 2, 3])):
        moves, costs = naive_turns(layout, circle, dice)
        assert strategies[name] == pytest.approx(np.linalg.solve(np.eye(14) - moves.mean(0), costs.mean(0)))
    for turns in strategies.values():
        assert min(np.subtract(turns, strategies["optimal"])) > -1e-9


@pytest.mark.parametrize("name", ["restart", "penalty"])
def test_the_risky_die_never_finishes(name):
    assert compare_strategies(paper_board(name))["risky"][0] == math.inf


def test_greedy_looks_one_throw_ahead():
    """With no traps and no circle, the longest die brings the goal nearest, and is optimal too."""
    strategies = compare_strategies(paper_board("ordinary"))
    assert strategies["greedy"] == pytest.approx(strategies["risky"])
    assert compare_strategies(paper_board("restart"))["greedy"][0] == pytest.approx(17)


def test_games_played_by_the_written_rules():
    layout, chance = [0, 4, 1, 4, 2, 0, 3, 0, 1, 0, 3, 2, 1, 4, 0], random.Random(0)
    turns, dice = markovDecision(layout, True)
    throws = {square: list(throw(layout, True, square, dice[square - 1])) for square in range(1, 15)}

    def game(square=1, total=0):
        while square != 15:
            square, taken = chance.choice(throws[square])
            total += int(taken)
        return total

    games = [game() for _ in range(20_000)]
    assert statistics.mean(games) == pytest.approx(turns[0], abs=4 * statistics.stdev(games) / 20_000**0.5)


@pytest.mark.parametrize("circle", [False, True])
def test_the_simulator_agrees_on_every_square(circle):
    board = paper_board("custom2", circle)
    for games, turns in zip(simulate_squares(board, episodes=10_000), planc.solve(board).turns, strict=True):
        assert games.mean == pytest.approx(turns, abs=4 * games.stderr)
