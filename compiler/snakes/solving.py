"""The best die for each square, and the turns to expect from there."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..core.policy import Policy
from ..core.result import Result, Status
from ..errors import InputError, LimitError
from ..planners.runtime.budget import Budget
from ..planners.runtime.exhaustion import memory_as_limit
from .board import Board

EXACT = 1e-9  # a relative error above this is reported as bounds


class DicePolicy(Policy[Board], dict[int, int | None]):
    """As a dict, each square's die; None where none may finish."""


def solve_board(board: Board, budget: Budget) -> Result:
    from ..planners.mdp import PrecisionError, solve
    from .model import best_dice, board_mdp, fewest_turns

    keys: dict[str, Any] = {"instance": board.name, "domain": "snakes", "engine": "exact"}
    try:
        with memory_as_limit():
            solution = solve(board_mdp(board, budget), method="policy", budget=budget)
            lower = fewest_turns(board, solution, budget)
    except PrecisionError as error:
        raise LimitError(f"{board.name}: {error}") from None
    except LimitError as error:
        return Result(**keys, status=error.status, objective="cost")
    turns = {square: solution.value(square) for square in board.squares}
    policy = DicePolicy(board)
    policy.update(best_dice(board, solution))
    keys |= {"policy": policy, "extras": {"turns": tuple(turns.values()), "dice": tuple(policy.values())}}
    value = turns[board.start]
    if value == math.inf:
        return Result(**keys, status=Status.UNSOLVABLE, objective="cost")
    status, upper = Status.BOUNDED, value + solution.error
    if max(value - lower, solution.error) <= EXACT * value:
        status, lower, upper = Status.OPTIMAL, value, value
    return Result(**keys, status=status, objective="cost", value=value, lower=lower, upper=upper)


def game_lengths(board: Board, result: Result) -> Sequence[float]:
    """The expected turns of the result's dice from each square, if free throws counted as turns too."""
    from ..planners.mdp import PrecisionError, evaluate
    from .model import board_mdp

    traps = {square: trap for square, trap in board.traps.items() if trap != "bonus"}
    if len(traps) == len(board.traps):
        return tuple(result.turns)
    dice = {square: die or 1 for square, die in zip(board.squares, result.dice, strict=True)}
    try:
        values = evaluate(board_mdp(replace(board, traps=traps), Budget()), dice)
    except PrecisionError:
        raise InputError(
            "expected games short enough to simulate, found too many free throws to count"
        ) from None
    return tuple(map(values.value, board.squares))
