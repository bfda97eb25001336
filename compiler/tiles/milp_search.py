"""Closes a board's bounds with HiGHS.

The linear relaxation is usually within a few percent of the optimum, and most of the work is in finding a
layout as good. So the program is first solved on the few cells that the relaxation and the best layout use.
"""

import math
from contextlib import suppress
from dataclasses import replace

from ..core.result import Status
from ..errors import LimitError
from ..planners.integer.milp import MilpSolution
from ..planners.runtime.budget import Budget
from ..planners.runtime.exhaustion import memory_as_limit
from .board import BLOCKED, EMPTY, Board
from .bounds import Bounds
from .geometry import Cell
from .milp import TileProgram
from .rules import checked_layout

_ROUNDING_SLACK = 0.1  # costs are whole, so a bound is rounded up unless it is this close to the number below


def close_bounds(
    board: Board, region: Board, bounds: Bounds, budget: Budget, nodes: int | None = None
) -> Status:
    """`region` is the board, or a part of it that holds every layout that would beat the best.

    `nodes` limits each branch and bound. Returns the limit to blame if the bounds are still apart.
    """
    try:
        with memory_as_limit():
            promising = _relax(region, bounds, budget)
            if promising and not bounds.closed and (part := only(region, promising)) != region:
                with suppress(LimitError):  # a search of this part proves nothing
                    _improve(board, part, bounds, budget.capped(budget.remaining() / 2), nodes)
            if bounds.closed:
                return Status.TIMEOUT
            solution = _improve(board, region, bounds, budget, nodes)
    except LimitError as error:
        return error.status
    _learn(bounds, solution)
    return solution.limit or Status.TIMEOUT


def _relax(region: Board, bounds: Bounds, budget: Budget) -> set[Cell]:
    program = TileProgram(region, budget, integer=False)
    solution = program.milp.minimise(budget)
    _learn(bounds, solution)
    if solution.status is not Status.OPTIMAL or solution.values is None:
        return set()
    return program.cells_in_use(solution.values) | set(bounds.best.tiles if bounds.best else ())


def _improve(board: Board, part: Board, bounds: Bounds, budget: Budget, nodes: int | None) -> MilpSolution:
    """Looks for a cheaper layout in a part of the board."""
    program = TileProgram(part, budget)
    solution = program.milp.minimise(budget, nodes=nodes, objective_bound=bounds.upper - 0.5)
    if solution.values is not None:
        bounds.offer(checked_layout(board, program.placements(solution.values)))
    return solution


def _learn(bounds: Bounds, solution: MilpSolution) -> None:
    if solution.status is Status.UNSOLVABLE:
        bounds.prove(math.inf)
    elif solution.lower_bound is not None:
        bounds.prove(solution.lower_bound - _ROUNDING_SLACK)


def only(board: Board, cells: set[Cell]) -> Board:
    """The board with every other empty cell blocked."""
    grid = [
        "".join(
            BLOCKED if symbol == EMPTY and (row, column) not in cells else symbol
            for column, symbol in enumerate(text, 1)
        )
        for row, text in enumerate(board.grid, 1)
    ]
    return replace(board, grid=grid)
