"""A board, and what makes one well formed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..errors import InputError, expected_one_of, shown
from ..planners.errors import PlacedError
from ..planners.numbers import whole_number
from .geometry import SIDE_NAMES, TILES, Cell, beside, in_words

EMPTY, GOLD, SILVER, START, BLOCKED = SYMBOLS = (".", "G", "S", "O", "#")
DEFAULT_COSTS = dict.fromkeys("569A", 2) | dict.fromkeys("3C", 6) | dict.fromkeys("7BDE", 8) | {"F": 15}
DEFAULT_DEBT = 15
MAX_CELLS = 250_000
MAX_NUMBER = 10**6  # HiGHS works to about one part in a million


@dataclass(frozen=True, kw_only=True)
class Board:
    """`grid` has one string a row. Tiles missing from `stock` have none; from `costs`, the paper's cost."""

    grid: Sequence[str]
    stock: Mapping[str, int] = field(hash=False)
    costs: Mapping[str, int] = field(default_factory=dict, hash=False)
    debt: int = DEFAULT_DEBT
    name: str = "board"

    def __post_init__(self) -> None:
        rows = grid_rows(self.grid)
        for fault in faults(rows, self.stock, self.costs, self.debt):
            raise InputError(fault.message, self.name)
        object.__setattr__(self, "grid", rows)
        object.__setattr__(self, "stock", {tile: self.stock[tile] for tile in TILES if self.stock.get(tile)})
        object.__setattr__(self, "costs", {tile: self.costs.get(tile, DEFAULT_COSTS[tile]) for tile in TILES})

    @property
    def height(self) -> int:
        return len(self.grid)

    @property
    def width(self) -> int:
        return len(self.grid[0])

    @cached_property
    def symbols(self) -> dict[Cell, str]:
        """Every cell, in reading order."""
        return {
            (row, column): symbol
            for row, text in enumerate(self.grid, 1)
            for column, symbol in enumerate(text, 1)
        }

    def cells(self, *symbols: str) -> list[Cell]:
        return [cell for cell, symbol in self.symbols.items() if symbol in symbols]

    @cached_property
    def free_cells(self) -> list[Cell]:
        """Those that can take a tile."""
        return self.cells(EMPTY, GOLD, SILVER)

    @cached_property
    def exits(self) -> dict[Cell, dict[int, Cell]]:
        """The free cell behind each side, for every cell that is not blocked."""
        free = set(self.free_cells)
        return {
            cell: {side: beside(cell, side) for side in SIDE_NAMES if beside(cell, side) in free}
            for cell in self.cells(EMPTY, GOLD, SILVER, START)
        }

    @cached_property
    def usable_stock(self) -> dict[str, int]:
        """No more of a tile than there are cells for it."""
        return {tile: min(count, len(self.free_cells)) for tile, count in self.stock.items()}

    @cached_property
    def stock_costs(self) -> list[int]:
        """The cost of each usable tile, cheapest first."""
        return sorted(self.costs[tile] for tile, count in self.usable_stock.items() for _ in range(count))

    @cached_property
    def first_cells(self) -> list[Cell]:
        """Without a start, cells of which one can take the first tile of an optimal layout.

        A connected layout can be laid from any of its tiles. Each gold cell has one; with no gold, a
        layout that covers no silver is no better than none.
        """
        return [] if self.cells(START) else self.cells(GOLD)[:1] or self.cells(SILVER)


def grid_rows(grid: Sequence[str]) -> tuple[str, ...]:
    """Without spaces and blank lines."""
    lines = grid.split("\n") if isinstance(grid, str) else grid
    if not isinstance(lines, list | tuple) or not all(isinstance(line, str) for line in lines):
        return ()
    return tuple(row for line in lines if (row := "".join(line.split())))


def faults(rows: Sequence[str], stock: Any, costs: Any, debt: Any) -> Iterator[PlacedError]:
    """Their keys are a section of the TOML file, and then perhaps a tile or the number of a row."""
    yield from _grid_faults(rows)
    for section, what, table in (("tiles", "stock", stock), ("costs", "cost", costs)):
        if not isinstance(table, Mapping):
            yield PlacedError(f"expected a table of each tile's {what}, found {shown(table)}", section)
            continue
        for tile, number in table.items():
            if tile not in TILES:
                yield PlacedError(expected_one_of("a tile", tile, TILES), section, tile)
            yield from _number_faults(number, f"the {what} of tile {tile}", section, tile)
    yield from _number_faults(debt, "the debt", "debt")


def _grid_faults(rows: Sequence[str]) -> Iterator[PlacedError]:
    size = sum(map(len, rows))
    if not size:
        yield PlacedError(f"expected a grid, as text with rows of {' '.join(SYMBOLS)}, found no rows", "grid")
    if size > MAX_CELLS:
        yield PlacedError(f"expected at most {MAX_CELLS:,} cells, found {size:,}", "grid")
    for row, text in enumerate(rows, 1):
        for column, symbol in enumerate(text, 1):
            if symbol not in SYMBOLS:
                message = f"expected one of {' '.join(SYMBOLS)} at {in_words((row, column))}"
                yield PlacedError(f"{message}, found {shown(symbol)}", "grid", row)
        if len(text) != len(rows[0]):
            message = f"expected {len(rows[0])} cells in row {row}, as in row 1, found {len(text)}"
            yield PlacedError(message, "grid", row)


def _number_faults(number: object, what: str, *keys: object) -> Iterator[PlacedError]:
    try:
        whole_number(number, what, 0, MAX_NUMBER)
    except InputError as error:
        yield PlacedError(error.message, *keys)
