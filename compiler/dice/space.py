"""The states between rounds, in layers by the number of open categories."""

from typing import NamedTuple

import numpy as np

from .model import COLOR_SECTION, VALUE_SECTION, DiceGame
from .scoring import Floats, Ints, next_level
from .sections import Entry, Section, bit, mask_of, possible_matches
from .symmetry import Kind, Reductions, Symmetry


class Cards(NamedTuple):
    """Many score cards at once, as a player sees them."""

    open: Ints  # bit masks
    value_level: Ints
    color_level: Ints

    @classmethod
    def at_start(cls, game: DiceGame, count: int = 1) -> "Cards":
        start = (mask_of(game.categories), game.value_bonus.level, game.color_bonus.level)
        return cls(*(np.full(count, number) for number in start))

    @property
    def key(self) -> Ints:
        """One number for each card, which differs where the cards do."""
        return self.open << 6 | self.value_level << 3 | self.color_level

    def select(self, rows: Ints | slice) -> "Cards":
        return Cards(*(column[rows] for column in self))

    def filled(self, bits: Ints | int, matches: Ints | int) -> "Cards":
        """After an entry in the category with that bit."""
        levels = (
            np.where(bits & mask_of(section), next_level(level, matches), level)
            for section, level in ((VALUE_SECTION, self.value_level), (COLOR_SECTION, self.color_level))
        )
        return Cards(self.open & ~bits, *levels)

    def has_open(self, category: str) -> Ints:
        return self.open & bit(category)


class Space:
    """A state is a state of each of the three sections.

    A layer is a row for each colour state and lower state, which holds the value states with the right number
    of open categories. So states that share a colour state, and with it the lattice of a round, are adjacent.
    """

    def __init__(self, game: DiceGame, reductions: Reductions = Reductions()) -> None:  # noqa: B008 (frozen)
        self.game, self.reductions = game, reductions
        self.symmetry = symmetry = Symmetry(game, reductions)
        value_entries = _entries(symmetry.value_kinds, VALUE_SECTION, game.value_probabilities)
        color_entries = _entries(symmetry.color_kinds, COLOR_SECTION, game.color_probabilities)
        self.value = Section(value_entries, game.value_bonus, reductions.levels)
        self.color = Section(color_entries, game.color_bonus, reductions.levels)
        self.lower = Section([Entry(kind, 0) for kind in symmetry.lower_kinds], None, True)
        self.entries = self.value.entries + self.color.entries + self.lower.entries
        self.layer_sizes = np.convolve(np.convolve(self.value.sizes, self.color.sizes), self.lower.sizes)
        self.size = int(self.layer_sizes.sum())

    def open_values(self, layer: int) -> Ints:
        """For the row at `color state * len(lower) + lower state`, how many value categories are open."""
        return layer - (self.color.open_count[:, None] + self.lower.open_count).ravel()

    def row_starts(self, layer: int) -> Ints:
        """The last is the size of the layer."""
        lengths = np.append(self.value.sizes, 0)[np.clip(self.open_values(layer), -1, len(self.value.sizes))]
        return np.concatenate([[0], np.cumsum(lengths)])

    def covers(self, cards: Cards) -> bool:
        """Whether play from the start can reach the cards' levels."""
        return all((states >= 0).all() for states in self._states(cards))

    def positions(self, cards: Cards, row_starts: Ints) -> Ints:
        """Within the layer that all these cards belong to."""
        value, color, lower = self._states(cards)
        return row_starts[color * len(self.lower) + lower] + self.value.place[value]  # type: ignore[no-any-return]

    def settled_bonus(self, cards: Cards) -> Floats:
        """The expected bonus of the full sections, which the values of states leave out."""
        return sum(  # type: ignore[return-value]
            np.where(cards.open & section.mask, 0, section.expected_bonus[level])
            for section, level in ((self.value, cards.value_level), (self.color, cards.color_level))
        )

    def _states(self, cards: Cards) -> tuple[Ints, Ints, Ints]:
        return (
            self.value.find(cards.open, cards.value_level),
            self.color.find(cards.open, cards.color_level),
            self.lower.find(cards.open, np.ones_like(cards.open)),
        )


def _entries(kinds: tuple[Kind, ...], section: tuple[str, ...], chances: tuple[float, ...]) -> list[Entry]:
    entries = []
    for kind in kinds:
        index = section.index(kind[0])
        others = chances[:index] + chances[index + 1 :]
        entries += [Entry(kind, matches) for matches in possible_matches(chances[index], others)]
    return entries
