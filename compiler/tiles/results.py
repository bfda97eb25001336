"""From a checked layout to a Result, and back."""

from dataclasses import replace
from typing import Any

from ..core.result import Result, Status
from .board import Board
from .geometry import Placement
from .rules import Layout, checked_layout


def layout_result(layout: Layout, engine: str, lower: int | None, **keys: Any) -> Result:
    """The status follows from the proven bound alone."""
    cost = layout.cost
    status = Status.FEASIBLE if lower is None else Status.OPTIMAL if lower == cost else Status.BOUNDED
    result = empty_result(layout.board, engine, status, value=cost, lower=lower, upper=cost, **keys)
    tiles = [{"row": row, "column": column, "tile": tile} for (row, column), tile in layout.placements]
    found = {"tiles": tiles, "silver_taken": layout.silver_taken, "debts_paid": layout.debts_paid}
    return replace(result, extras={**result.extras, **found})


def empty_result(
    board: Board, engine: str, status: Status, search_seconds: float | None = None, **keys: Any
) -> Result:
    extras = {"tiles": None, "silver_taken": None, "debts_paid": None, "search_seconds": search_seconds}
    keys |= {"status": status, "extras": extras}
    return Result(instance=board.name, domain="tiles", engine=engine, objective="cost", **keys)


def layout_of(board: Board, result: Result) -> Layout:
    return checked_layout(board, (Placement((at["row"], at["column"]), at["tile"]) for at in result.tiles))
