"""What is proven about a board's optimum so far."""

import math

from ..planners.runtime import bounds
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import SIDE_NAMES, Cell, beside
from .rules import Layout


class Bounds(bounds.Bounds[Layout]):
    """Costs are whole numbers, so a bound is rounded up."""

    def prove(self, bound: float) -> None:
        super().prove(bound if math.isinf(bound) else math.ceil(bound))


def counting_bound(board: Board) -> float:
    """The cheapest tiles, as few as could reach the gold, and the debts of silver that is out of reach."""
    gold, starts = board.cells(GOLD), board.cells(START)
    tiles_to: dict[Cell, int] = dict.fromkeys(starts, 0) | dict.fromkeys(board.first_cells, 1)
    queue = list(tiles_to)
    for cell in queue:
        for side in SIDE_NAMES:
            if (onto := beside(cell, side)) not in tiles_to and board.symbols.get(onto, BLOCKED) != BLOCKED:
                tiles_to[onto] = tiles_to[cell] + 1
                queue.append(onto)
    if any(cell not in tiles_to for cell in gold):
        return math.inf
    needed = max([len(gold), *(tiles_to[cell] for cell in gold)])
    if needed > len(board.stock_costs):
        return math.inf
    return sum(board.stock_costs[:needed]) + board.debt * sum(
        cell not in tiles_to for cell in board.cells(SILVER)
    )


def dearest_layout(board: Board) -> int:
    """No layout costs more, and no sequence of actions in either encoding."""
    return sum(board.stock_costs[::-1][: len(board.free_cells)]) + board.debt * len(board.cells(SILVER))


def hypergraph_bytes(board: Board) -> int:
    """The memory for the Steiner engine's model of the board, and its first bound."""
    return len(board.symbols) * (3600 + len(board.cells(GOLD, SILVER)))
