"""The compact encoding: one cursor lays paths, each from a junction to a gold or silver cell.

It loses no optimum. Costs are not negative, so some optimal layout is spanned by a forest whose leaves are
all gold or silver, and such a forest splits into paths of that kind.
"""

from functools import partial
from itertools import pairwise, permutations

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import OPEN_SIDES, OPPOSITE, SIDE_NAMES, START_TILE, Cell, in_words
from .replay import Replay
from .rules import require

_PLENTY = "plenty"  # the count of a tile that cannot run out
_FINISH = "finish"  # follows the last silver cell in the order of settling
_ONWARD_TYPES = ("tile", "cell", "side", "side", "cell", "side", "count", "count")


def encode(board: Board) -> PddlTask:
    counts = {tile: _count_name(board, tile, 0) for tile in board.stock}
    highest = max((board.stock[tile] for tile in counts if counts[tile] != _PLENTY), default=0)
    silver = [*map(_cell_name, board.cells(SILVER)), _FINISH]
    problem = render(
        "tiles/compact-problem.pddl.j2",
        board=board,
        name=_cell_name,
        tiles=_tile_names(board),
        start_tile=START_TILE,
        open_sides=OPEN_SIDES,
        side_names=SIDE_NAMES,
        opposite=OPPOSITE,
        counts=counts,
        highest=highest,
        plenty=_PLENTY,
        starts=board.cells(START),
        gold=board.cells(GOLD),
        targets=board.cells(GOLD, SILVER),
        first_silver=silver[0],
        silver_order=list(pairwise(silver)),
        turns={tile: list(permutations(OPEN_SIDES[tile], 2)) for tile in board.stock},
    )
    return PddlTask(render("tiles/compact-domain.pddl.j2"), problem)


def _cell_name(cell: Cell) -> str:
    return f"r{cell[0]}c{cell[1]}"


def _tile_names(board: Board) -> dict[str, str]:
    return {tile: f"tile-{tile.lower()}" for tile in sorted({*board.stock, START_TILE})}


def _count_name(board: Board, tile: str, used: int) -> str:
    stock = board.stock.get(tile, 0)
    return _PLENTY if stock >= len(board.free_cells) else f"n{stock - used}"


class CompactReplay(Replay):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.cursor: tuple[Cell, int] | None = None
        self.junctions = set(board.cells(START))
        self.unsettled: list[Cell | None] = [None, *reversed(board.cells(SILVER))]  # the next comes last
        self.settling = False
        cells = {_cell_name(cell): cell for cell, symbol in board.symbols.items() if symbol != BLOCKED}
        counts = [_PLENTY, *(f"n{count}" for count in range(len(board.free_cells)))]
        self.objects = {
            "cell": cells,
            "cell or finish": {**cells, _FINISH: None},
            "tile": {name: tile for tile, name in _tile_names(board).items()},
            "side": {name: side for side, name in SIDE_NAMES.items()},
            "count": {name: name for name in counts},
        }
        self.actions = {
            "lay-first": (self._lay_first, ("tile", "cell", "count", "count")),
            "begin-path": (self._begin_path, ("tile", "cell", "side", "cell", "side")),
            "lay-link": (partial(self._lay_onward, False), _ONWARD_TYPES),
            "lay-junction": (partial(self._lay_onward, True), _ONWARD_TYPES),
            "end-path": (self._end_path, ("tile", "cell", "side", "count", "count")),
            "stop-laying": (self._stop_laying, ("cell or finish",)),
            "take-silver": (partial(self._settle, True), ("cell", "cell or finish")),
            "pay-debt": (partial(self._settle, False), ("cell", "cell or finish")),
        }

    def settled(self) -> bool:
        return self.settling and self.unsettled == [None]

    def _lay_first(self, tile: str, cell: Cell, before: str, after: str) -> None:
        self._require_idle()
        require(not self.layout.tiles, "the board already has a tile")
        require(cell in self.board.first_cells, f"the first tile may not go at {in_words(cell)}")
        self._lay(tile, cell, before, after)
        self.junctions.add(cell)

    def _begin_path(self, tile: str, cell: Cell, side: int, onto: Cell, entry: int) -> None:
        self._require_idle()
        is_there = cell in self.junctions and self.layout.tiles[cell] == tile
        require(is_there, f"{in_words(cell)} has no junction of tile {tile}")
        self._leave(cell, side, onto, entry)

    def _lay_onward(
        self,
        junction: bool,
        tile: str,
        cell: Cell,
        entry: int,
        side: int,
        onto: Cell,
        next_entry: int,
        *counts: str,
    ) -> None:
        self._enter(tile, cell, entry, *counts)
        require(
            junction == (len(OPEN_SIDES[tile]) > 2), f"tile {tile} is {'no' if junction else 'a'} junction"
        )
        require(side != entry, "a path cannot leave by the side it came in")
        self._leave(cell, side, onto, next_entry)
        if junction:
            self.junctions.add(cell)

    def _end_path(self, tile: str, cell: Cell, entry: int, *counts: str) -> None:
        self._enter(tile, cell, entry, *counts)
        require(self.board.symbols[cell] in (GOLD, SILVER), "a path ends only on gold or silver")
        self.cursor = None

    def _stop_laying(self, first: Cell | None) -> None:
        self._require_idle()
        require(first == self.unsettled[-1], "silver is settled in reading order")
        self.settling = True

    def _settle(self, taken: bool, cell: Cell, following: Cell | None) -> None:
        require(self.settling, "debts are settled after stop-laying")
        require([following, cell] == self.unsettled[-2:], "silver is settled in reading order")
        require(taken == (cell in self.layout.tiles), f"{in_words(cell)} has {'no' if taken else 'a'} tile")
        self.unsettled.pop()
        self.debts_charged += not taken

    def _require_idle(self) -> None:
        require(self.cursor is None, "the path being laid has not ended")
        require(not self.settling, "laying has stopped")

    def _enter(self, tile: str, cell: Cell, entry: int, before: str, after: str) -> None:
        require(
            self.cursor == (cell, entry), f"no path enters {in_words(cell)} by its {SIDE_NAMES[entry]} side"
        )
        require(entry in OPEN_SIDES[tile], f"the {SIDE_NAMES[entry]} side of tile {tile} is closed")
        self._lay(tile, cell, before, after)

    def _lay(self, tile: str, cell: Cell, before: str, after: str) -> None:
        self.layout.place(cell, tile)
        used = self.layout.used[tile]
        counts = _count_name(self.board, tile, used - 1), _count_name(self.board, tile, used)
        require((before, after) == counts, f"the stock of tile {tile} goes from {counts[0]} to {counts[1]}")

    def _leave(self, cell: Cell, side: int, onto: Cell, entry: int) -> None:
        tile = self.layout.tiles[cell]
        require(side in OPEN_SIDES[tile], f"the {SIDE_NAMES[side]} side of tile {tile} is closed")
        is_open = self.board.exits[cell].get(side) == onto and onto not in self.layout.tiles
        require(is_open, f"{in_words(onto)} is no empty cell behind that side")
        require(entry == OPPOSITE[side], f"the path enters by the {SIDE_NAMES[OPPOSITE[side]]} side")
        self.cursor = onto, entry
