"""The literal encoding: the model that Carini and Monteleone describe, under their names."""

from collections.abc import Iterable, Sequence

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import DOWN, LEFT, OPEN_SIDES, OPPOSITE, RIGHT, TILES, UP, Cell, Placement, beside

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


def placements(board: Board, steps: Iterable[Sequence[str]]) -> list[Placement]:
    """The tiles that the steps of this encoding lay."""
    cells, tiles = _cell_objects(board), {f"place_tile_{tile.lower()}": tile for tile in TILES}
    return [Placement(cells[words[1]], tiles[words[0]]) for words in steps if words[0] in tiles]
