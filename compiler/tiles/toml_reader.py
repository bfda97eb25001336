"""Boards from TOML."""

import re
from typing import Any

from ..errors import expected_one_of
from ..files.source import Source
from ..files.toml import VERSION_KEY, check_version, line_of_keys
from .board import DEFAULT_DEBT, Board, faults, grid_rows

FORMAT_VERSION = 1
_KEYS = ("grid", "tiles", "costs", "debt", VERSION_KEY)


def is_toml_board(source: Source) -> bool:
    return source.line_of(r"""^[ \t]*(?:["']?grid["']?[ \t]*=|\[tiles\])""") is not None


def read_toml_board(source: Source) -> Board:
    document = source.toml
    check_version(document, FORMAT_VERSION, source)
    for key in document:
        if key not in _KEYS:
            raise source.error(expected_one_of("a key", key, _KEYS), line_of_keys(source, [key]))
    for key, wanted in (("grid", "a grid, above the first [table]"), ("tiles", "a [tiles] table")):
        if key not in document:
            raise source.error(f"expected {wanted}, found none")
    rows, debt = grid_rows(document["grid"]), _debt(source)
    stock, costs = _by_tile(source, "tiles"), _by_tile(source, "costs")
    for fault in faults(rows, stock, costs, debt):
        raise source.error(fault.message, _line_of_fault(source, fault.keys))
    return Board(name=source.name, grid=rows, stock=stock, costs=costs, debt=debt)


def _debt(source: Source) -> Any:
    """TOML puts a `debt` line at the end of the file into the last table, so it is taken from there too."""
    tables = (source.toml, source.toml["tiles"], source.toml.get("costs"))
    debts = [table["debt"] for table in tables if isinstance(table, dict) and "debt" in table]
    if len(debts) > 1:
        raise source.error(f"expected one debt, found {len(debts)}", line_of_keys(source, ["debt"]))
    return debts[0] if debts else DEFAULT_DEBT


def _by_tile(source: Source, section: str) -> Any:
    table = source.toml.get(section, {})
    if not isinstance(table, dict):
        return table
    numbers = {}
    for key, number in table.items():
        tile = key.upper() if re.fullmatch("[a-f]", key) else key
        if tile in numbers:
            message = f"expected tile {tile} once in [{section}], found it twice"
            raise source.error(message, line_of_keys(source, [section, key]))
        if key != "debt":
            numbers[tile] = number
    return numbers


def _line_of_fault(source: Source, keys: tuple[object, ...]) -> int | None:
    section_line = line_of_keys(source, keys[:1])
    if section_line is None or isinstance(keys[-1], str):
        return section_line and line_of_keys(source, keys)
    grid = source.toml["grid"]
    if not isinstance(grid, str) or grid not in source.text:  # a list, or text with escapes
        return section_line
    above = len("\n".join(source.text.split("\n")[: section_line - 1]))
    first_line = source.text.count("\n", 0, source.text.find(grid, above)) + 1
    row_lines = [number for number, line in enumerate(grid.split("\n"), first_line) if line.strip()]
    return dict[object, int](enumerate(row_lines, 1))[keys[-1]]
