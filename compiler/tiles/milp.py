"""A board as a mixed-integer program.

One binary for each (cell, tile, side facing the parent) chooses a forest, and a unit flow from its roots to
each gold and each covered silver cell keeps it connected.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..planners.integer.milp import Milp
from ..planners.runtime.budget import Budget
from ..planners.runtime.exhaustion import out_of_memory
from .board import EMPTY, GOLD, SILVER, Board
from .geometry import OPEN_SIDES, OPPOSITE, Cell, Placement, beside

_NO_PARENT = 0  # in place of a side, for the first tile of a board without a start
_BYTES_PER_FLOW = 600  # in the lists that are handed to HiGHS
_Arc = tuple[Cell, int]  # a cell, and its side that faces the parent


class TileProgram:
    """Raises LimitError if the budget runs out while it is being built."""

    def __init__(self, board: Board, budget: Budget, integer: bool = True) -> None:
        if budget.free_memory() < _BYTES_PER_FLOW * (flow_count(board) + 30 * len(board.free_cells)):
            raise out_of_memory()
        self.board, self.milp = board, Milp()
        self._choices: dict[tuple[Cell, str, int], int] = {}
        self._arcs: dict[Cell, dict[int, int]] = {cell: {} for cell in board.free_cells}
        self._first_cells = set(board.first_cells)
        for cell in board.free_cells:
            budget.check()
            self._add_cell(cell, integer)
        self._add_stock()
        self._add_joins()
        for target in board.cells(GOLD, SILVER):
            budget.check()
            self._add_flow(target)

    def placements(self, values: Sequence[float]) -> list[Placement]:
        """The tiles on the way to each covered target, parents first."""
        chosen = {cell: (tile, side) for (cell, tile, side), x in self._choices.items() if values[x] > 0.5}
        placements: list[Placement] = []
        for cell in self.board.cells(GOLD, SILVER):
            path = []
            while cell in chosen:
                tile, side = chosen.pop(cell)
                path.append(Placement(cell, tile))
                cell = beside(cell, side) if side != _NO_PARENT else cell
            placements += reversed(path)
        return placements

    def cells_in_use(self, values: Sequence[float]) -> set[Cell]:
        return {cell for (cell, _, _), x in self._choices.items() if values[x] > 1e-6}

    def _add_cell(self, cell: Cell, integer: bool) -> None:
        board, symbol = self.board, self.board.symbols[cell]
        by_side = defaultdict(list)
        for tile in board.stock:
            for side in self._parent_sides(cell, tile):
                self._choices[cell, tile, side] = x = self.milp.variable(board.costs[tile], integer=integer)
                by_side[side].append(x)
        for side, choices in by_side.items():
            self._arcs[cell][side] = arc = self.milp.variable(integer=False)
            self.milp.constrain([*_terms(choices), (arc, -1)], 0, 0)
        debt = [self.milp.variable(board.debt, integer=integer)] if symbol == SILVER else []
        self.milp.constrain(_terms([*self._arcs[cell].values(), *debt]), int(symbol != EMPTY), 1)

    def _parent_sides(self, cell: Cell, tile: str) -> list[int]:
        first = [_NO_PARENT] if cell in self._first_cells else []
        if first and self.board.symbols[cell] == GOLD:
            return first
        return first + [side for side in OPEN_SIDES[tile] if beside(cell, side) in self.board.exits]

    def _add_stock(self) -> None:
        by_tile = defaultdict(list)
        for (_, tile, _), x in self._choices.items():
            by_tile[tile].append(x)
        for tile, choices in by_tile.items():
            self.milp.constrain(_terms(choices), high=self.board.stock[tile])
        roots = [arcs[_NO_PARENT] for arcs in self._arcs.values() if _NO_PARENT in arcs]
        self.milp.constrain(_terms(roots), high=1)

    def _add_joins(self) -> None:
        opening = defaultdict(list)
        for (cell, tile, parent_side), x in self._choices.items():
            for side in OPEN_SIDES[tile]:
                if side != parent_side:
                    opening[cell, side].append(x)
        for cell, arcs in self._arcs.items():
            children = []
            for child, side in self._arcs_out(cell):
                children.append(arc := self._arcs[child][side])
                self.milp.constrain([(arc, 1), *_terms(opening[cell, OPPOSITE[side]], -1)], high=0)
            if self.board.symbols[cell] == EMPTY:  # a dead end never helps
                self.milp.constrain([*_terms(arcs.values()), *_terms(children, -1)], high=0)

    def _add_flow(self, target: Cell) -> None:
        """Flow enters from a start or through the first tile, and the target takes one unit if covered."""
        flows: dict[_Arc, int] = {}
        for cell, arcs in self._arcs.items():
            for side, arc in arcs.items():
                # Among silver cells that could all be first, the earliest is: this breaks their symmetry.
                if side == _NO_PARENT and self.board.symbols[cell] == SILVER and cell > target:
                    continue
                flows[cell, side] = flow = self.milp.variable(integer=False)
                self.milp.constrain([(flow, 1), (arc, -1)], high=0)
        for cell, arcs in self._arcs.items():
            inflow = [flows[cell, side] for side in arcs if (cell, side) in flows]
            outflow = [flows[arc] for arc in self._arcs_out(cell)]
            taken = arcs.values() if cell == target else ()
            self.milp.constrain([*_terms(inflow), *_terms([*outflow, *taken], -1)], 0, 0)

    def _arcs_out(self, cell: Cell) -> list[_Arc]:
        exits = self.board.exits[cell].items()
        return [(child, OPPOSITE[side]) for side, child in exits if OPPOSITE[side] in self._arcs[child]]


def flow_count(board: Board) -> int:
    """About how many variables the program has."""
    return 4 * len(board.free_cells) * len(board.cells(GOLD, SILVER))


def _terms(variables: Iterable[int], coefficient: int = 1) -> list[tuple[int, int]]:
    return [(variable, coefficient) for variable in variables]
