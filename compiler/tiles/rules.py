"""The rule checker. It knows no encoding and no engine, and every answer is replayed through it."""

from collections import Counter
from collections.abc import Iterable

from ..errors import EngineError
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import OPEN_SIDES, OPPOSITE, START_TILE, Cell, Placement, beside, in_words


class Layout:
    """The tiles on a board, placed one legal move at a time."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.tiles = dict.fromkeys(board.cells(START), START_TILE)
        self.placements: list[Placement] = []
        self.used: Counter[str] = Counter()

    def place(self, cell: Cell, tile: str) -> None:
        where = in_words(cell)
        self._require(cell in self.board.symbols, f"{where} is off the board")
        self._require(self.board.symbols[cell] != BLOCKED, f"{where} is blocked")
        self._require(cell not in self.tiles, f"{where} already has a tile")
        self._require(self.used[tile] < self.board.stock.get(tile, 0), f"no tile {tile} is left")
        self._require(not self.tiles or self._joins(cell, tile), f"tile {tile} at {where} meets no open side")
        self.tiles[cell] = tile
        self.used[tile] += 1
        self.placements.append(Placement(cell, tile))

    def require_all_gold(self) -> None:
        for cell in self.board.cells(GOLD):
            self._require(cell in self.tiles, f"the gold at {in_words(cell)} has no tile")

    @property
    def silver_taken(self) -> int:
        return sum(cell in self.tiles for cell in self.board.cells(SILVER))

    @property
    def debts_paid(self) -> int:
        return len(self.board.cells(SILVER)) - self.silver_taken

    @property
    def tile_cost(self) -> int:
        return sum(self.board.costs[tile] * count for tile, count in self.used.items())

    @property
    def cost(self) -> int:
        return self.tile_cost + self.board.debt * self.debts_paid

    def _require(self, holds: object, otherwise: str) -> None:
        if not holds:
            raise EngineError(f"{self.board.name}: the layout found breaks the rules: {otherwise}")

    def _joins(self, cell: Cell, tile: str) -> bool:
        return any(
            OPPOSITE[side] in OPEN_SIDES[self.tiles[beside(cell, side)]]
            for side in OPEN_SIDES[tile]
            if beside(cell, side) in self.tiles
        )


def checked_layout(board: Board, placements: Iterable[Placement]) -> Layout:
    """An engine's answer, replayed in its order."""
    layout = Layout(board)
    for cell, tile in placements:
        layout.place(cell, tile)
    layout.require_all_gold()
    return layout
