"""From a checked layout to a Result, and back."""

from typing import Any

from ..core.result import Result, Status
from .board import Board
from .geometry import Placement
from .rules import Layout, checked_layout


def layout_result(
    layout: Layout, engine: str, lower: int | None, search_seconds: float | None = None, **keys: Any
) -> Result:
    """The status follows from the proven bound alone."""
    cost = layout.cost
    return Result(
        instance=layout.board.name,
        domain="tiles",
        engine=engine,
        objective="cost",
        status=Status.FEASIBLE if lower is None else Status.OPTIMAL if lower == cost else Status.BOUNDED,
        value=cost,
        lower=lower,
        upper=cost,
        extras={
            "tiles": [
                {"row": row, "column": column, "tile": tile} for (row, column), tile in layout.placements
            ],
            "silver_taken": layout.silver_taken,
            "debts_paid": layout.debts_paid,
            "search_seconds": search_seconds,
        },
        **keys,
    )


def empty_result(
    board: Board, engine: str, status: Status, search_seconds: float | None = None, **keys: Any
) -> Result:
    extras = {"tiles": None, "silver_taken": None, "debts_paid": None, "search_seconds": search_seconds}
    return Result(
        instance=board.name,
        domain="tiles",
        engine=engine,
        objective="cost",
        status=status,
        extras=extras,
        **keys,
    )


def layout_of(board: Board, result: Result) -> Layout:
    return checked_layout(board, (Placement((at["row"], at["column"]), at["tile"]) for at in result.tiles))
