"""Connect-four on bitboards.

A set of cells is a number: column by column from the left, a bit for each row from the bottom, and a spare
bit on top, which keeps a run from wrapping into the next column.

A *score* ranks the ends of a game for the side to move. A draw scores 0. A win scores 1 more than the stones
that the winner could still have played, so a faster win scores more. A loss is the negative of that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

WORD_BITS = 64


class Stones(NamedTuple):
    own: int  # the cells of the side to move
    filled: int


@dataclass(frozen=True)
class Board:
    width: int
    height: int
    run: int

    @property
    def bits(self) -> int:
        return self.width * (self.height + 1)

    @cached_property
    def bottom(self) -> int:
        return sum(self.cell(column, 1) for column in range(1, self.width + 1))

    @cached_property
    def cells(self) -> int:
        return (self.bottom << self.height) - self.bottom

    def cell(self, column: int, row: int) -> int:
        return 1 << (column - 1) * (self.height + 1) + row - 1

    def column(self, column: int) -> int:
        return self.cell(column, self.height + 1) - self.cell(column, 1)

    def empty(self, stones: Stones) -> int:
        return (self.cells ^ stones.filled).bit_count()

    def playable(self, stones: Stones) -> int:
        return stones.filled + self.bottom & self.cells

    def has_run(self, cells: int) -> bool:
        return any(self._run_starts(cells, step) for step in self._steps)

    def threats(self, cells: int, filled: int) -> int:
        """The empty cells that would complete a run of these."""
        found = 0
        for step in self._steps:
            for gap in range(self.run):
                found |= self._run_starts(cells, step, gap) << gap * step
        return found & self.cells & ~filled

    def successors(self, stones: Stones) -> dict[int, Stones]:
        """By column. There are none once the game is over."""
        other, playable = stones.own ^ stones.filled, self.playable(stones)
        if self.has_run(other):
            return {}
        cells = {column: playable & self.column(column) for column in range(1, self.width + 1)}
        return {column: Stones(other, stones.filled | cell) for column, cell in cells.items() if cell}

    def plain_bounds(self, stones: Stones) -> tuple[int, int]:
        """On the score. They meet if the game is over, or if one move wins it."""
        empty = self.empty(stones)
        if self.has_run(stones.own ^ stones.filled):
            return -(empty // 2) - 1, -(empty // 2) - 1
        if self.threats(*stones) & self.playable(stones):
            return (empty + 1) // 2, (empty + 1) // 2
        return -(empty // 2), max(0, (empty - 1) // 2)

    def plies(self, stones: Stones, score: int) -> int:
        """How long a game with this score still lasts."""
        empty = self.empty(stones)
        if score > 0:
            return 2 * ((empty + 1) // 2 - score) + 1
        return 2 * (empty // 2 + score) + 2 if score else empty

    @cached_property
    def centrality(self) -> list[int]:
        """For each bit, the number of runs through its cell."""
        counts = [0] * WORD_BITS
        for step in self._steps:
            starts = self._run_starts(self.cells, step)
            for bit in range(self.bits):
                for along in range(self.run * (starts >> bit & 1)):
                    counts[bit + along * step] += 1
        return counts

    @property
    def _steps(self) -> tuple[int, ...]:
        return 1, self.height, self.height + 1, self.height + 2

    def _run_starts(self, cells: int, step: int, gap: int | None = None) -> int:
        starts = self.cells
        for along in range(self.run):
            if along != gap:
                starts &= cells >> along * step
        return starts
