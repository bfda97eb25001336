"""The literal encoding: the model that Carini and Monteleone describe, under their names."""

from functools import partial

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import DOWN, LEFT, OPEN_SIDES, OPPOSITE, RIGHT, TILES, UP, Cell, beside, in_words
from .replay import Replay
from .rules import require

OPEN_PREDICATES = {RIGHT: "open_right", LEFT: "open_left", DOWN: "open_below", UP: "open_above"}
# (is_above a b) puts a on the upper side of b, and (is_right a b) on its right side.
GRID_PREDICATES = {UP: "is_above", RIGHT: "is_right"}


def encode(board: Board) -> PddlTask:
    names = {cell: name for name, cell in _cell_objects(board).items()}
    starts = board.cells(START)
    domain = render(
        "tiles/literal-domain.pddl.j2",
        has_start=bool(starts),
        open_sides=OPEN_SIDES,
        open_predicates=OPEN_PREDICATES,
        grid_predicates=GRID_PREDICATES,
        opposite=OPPOSITE,
    )
    problem = render(
        "tiles/literal-problem.pddl.j2",
        board=board,
        names=names,
        tile_objects={tile: _tile_objects(board, tile) for tile in TILES},
        debts=_debt_objects(board),
        neighbours=[
            (predicate, names[beside(cell, side)], names[cell])
            for side, predicate in GRID_PREDICATES.items()
            for cell in names
            if beside(cell, side) in names
        ],
        open_predicates=OPEN_PREDICATES,
        starts=starts,
        blocked=board.cells(BLOCKED),
        silver=board.cells(SILVER),
        gold=board.cells(START, GOLD),
    )
    return PddlTask(domain, problem)


def _cell_objects(board: Board) -> dict[str, Cell]:
    return {f"c{number}": cell for number, cell in enumerate(board.symbols, 1)}


def _tile_objects(board: Board, tile: str) -> list[str]:
    return [f"t{tile.lower()}_{number + 1}" for number in range(board.usable_stock.get(tile, 0))]


def _debt_objects(board: Board) -> list[str]:
    return [f"d{number + 1}" for number in range(len(board.cells(SILVER)))]


class LiteralReplay(Replay):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.silver = set(board.cells(SILVER))
        self.debts = set(_debt_objects(board))
        self.used: set[str] = set()
        self.started_paying = False
        self.objects = {
            "cell": _cell_objects(board),
            "debt": {name: name for name in self.debts},
            **{f"tile {tile}": {name: name for name in _tile_objects(board, tile)} for tile in TILES},
        }
        self.actions = {
            **{
                f"place_tile_{tile.lower()}": (partial(self._place_tile, tile), ("cell", f"tile {tile}"))
                for tile in TILES
            },
            "take_silver": (self._take_silver, ("cell", "debt")),
            "pay_debt": (self._pay_debt, ("debt",)),
        }

    def settled(self) -> bool:
        return not self.debts

    def _place_tile(self, tile: str, cell: Cell, name: str) -> None:
        require(not self.started_paying, "no tile is placed once a debt has been settled")
        require(name not in self.used, f"{name} is already used")
        self.layout.place(cell, tile)
        self.used.add(name)

    def _take_silver(self, cell: Cell, debt: str) -> None:
        require(cell in self.silver, f"{in_words(cell)} has no silver")
        require(cell in self.layout.tiles, f"{in_words(cell)} has no tile")
        self._settle(debt)
        self.silver.remove(cell)

    def _pay_debt(self, debt: str) -> None:
        self._settle(debt)
        self.debts_charged += 1

    def _settle(self, debt: str) -> None:
        require(debt in self.debts, f"{debt} is already settled")
        self.debts.remove(debt)
        self.started_paying = True
