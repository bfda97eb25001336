"""Games in TOML."""

from ..files.source import Source
from ..files.toml import check_version, line_of_keys, lines_naming, lines_opening
from ..planners.errors import PlacedError
from .model import Game
from .tables import KEYS, VERSION, from_table

_OWN_KEYS = {"agents", "states", "goals", "transitions", "endings"}
_KEY_OF_EACH = {"transitions": "move", "endings": "goal"}


def is_game(source: Source) -> bool:
    return source.suffix == ".toml" and not _OWN_KEYS.isdisjoint(source.toml)


def read_game(source: Source) -> Game:
    check_version(source.toml, VERSION, source)
    try:
        return from_table(source.toml, source.name)
    except PlacedError as error:
        place = error.keys or tuple(key for key in source.toml if key not in KEYS)[:1]
        raise source.error(error.message, _line(source, place)) from None


def _line(source: Source, place: tuple[object, ...]) -> int | None:
    """A rule's line is found by counting rules. In doubt, it is that of the enclosing field."""
    if len(place) < 2 or not isinstance(place[1], int):
        return line_of_keys(source, place[:2])
    field, index = str(place[0]), place[1]
    inline, headers = lines_naming(source, _KEY_OF_EACH[field]), lines_opening(source, field)
    lines = next((found for found in (headers, inline) if len(found) == len(source.toml[field])), None)
    return lines[index] if lines else line_of_keys(source, [field])
