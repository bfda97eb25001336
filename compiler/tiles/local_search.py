"""Good layouts of large boards, without proof, by simulated annealing. Importing this loads numba.

A move takes up the tiles in a window, usually with the paths that led there as far as the next junctions,
may put tiles on the silver in the window, and joins the pieces again.
"""

import copy
import math
import random

import numpy as np

from ..planners.runtime.budget import Budget
from ..planners.steiner.graph import Floats, Integers
from . import rerouting
from .board import SYMBOLS, Board
from .geometry import Cell, Placement
from .rerouting import BARE, BLOCKED, GOLD, SILVER, START, Draft, Grid, Scratch
from .rules import Layout, checked_layout

_WORK_PER_MOVE = 1000  # what a move costs beside its searches, in states
_STARTED = 0  # the number of the piece that holds the starts


class LocalSearch:
    def __init__(self, board: Board, seed: int) -> None:
        self.prices: Floats | None = None  # of the tiles in stock, if it is known which are scarce
        self._board, self._random, self._width = board, random.Random(seed), board.width + 2
        codes = [[SYMBOLS.index(symbol) for symbol in row] for row in board.grid]
        self._symbols = symbols = np.pad(np.array(codes, dtype=np.int8), 1, constant_values=BLOCKED).ravel()
        self._starts, self._gold, self._silver = (np.flatnonzero(symbols == s) for s in (START, GOLD, SILVER))
        self._steps = (1, -1, self._width, -self._width)
        self._names = list(board.stock)
        self._stock = np.array(list(board.usable_stock.values()), dtype=np.int32)
        self._costs = np.array([board.costs[tile] for tile in board.stock], dtype=float)
        self._fits = np.array(
            [[int(tile, 16) & sides == sides for tile in board.stock] for sides in range(16)]
        )
        self._unit = max(1.0, float(np.median(self._costs))) / 3  # about what a cheap tile costs
        self._noise = np.random.default_rng(self._random.getrandbits(32)).random(4093) * self._unit / 20
        self._surcharges = np.zeros(len(self._costs))
        states = 4 * len(symbols)
        self._scratch = Scratch(
            pieces=np.full(len(symbols), BARE, dtype=np.int32),
            members=np.empty(len(symbols), dtype=np.int64),
            settled=np.zeros(states, dtype=np.int32),
            parents=np.empty(states, dtype=np.int32),
            stocks=np.empty((states, len(self._stock)), dtype=np.int32),
            keys=np.empty(states),
            items=np.empty(states, dtype=np.int32),
            counts=np.zeros(2, dtype=np.int64),
        )
        self._best: Draft | None = None
        self._best_cost = math.inf

    def anneal(self, work: int, budget: Budget, start: dict[Cell, int] | None = None) -> Layout | None:
        """The best layout so far, after one more run: from the best, or from these sides at these cells."""
        self._anneal(work, budget, start)
        return self._layout(self._best) if self._best else None

    def without_stock(self, prices: Floats, work: int, budget: Budget) -> tuple[float, Floats] | None:
        """A cheap layout's debts and its uses of each mask, if tiles cost more but never run out."""
        other = copy.copy(self)
        other._costs, other._stock = self._costs + prices, np.full_like(self._stock, len(self._symbols))
        other._best, other._best_cost, other._surcharges = None, math.inf, np.zeros(len(prices))
        if not (draft := other._anneal(work, budget, None)):
            return None
        return self._debts(draft), np.bincount(draft.sides[draft.tiles != BARE]).astype(float)

    def _anneal(self, work: int, budget: Budget, start: dict[Cell, int] | None) -> Draft | None:
        counts = self._scratch.counts
        end = counts[1] + work
        draft, cost = (self._best, self._best_cost) if start is None else (None, math.inf)
        while counts[1] < end and not budget.expired():
            counts[1] += _WORK_PER_MOVE + len(self._symbols) // 50
            grid = self._priced_grid()
            trial = self._first_draft(grid, start) if draft is None else self._moved(grid, draft)
            start = None
            if trial is None:
                continue
            heat = 1.5 * self._unit * max(0, end - counts[1]) / work
            trial_cost = self._cost(trial)
            overdrawn = int(np.maximum(0, -trial.left).sum())
            if not overdrawn and trial_cost < self._best_cost:
                self._best, self._best_cost = trial, trial_cost
            if (fined := trial_cost + grid.fine * overdrawn) <= cost + heat * self._random.expovariate(1):
                draft, cost = trial, fined
            self._surcharges = 0.98 * self._surcharges + 0.04 * self._unit * (trial.left <= 0)
        return self._best

    def _priced_grid(self) -> Grid:
        """Tiles that keep running out are dearer, by a random share of their surcharge."""
        rng = self._random
        prices = self._costs + self._surcharges * rng.choice((0, 0, 1, 2))
        if self.prices is not None and rng.random() < 0.6:
            prices = self._costs + self.prices * [rng.uniform(0.5, 1.5) for _ in prices]
        prices += [rng.random() * self._unit / 50 for _ in prices]
        fitting = np.argsort(np.where(self._fits, prices, np.inf), axis=1)
        fitting[np.arange(len(prices)) >= self._fits.sum(axis=1)[:, None]] = BARE
        fine = 4 * self._costs.max() + self._board.debt + 1
        return Grid(self._symbols, np.array(self._steps), fitting, prices, fine)

    def _first_draft(self, grid: Grid, start: dict[Cell, int] | None) -> Draft | None:
        size = len(self._symbols)
        draft = Draft(np.zeros(size, dtype=np.int8), np.full(size, BARE, dtype=np.int8), self._stock.copy())
        if start is None:
            share = self._random.random()
            silver = [cell for cell in self._silver.tolist() if self._random.random() < share]
            for cell in self._gold.tolist() + silver:
                rerouting.lay(grid, draft, cell, 0)
        else:
            # Junctions go first, since fewer tiles fit them.
            for (row, column), sides in sorted(start.items(), key=lambda item: -item[1].bit_count()):
                cell = row * self._width + column
                rerouting.lay(grid, draft, cell, sides)
                for side, step in enumerate(self._steps):
                    if sides >> side & 1:
                        draft.sides[cell + step] |= 1 << (side ^ 1)
        return draft if self._mend(grid, draft, math.inf) else None

    def _moved(self, grid: Grid, old: Draft) -> Draft | None:
        rng, draft = self._random, Draft(*(array.copy() for array in old))
        laid = np.flatnonzero(draft.tiles != BARE)
        choices = self._silver if rng.random() < 0.3 or not len(laid) else laid
        centre = rng.choice(choices if len(choices) else laid)
        reach = int(rng.expovariate(0.4))

        def in_window(cells: Integers) -> Integers:
            rows, columns = np.divmod(cells, self._width)
            distances = np.maximum(abs(rows - centre // self._width), abs(columns - centre % self._width))
            return np.extract(distances <= reach, cells)

        for cell in in_window(laid):
            rerouting.take_up(grid, draft, cell)
        if rng.random() < 0.7:
            rerouting.trim(grid, draft, laid)
        share = rng.random()
        for cell in in_window(self._silver):
            if rng.random() < share:
                rerouting.lay(grid, draft, cell, 0)
        freed = float((draft.left - old.left) @ grid.prices) + grid.fine * bool(old.left.min() < 0)
        return draft if self._mend(grid, draft, freed + 2 * self._board.debt + 20 * self._unit) else None

    def _mend(self, grid: Grid, draft: Draft, limit: float) -> bool:
        """Joins the pieces, or drops those that hold no gold and are not worth a path."""
        rng, scratch, loose = self._random, self._scratch, []
        pieces = scratch.pieces
        pieces.fill(BARE)
        for cell in self._starts.tolist():
            rerouting.flood(grid, draft, scratch, cell, _STARTED)
        laid = np.flatnonzero(draft.tiles != BARE)
        for cell in laid[pieces[laid] == BARE].tolist():
            if pieces[cell] == BARE:
                loose.append((rerouting.flood(grid, draft, scratch, cell, cell) * rng.random(), cell))
        loose.sort(reverse=True)
        prize = self._board.debt * rng.choice((0.0, 0.5, 1.0, 1.0))
        count, number = len(loose) + bool(len(self._starts)), len(pieces)
        cells = [cell for _, cell in loose]
        while count > 1:
            cell, number = cells.pop(), number + 1
            members = scratch.members[: rerouting.flood(grid, draft, scratch, cell, number)]
            symbols = self._symbols[members]
            worth = math.inf
            if GOLD not in symbols:
                worth = (
                    1.5 * self._board.debt * (symbols == SILVER).sum()
                    - grid.prices[draft.tiles[members]].sum()
                )
                worth += 4 * self._unit
            end = rerouting.join(grid, draft, scratch, members, min(limit, worth), prize, self._noise)
            if end != BARE:
                rerouting.flood(grid, draft, scratch, cell, int(pieces[end]))
            elif worth == math.inf:
                return False
            else:
                for member in members:
                    rerouting.take_up(grid, draft, member)
                pieces[members] = BARE
            count -= 1
        rerouting.trim(grid, draft, np.flatnonzero(draft.tiles != BARE))
        return True

    def _cost(self, draft: Draft) -> float:
        return float((self._stock - draft.left) @ self._costs) + self._debts(draft)

    def _debts(self, draft: Draft) -> float:
        return self._board.debt * int(np.count_nonzero(draft.tiles[self._silver] == BARE))

    def _layout(self, draft: Draft) -> Layout:
        order = self._starts.tolist() or np.flatnonzero(draft.tiles != BARE)[:1].tolist()
        seen = set(order)
        for cell in order:
            for side, step in enumerate(self._steps):
                if draft.sides[cell] >> side & 1 and cell + step not in seen:
                    seen.add(cell + step)
                    order.append(cell + step)
        placements = (
            Placement(divmod(cell, self._width), self._names[draft.tiles[cell]])
            for cell in order[len(self._starts) :]
        )
        return checked_layout(self._board, placements)
