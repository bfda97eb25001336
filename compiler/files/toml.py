"""What TOML files share: the line of a key, and the format's version."""

import re
from collections.abc import Iterable, Mapping

from ..errors import InputError, shown
from .source import Source

VERSION_KEY = "format_version"
_LONGEST_LINE = 10_000


def line_of_keys(source: Source, keys: Iterable[object]) -> int | None:
    """TOML keeps no positions, so each key is looked for from the line of the one before.

    In doubt, the line is that of the enclosing key.
    """
    found = None
    for key in keys:
        own_line, inline = lines_opening(source, key), lines_naming(source, key)
        later = (line for lines in (own_line, inline) for line in lines if line >= (found or 1))
        found = found if found in inline and found not in own_line else next(later, found)
    return found


def lines_opening(source: Source, key: object) -> list[int]:
    """The lines that start the key's value or table, perhaps after the keys that enclose it."""
    return _lines_matching(source, rf"^[\s\[]*+(?:[\w-]++\.)*{_key_pattern(key)}")


def lines_naming(source: Source, key: object) -> list[int]:
    """A line for each place where the key is set, inline tables included."""
    return _lines_matching(source, rf"(?<![^\s\[{{.,]){_key_pattern(key)}")


def check_version(table: Mapping[str, object], newest: int, source: Source | None = None) -> int:
    """The version of a stored format. A file that names none has the first."""
    version = table.get(VERSION_KEY, 1)
    if type(version) is not int or not 1 <= version <= newest:
        known = "1" if newest == 1 else f"1 to {newest}"
        advice = ": upgrade planc" if type(version) is int and version > newest else ""
        message = f"expected {VERSION_KEY} {known}, found {shown(version)}{advice}"
        raise source.error(message, line_of_keys(source, [VERSION_KEY])) if source else InputError(message)
    return version


def _key_pattern(key: object) -> str:
    return rf"""["']?{re.escape(str(key)[:100])}["']?\s*[=.\]]"""


def _lines_matching(source: Source, pattern: str) -> list[int]:
    expression = re.compile(pattern, re.IGNORECASE)
    return [
        number
        for number, line in enumerate(source.text.split("\n"), 1)
        for _ in expression.finditer(line[:_LONGEST_LINE].partition("#")[0])
    ]
