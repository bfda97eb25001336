"""The compact encoding: one cursor lays paths, each from a junction to a gold or silver cell.

It loses no optimum. Costs are not negative, so some optimal layout is spanned by a forest whose leaves are
all gold or silver, and such a forest splits into paths of that kind.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise, permutations

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from .board import GOLD, SILVER, START, Board
from .geometry import OPEN_SIDES, OPPOSITE, SIDE_NAMES, START_TILE, Cell, Placement

_PLENTY = "plenty"  # the count of a tile that cannot run out
_FINISH = "finish"  # follows the last silver cell in the order of settling
_LAYING = ("lay-first", "lay-link", "lay-junction", "end-path")


def encode(board: Board) -> PddlTask:
    counts = {tile: _PLENTY if n >= len(board.free_cells) else f"n{n}" for tile, n in board.stock.items()}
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


def placements(board: Board, steps: Iterable[Sequence[str]]) -> list[Placement]:
    """The tiles that the steps of this encoding lay."""
    cells = {_cell_name(cell): cell for cell in board.symbols}
    tiles = {name: tile for tile, name in _tile_names(board).items()}
    return [Placement(cells[words[2]], tiles[words[1]]) for words in steps if words[0] in _LAYING]
