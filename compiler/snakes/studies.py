"""The paper's two studies: simulation against theory, and the optimum against simpler strategies."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.result import Result
from ..core.simulation import Simulation, check_episodes
from ..planners.runtime.budget import Budget
from .board import Board
from .solving import game_lengths, solve_board

Strategies = Mapping[str, Sequence[float] | None]
Simulations = Sequence[Simulation | None]


def compare_strategies(board: Board, result: Result | None = None) -> Strategies:
    """Exact expected turns from each square: optimal, with each die alone, random and greedy.

    They are infinite where a strategy may never finish, and None where double precision cannot hold them.
    """
    from ..planners.mdp import PrecisionError, evaluate
    from .model import board_mdp, greedy_dice

    numbers = range(1, len(board.dice) + 1)
    mdp = board_mdp(board, Budget())
    choices: dict[str, Sequence[Any]] = {
        "secure" if die.name == "security" else die.name: [number] * len(board.squares)
        for number, die in zip(numbers, board.dice, strict=True)
    }
    choices["random"] = [dict.fromkeys(numbers, 1 / len(numbers))] * len(board.squares)
    choices["greedy"] = greedy_dice(board, mdp)
    strategies = {"optimal": (result or solve_board(board, Budget())).turns}
    for name, choice in choices.items():
        try:
            values = evaluate(mdp, dict(zip(board.squares, choice, strict=True)))
            strategies[name] = tuple(map(values.value, board.squares))
        except PrecisionError:
            strategies[name] = None
    return strategies


def simulate_squares(
    board: Board, result: Result | None = None, *, episodes: int, seed: int = 0
) -> Simulations:
    """That many optimal games from each square; None for a square from which they may never finish."""
    from .simulator import Simulator, check_effort

    episodes = check_episodes(episodes)
    result = result or solve_board(board, Budget())
    check_effort(game_lengths(board, result), episodes)
    simulator = Simulator(board, result.dice, seed)
    return [
        Simulation.of(board.name, "builtin", simulator.play(square, episodes)) if turns < math.inf else None
        for square, turns in zip(board.squares, result.turns, strict=True)
    ]
