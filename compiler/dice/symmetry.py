"""What a game cannot tell apart, found from its numbers."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from .lattice import Lattice, Palette
from .model import COLOR_SECTION, DICE, LOWER_SECTION, VALUE_SECTION, VALUES, DiceGame
from .scoring import Rolls

# The competition writes a third as both 0.333333333 and 0.333333334, which float32 cannot tell apart.
_SAME_PROBABILITY = 1e-8

Kind = tuple[str, ...]  # open categories that are interchangeable


@dataclass(frozen=True, kw_only=True)
class Reductions:
    """Each leaves every value unchanged; the tests switch them off one by one to check that."""

    color_categories: bool = True  # categories of equally likely colours are counted, not named
    color_swaps: bool = True  # within a round, rolls that differ by swapping such colours are one
    color_merging: bool = True  # colours that no open category looks at are one colour
    alike_categories: bool = True  # so are lower categories that always score the same
    levels: bool = True  # only reachable levels are kept, and none once a section is full


class Symmetry:
    def __init__(self, game: DiceGame, reductions: Reductions) -> None:
        self._game, self._reductions = game, reductions
        self._equally_likely = _equally_likely(game.color_probabilities)
        self.value_kinds = _each_alone(game.open_in(VALUE_SECTION))
        self.color_kinds = self._color_kinds()
        self.lower_kinds, self.colorful = self._lower_kinds()

    def palette(self, open_categories: Collection[str]) -> Palette:
        """The colours as a round sees them while these colour categories are open."""
        merging = self._reductions.color_merging and not self.colorful
        groups: list[tuple[tuple[int, ...], ...]] = []
        merged: list[int] = []
        for colors in self._equally_likely:
            if self._game.color_probabilities[colors[0]] == 0:
                continue
            wanted = [color for color in colors if COLOR_SECTION[color] in open_categories]
            spare = [color for color in colors if color not in wanted]
            if merging:
                merged, spare = merged + spare, []
            groups += [tuple((color,) for color in part) for part in (wanted, spare) if part]
        # Swapping two open colours swaps their categories, so those must be of one kind.
        if not (self._reductions.color_swaps and self._reductions.color_categories):
            groups = [(shade,) for group in groups for shade in group]
        return (*groups, (tuple(merged),)) if merged else tuple(groups)

    def _color_kinds(self) -> tuple[Kind, ...]:
        if not self._reductions.color_categories:
            return _each_alone(self._game.open_in(COLOR_SECTION))
        named = (tuple(COLOR_SECTION[color] for color in colors) for colors in self._equally_likely)
        return tuple(kind for kind in map(self._game.open_in, named) if kind)

    def _lower_kinds(self) -> tuple[tuple[Kind, ...], frozenset[str]]:
        """Also the lower categories whose points depend on the colours. None of them names a colour."""
        game = self._game
        lattice = Lattice((tuple((color,) for color, p in enumerate(game.color_probabilities) if p > 0),))
        faces = lattice.nodes[DICE]
        possible = (np.array(game.value_probabilities)[faces % VALUES] > 0).all(axis=1)
        rolls, same_hand = Rolls(game, faces[possible]), np.diff(lattice.roll_hands[possible]) == 0
        kinds: dict[bytes | str, list[str]] = {}
        colorful = set()
        for category in game.open_in(LOWER_SECTION):
            points = rolls.points(category)
            kinds.setdefault(points.tobytes() if self._reductions.alike_categories else category, []).append(
                category
            )
            if np.diff(points)[same_hand].any():
                colorful.add(category)
        return tuple(map(tuple, kinds.values())), frozenset(colorful)


def _each_alone(categories: tuple[str, ...]) -> tuple[Kind, ...]:
    return tuple((category,) for category in categories)


def _equally_likely(probabilities: tuple[float, ...]) -> list[list[int]]:
    groups: list[list[int]] = []
    for color, chance in enumerate(probabilities):
        alike = (g for g in groups if math.isclose(probabilities[g[0]], chance, rel_tol=_SAME_PROBABILITY))
        if group := next(alike, None):
            group.append(color)
        else:
            groups.append([color])
    return groups
