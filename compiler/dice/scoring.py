"""What rolls score, and how they move a bonus level."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import COLOR_SECTION, COLORS, DICE, LEVELS, VALUE_SECTION, VALUES, DiceGame

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]

_PAR = 3  # matching dice that leave a level as it is


def face(value: Any, color: Any) -> Any:
    """A die as one number, from its value (1 to 6) and the position of its colour in COLORS."""
    return color * VALUES + value - 1


def next_level(level: Any, matches: Any) -> Any:
    return np.clip(level + matches - _PAR, 1, LEVELS)


class Rolls:
    """Many rolls at once: `faces` has a row of five for each."""

    def __init__(self, game: DiceGame, faces: Ints) -> None:
        self._game = game
        self._colors, values = np.divmod(np.ascontiguousarray(faces.T), VALUES)
        self._values = values + 1

    def matches(self, category: str) -> Ints:
        """The dice that count towards the section's level: none in the lower section, which has no level."""
        if category in VALUE_SECTION:
            return self._of_value[VALUE_SECTION.index(category)]  # type: ignore[no-any-return]
        if category in COLOR_SECTION:
            return self._of_color[COLOR_SECTION.index(category)]  # type: ignore[no-any-return]
        return np.zeros(self._values.shape[1], dtype=np.int64)

    def points(self, category: str) -> Floats:
        if category in VALUE_SECTION:
            points = self.matches(category) * (VALUE_SECTION.index(category) + 1)
        elif category in COLOR_SECTION:
            points = self._pips_of_color[COLOR_SECTION.index(category)]
        else:
            points = np.where(*self._lower(category), 0)
        return np.asarray(points, dtype=float)

    def color_signature(self) -> Ints:
        """The dice and the pips of each colour, in one number: all that categories of colours look at."""
        return 256 ** np.arange(len(COLORS)) @ (self._of_color * 32 + self._pips_of_color)

    def _lower(self, category: str) -> tuple[Any, Any]:
        """The condition of a category, and its points when that holds."""
        scores, prose = self._game.scores, self._game.rules == "prose"
        values, colors, total = self._of_value, self._of_color, self._pips_of_color.sum(axis=0)
        match category:
            case "two-pairs":
                pairs = values >= 2 if prose else values // 2
                return pairs.sum(axis=0) >= 2, total
            case "three-of-a-kind" | "four-of-a-kind":
                return values.max(axis=0) >= (3 if category == "three-of-a-kind" else 4), total
            case "full-house":
                return _is_full_house(values, prose), scores.full_house
            case "small-straight":
                return _has_run(values, 4), scores.small_straight
            case "large-straight":
                return _has_run(values, 5), scores.large_straight
            case "chance":
                return True, total
            case "five-of-a-kind":
                return values.max(axis=0) == DICE, scores.five_of_a_kind
            case "three-of-a-color" | "four-of-a-color":
                enough = colors >= (3 if category == "three-of-a-color" else 4)
                return enough.any(axis=0), total if prose else (self._pips_of_color * enough).sum(axis=0)
            case "color-full-house":
                return _is_full_house(colors, prose), scores.color_full_house
            case "flush":
                return colors.max(axis=0) == DICE, total
            case _:
                # The RDDL asks that no die share its colour with any die, itself included.
                return (colors.max(axis=0) == 1) & prose, scores.rainbow

    @cached_property
    def _of_value(self) -> Ints:
        return np.array([(self._values == value + 1).sum(axis=0) for value in range(VALUES)])

    @cached_property
    def _of_color(self) -> Ints:
        return np.array([(self._colors == color).sum(axis=0) for color in range(len(COLORS))])

    @cached_property
    def _pips_of_color(self) -> Ints:
        return np.array(
            [(self._values * (self._colors == color)).sum(axis=0) for color in range(len(COLORS))]
        )


def _is_full_house(counts: Ints, prose: bool) -> Any:
    three_and_two = (counts == 3).any(axis=0) & (counts == 2).any(axis=0)
    return three_and_two if prose else three_and_two | (counts == DICE).any(axis=0)


def _has_run(counts: Ints, length: int) -> Any:
    runs = [counts[first : first + length].all(axis=0) for first in range(VALUES - length + 1)]
    return np.any(runs, axis=0)
