"""The best die for each square, and the turns to expect from there."""

import math
from typing import Any

from ..core.result import Result, Status
from ..errors import LimitError
from ..planners.budget import Budget
from .board import Board

EXACT = 1e-9  # a relative error above this is reported as bounds


def solve_board(board: Board, budget: Budget) -> Result:
    from ..planners.mdp import PrecisionError, solve
    from .model import best_die, board_mdp

    keys: dict[str, Any] = {"instance": board.name, "domain": "snakes", "engine": "exact"}
    try:
        solution = solve(board_mdp(board, budget), method="policy", budget=budget)
    except PrecisionError as error:
        raise LimitError(f"{board.name}: {error}") from None
    except (LimitError, MemoryError) as error:
        status = Status.MEMOUT if isinstance(error, MemoryError) else Status.TIMEOUT
        return Result(**keys, status=status, objective="cost")
    turns = {square: solution.value(square) for square in board.squares}
    policy = {square: best_die(solution, square) if turns[square] < math.inf else None for square in turns}
    keys |= {"policy": policy, "extras": {"turns": tuple(turns.values()), "dice": tuple(policy.values())}}
    value = turns[board.start]
    if value == math.inf:
        return Result(**keys, status=Status.UNSOLVABLE, objective="cost")
    doubt = solution.error if solution.error > EXACT * value else 0
    status = Status.BOUNDED if doubt else Status.OPTIMAL
    return Result(
        **keys, status=status, objective="cost", value=value, lower=value - doubt, upper=value + doubt
    )
