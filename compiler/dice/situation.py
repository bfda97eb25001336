"""The position that `planc next` is asked about, as a player types it."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import whole_number
from .model import CATEGORIES, COLORS, DICE, LEVELS, DiceGame

REROLLS = 2

_COLOR_NAMED = {name: color for color, full in enumerate(COLORS) for name in (full, full[0])}


class Die(NamedTuple):
    value: int
    color: int  # its position in COLORS

    def __str__(self) -> str:
        return f"{self.value}{COLORS[self.color][0]}"


@dataclass(frozen=True)
class Situation:
    rest: DiceGame  # the game that is left
    dice: tuple[Die, ...]  # none before the round's first roll
    rolls_left: int


def read_situation(
    game: DiceGame,
    dice: Any = None,
    rolls_left: Any = None,
    taken: Any = "",
    value_level: Any = None,
    color_level: Any = None,
) -> Situation:
    """Lists are text with commas, or sequences of words. Levels default to those at the start of the game."""
    filled = [_category(word) for word in _words(taken, "--taken")]
    rest = replace(game, categories=tuple(name for name in game.categories if name not in filled))
    if value_level is not None:
        level = whole_number(value_level, "--value-level", 1, LEVELS)
        rest = replace(rest, value_bonus=replace(game.value_bonus, level=level))
    if color_level is not None:
        level = whole_number(color_level, "--color-level", 1, LEVELS)
        rest = replace(rest, color_bonus=replace(game.color_bonus, level=level))
    if dice is None:
        if rolls_left is not None:
            raise InputError("expected --dice beside --rolls-left, found none")
        return Situation(rest, (), REROLLS)
    words = _words(dice, "--dice")
    if len(words) != DICE:
        raise InputError(f"expected {DICE} dice, such as 3r,3b,5r,6g,1r, found {len(words)}")
    rolls_left = whole_number(REROLLS if rolls_left is None else rolls_left, "--rolls-left", 0, REROLLS)
    return Situation(rest, tuple(_die(game, word) for word in words), rolls_left)


def _words(given: Any, option: str) -> list[str]:
    if isinstance(given, list | tuple | set | frozenset):
        given = ",".join(map(str, given))
    if not isinstance(given, str):
        raise InputError(f"expected a list with commas for {option}, found {shown(given)}")
    return re.findall(r"[^\s,;]+", given.lower())


def _category(word: str) -> str:
    name = word.removeprefix("@").replace("_", "-").replace("colour", "color")
    if name not in CATEGORIES:
        raise InputError(expected_one_of("a category", word, CATEGORIES))
    return name


def _die(game: DiceGame, word: str) -> Die:
    """The colour may be left out where the dice have only one."""
    colors = [color for color, chance in enumerate(game.color_probabilities) if chance > 0]
    color = colors[0] if len(colors) == len(word) == 1 else _COLOR_NAMED.get(word[1:])
    if word[0] not in "123456" or color not in colors:
        letters = ", ".join(COLORS[color][0] for color in colors)
        message = f"expected a die as a value from 1 to 6 and a colour ({letters}), found {shown(word)}"
        raise InputError(message, game.name)
    if game.value_probabilities[int(word[0]) - 1] == 0:
        raise InputError(f"expected a value that these dice can show, found {shown(word)}", game.name)
    return Die(int(word[0]), color)
