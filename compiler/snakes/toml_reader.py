"""Boards from TOML."""

import re
from dataclasses import MISSING, fields
from typing import Any

from ..errors import expected_one_of, shown
from ..files.source import Source
from ..files.toml import VERSION_KEY, check_version, line_of_keys
from ..planners.errors import PlacedError
from .board import TRAPS, Board, Die, Lane, quotes_advice

FORMAT_VERSION = 1
_OWN_KEY = r"""^[ \t]*(?:["']?length["']?[ \t]*=|\[+[ \t]*(?:dice|lanes|traps|snakes|ladders)[ \t]*[.\]])"""


def is_board(source: Source) -> bool:
    return source.line_of(_OWN_KEY) is not None


def read_board(source: Source) -> Board:
    check_version(source.toml, FORMAT_VERSION, source)
    try:
        return _board({key: value for key, value in source.toml.items() if key != VERSION_KEY}, source.name)
    except PlacedError as error:
        raise source.error(error.message, line_of_keys(source, error.keys)) from None


def _board(document: dict[str, Any], name: str) -> Board:
    _check_keys(document, Board, "a board")
    readers = {"dice": _dice, "lanes": _lanes, "traps": _traps, "snakes": _jumps, "ladders": _jumps}
    parts: dict[str, Any] = {
        key: readers[key](value, key) if key in readers else value for key, value in document.items()
    }
    return Board(name=name, **parts)


def _dice(table: object, section: str) -> tuple[Die, ...]:
    dice = _table(table, section)
    return tuple(Die(name, **_check_keys(die, Die, "a die", section, name)) for name, die in dice.items())


def _lanes(tables: object, section: str) -> tuple[Lane, ...]:
    if not isinstance(tables, list):
        raise PlacedError(f"expected [[lanes]] tables, found {shown(tables)}", section)
    return tuple(Lane(**_check_keys(lane, Lane, "a lane", section)) for lane in tables)


def _traps(table: object, section: str) -> dict[int, str]:
    traps: dict[int, str] = {}
    for trap, squares in _table(table, section).items():
        if trap not in TRAPS:
            raise PlacedError(expected_one_of("a trap", trap, TRAPS), section, trap)
        if not isinstance(squares, list) or any(type(square) is not int for square in squares):
            found = shown(squares) + quotes_advice(squares)
            raise PlacedError(f"expected a list of squares, found {found}", section, trap)
        for square in squares:
            if square in traps:
                raise PlacedError(f"expected one trap on square {square}, found more", section, trap)
            traps[square] = trap
    return traps


def _jumps(table: object, section: str) -> dict[int, Any]:
    jumps = _table(table, section)
    for square in jumps:
        if not re.fullmatch("0|[1-9][0-9]{0,8}", square):
            raise PlacedError(f"expected the number of a square, found {shown(square)}", section, square)
    return {int(square): end for square, end in jumps.items()}


def _table(value: object, *keys: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise PlacedError(f"expected a table for {shown(keys[-1])}, found {shown(value)}", *keys)
    return value


def _check_keys(value: object, model: type, what: str, *keys: str) -> dict[str, Any]:
    """The table, if its keys are those of the dataclass. Names come from elsewhere."""
    table, known = _table(value, *keys), {part.name: part for part in fields(model) if part.name != "name"}
    for key in table:
        if key not in known:
            raise PlacedError(expected_one_of(f"a key of {what}", key, known), *keys, key)
    for key, part in known.items():
        if key not in table and part.default is part.default_factory is MISSING:
            raise PlacedError(f"expected {what} with the key {key}, found none", *keys)
    return table
