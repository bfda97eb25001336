"""A good layout, quickly and without proof or numba: what is reported when a limit stops an exact engine.

Each round grows a tree by joining the nearest wanted cell to it. Between rounds, tiles that ran out are
priced higher, and the wanted silver is drawn again.
"""

import heapq
import random
from collections.abc import Iterator
from typing import NamedTuple

from ..planners.runtime.budget import Budget
from .board import GOLD, SILVER, START, Board
from .geometry import OPEN_SIDES, OPPOSITE, START_TILE, Cell, Placement
from .rules import Layout, checked_layout

_MAX_ROUNDS = 300
_MAX_STEPS = 300_000  # no round begins after this many: about a second
_BYTES_PER_PATH = 800  # beside a bit for each cell; there are up to six paths a cell
_MAX_CELLS = 10_000


class _Path(NamedTuple):
    """A path's last tile, and the way back to the tree."""

    cell: Cell
    tile: str
    sides: int  # the mask of the sides in use
    stock: dict[str, int]  # what is left afterwards
    before: "_Path | None" = None
    cells: int = 0  # a bit for each cell that the path adds to the tree


def greedy_layout(board: Board, budget: Budget, seed: int) -> Layout | None:
    """None proves nothing."""
    cells = len(board.symbols)
    if cells > _MAX_CELLS or 6 * cells * (_BYTES_PER_PATH + cells // 8) > max(budget.free_memory(), 2**23):
        return None
    rng = random.Random(seed)
    gold, silver = board.cells(GOLD), board.cells(SILVER)
    typical_cost = 1 + sum(board.stock_costs) / max(1, len(board.stock_costs))
    surcharge = dict.fromkeys(board.stock, 0.0)
    best_cost, best = (float("inf"), None) if gold else (board.debt * len(silver), list[Placement]())
    steps = 0
    for _ in range(min(_MAX_ROUNDS, 2 * len(board.free_cells))):
        prices = {
            tile: board.costs[tile] + surcharge[tile] + typical_cost * rng.uniform(0.01, 0.2)
            for tile in board.stock
        }
        tree = _Tree(board, prices, rng, budget)
        share = rng.random()
        early = gold + [cell for cell in silver if rng.random() < share]
        for cost in tree.grow([rng.sample(early, min(len(early), rng.randrange(2))), early, gold, silver]):
            if cost < best_cost:
                best_cost, best = cost, tree.placements()
        for tile, left in tree.stock.items():
            surcharge[tile] = surcharge[tile] * 0.9 + (0 if left else 0.15 * typical_cost)
        steps += tree.steps
        if steps > _MAX_STEPS or budget.expired():
            break
    return None if best is None else checked_layout(board, best)


class _Tree:
    def __init__(self, board: Board, prices: dict[str, float], rng: random.Random, budget: Budget) -> None:
        self.board, self.prices, self.rng, self.budget = board, prices, rng, budget
        by_price = sorted(prices, key=prices.__getitem__)
        self.fitting = [[tile for tile in by_price if int(tile, 16) & sides == sides] for sides in range(16)]
        self.stock = dict(board.stock)
        self.tiles = dict.fromkeys(board.cells(START), START_TILE)
        self.sides = dict.fromkeys(self.tiles, 0)
        self.steps = len(board.symbols)
        if board.first_cells and (first := self._extend(None, rng.choice(board.first_cells), 0, self.stock)):
            self._lay(first)

    def grow(self, stages: list[list[Cell]]) -> Iterator[int]:
        """Covers each stage's cells as far as it can. Yields the cost whenever the layout is a solution."""
        gold, silver = set(self.board.cells(GOLD)), set(self.board.cells(SILVER))
        for stage in stages:
            while True:
                if gold <= self.tiles.keys():
                    spent = sum(
                        self.board.costs[tile] * (self.board.stock[tile] - left)
                        for tile, left in self.stock.items()
                    )
                    yield spent + self.board.debt * len(silver - self.tiles.keys())
                wanted = set(stage) - self.tiles.keys()
                if not wanted or self.budget.expired() or not (path := self._cheapest_path(wanted)):
                    break
                self._lay(path)

    def placements(self) -> list[Placement]:
        return [
            Placement(cell, tile) for cell, tile in self.tiles.items() if self.board.symbols[cell] != START
        ]

    def _cheapest_path(self, wanted: set[Cell]) -> _Path | None:
        """Dijkstra over (cell, entry side). Each path carries its own stock, so what is found can be laid."""
        queue = [(price, self.rng.random(), path, side) for price, path, side in self._branches()]
        heapq.heapify(queue)
        self.steps += len(self.tiles)
        entered = set()
        while queue:
            price, _, path, side = heapq.heappop(queue)
            cell, entry = self.board.exits[path.cell][side], OPPOSITE[side]
            if (cell, entry) in entered or path.cells & self._bit(cell):
                continue
            entered.add((cell, entry))
            self.steps += 4
            if cell in wanted and (end := self._extend(path, cell, entry, path.stock)):
                return end
            for side, onto in self.board.exits[cell].items():
                is_new = side != entry and onto not in self.tiles and (onto, OPPOSITE[side]) not in entered
                if is_new and (longer := self._extend(path, cell, entry | side, path.stock)):
                    heapq.heappush(queue, (price + self.prices[longer.tile], self.rng.random(), longer, side))
        return None

    def _branches(self) -> Iterator[tuple[float, _Path, int]]:
        """The ways out of the tree: through an open side, or by exchanging a tile for one that has it."""
        for cell, tile in self.tiles.items():
            for side, onto in self.board.exits[cell].items():
                if onto in self.tiles:
                    continue
                sides = self.sides[cell] | side
                if side in OPEN_SIDES[tile]:
                    yield 0.0, _Path(cell, tile, sides, self.stock), side
                elif path := self._extend(None, cell, sides, self.stock | {tile: self.stock[tile] + 1}):
                    yield self.prices[path.tile] - self.prices[tile], path, side

    def _extend(self, path: _Path | None, cell: Cell, sides: int, stock: dict[str, int]) -> _Path | None:
        for tile in self.fitting[sides]:
            if stock[tile]:
                cells = path.cells | self._bit(cell) if path else 0
                return _Path(cell, tile, sides, stock | {tile: stock[tile] - 1}, path, cells)
        return None

    def _bit(self, cell: Cell) -> int:
        return 1 << (cell[0] - 1) * self.board.width + cell[1]

    def _lay(self, path: _Path) -> None:
        self.stock = path.stock
        steps = [path]
        while before := steps[-1].before:
            steps.append(before)
        for step in reversed(steps):
            self.tiles[step.cell], self.sides[step.cell] = step.tile, step.sides
