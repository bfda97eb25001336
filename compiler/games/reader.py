"""Games in TOML."""

import re

from ..planners.regression.checks import IllFormed, Place
from ..source import Source
from .model import Game
from .tables import KEYS, from_table

_OWN_KEYS = {"agents", "states", "goals", "transitions", "endings"}
_KEY_OF_EACH = {"transitions": "move", "endings": "goal"}


def is_game(source: Source) -> bool:
    return source.suffix == ".toml" and not _OWN_KEYS.isdisjoint(source.toml)


def read_game(source: Source) -> Game:
    try:
        return from_table(source.toml, source.name)
    except IllFormed as error:
        place = error.place or tuple(key for key in source.toml if key not in KEYS)[:1]
        raise source.error(error.message, _line(source, place)) from None


def _line(source: Source, place: Place) -> int | None:
    """TOML keeps no positions, so the text is searched. In doubt, the line is that of the enclosing field."""
    if not place:
        return None
    lines = list(enumerate(source.text.split("\n"), 1))
    field, *inner = place
    start = next((number for number, line in lines if _opens(line, str(field))), None)
    if start is None or not inner:
        return start
    if isinstance(inner[0], str):
        return next((number for number, line in lines[start - 1 :] if _opens(line, inner[0], field)), start)
    headers = [number for number, line in lines if _opens(line, str(field))]
    inline = re.compile(rf"[{{,]\s*{_KEY_OF_EACH[str(field)]}\s*=")
    items = [number for number, line in lines for _ in inline.findall(line.partition("#")[0])]
    count = len(source.toml[str(field)])
    return next((found[inner[0]] for found in (items, headers) if len(found) == count), start)


def _opens(line: str, key: str, within: str | int = "") -> bool:
    """Whether the line starts the key's value or table."""
    return bool(re.match(rf"""[\s\[]*(?:{within}\.)?["']?{re.escape(key)}["']?\s*[=.\]]""", line[:1000]))
