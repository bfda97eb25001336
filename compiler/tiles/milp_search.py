"""Closes a board's bounds with HiGHS.

The linear relaxation is usually within a few percent of the optimum, and most of the work is in finding a
layout as good. So the program is first solved on the few cells that the relaxation and the best layout use.
"""

import math
from contextlib import suppress
from dataclasses import replace

from ..core.result import Status
from ..planners.budget import Budget
from .board import BLOCKED, EMPTY, Board
from .bounds import Bounds
from .geometry import Cell
from .milp import TileProgram
from .rules import checked_layout

_ROUNDING_SLACK = 0.1  # costs are whole, so a bound is rounded up unless it is this close to the number below


def close_bounds(board: Board, bounds: Bounds, budget: Budget) -> Status:
    """Returns the limit to blame if the bounds are still apart."""
    try:
        promising = _relax(board, bounds, budget)
        if promising and not bounds.closed and (part := _only(board, promising)) != board:
            with suppress(TimeoutError):
                _improve(board, part, bounds, budget.capped(budget.remaining() / 2))
        return Status.TIMEOUT if bounds.closed else _improve(board, board, bounds, budget)
    except TimeoutError:
        return Status.TIMEOUT
    except MemoryError:
        return Status.MEMOUT


def _relax(board: Board, bounds: Bounds, budget: Budget) -> set[Cell]:
    program = TileProgram(board, budget, integer=False)
    solution = program.milp.minimise(budget)
    if solution.status is Status.UNSOLVABLE:
        bounds.lower = math.inf
    if solution.status is not Status.OPTIMAL or solution.values is None:
        return set()
    _raise_lower(bounds, solution.cost)
    return program.cells_in_use(solution.values) | set(bounds.best.tiles if bounds.best else ())


def _improve(board: Board, part: Board, bounds: Bounds, budget: Budget) -> Status:
    """Looks for a cheaper layout in a part of the board. Only a search of the whole proves anything."""
    program = TileProgram(part, budget)
    solution = program.milp.minimise(budget, objective_bound=bounds.upper - 0.5)
    if solution.values is not None:
        bounds.offer(checked_layout(board, program.placements(solution.values)))
    if part is board and solution.status is Status.UNSOLVABLE:
        bounds.lower = bounds.upper
    elif part is board:
        _raise_lower(bounds, solution.lower_bound)
    return Status.MEMOUT if solution.status is Status.MEMOUT else Status.TIMEOUT


def _raise_lower(bounds: Bounds, bound: float | None) -> None:
    if bound is not None:
        bounds.lower = max(bounds.lower, min(math.ceil(bound - _ROUNDING_SLACK), bounds.upper))


def _only(board: Board, cells: set[Cell]) -> Board:
    """The board with every other empty cell blocked."""
    grid = [
        "".join(
            BLOCKED if symbol == EMPTY and (row, column) not in cells else symbol
            for column, symbol in enumerate(text, 1)
        )
        for row, text in enumerate(board.grid, 1)
    ]
    return replace(board, grid=grid)
