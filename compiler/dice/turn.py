"""The best play of one round, given what each score card is worth afterwards."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from .kernels import LANES
from .model import CATEGORIES, COLOR_SECTION, COLORS, DICE, VALUES
from .rounds import Round, in_batches
from .scoring import Floats, Ints, Rolls
from .sections import mask_of
from .space import Cards, Space

# The ways to keep dice, most dice first, so that of equally good keeps the one that rolls least is chosen.
KEEPS = [kept for size in range(DICE, -1, -1) for kept in combinations(range(DICE), size)]
_ROLLED = np.array([[die not in kept for die in range(DICE)] for kept in KEEPS])


class Turn:
    """One round for many cards. `faces` has a row of five dice for each card; values are points to come."""

    def __init__(
        self, space: Space, round_: Round, cards: Cards, value_of: Callable[[Cards], Floats]
    ) -> None:
        self._space, self._lattice, self._cards = space, round_.lattice, cards
        _, examples, self._state = np.unique(cards.key, return_index=True, return_inverse=True)
        self._worth = _entry_worth(space, cards.select(examples), value_of)
        values, self._keeps = round_.values_and_keeps(in_batches(self._worth))
        self.values = values[self._state]  # before the first roll
        self._recoloring = _recoloring(space, cards)

    def best_rerolls(self, faces: Ints, rolls_left: int) -> NDArray[np.bool_]:
        """[card, die]"""
        return np.asarray(_ROLLED[self.keep_values(faces, rolls_left).argmax(axis=1)])

    def best_categories(self, faces: Ints) -> Ints:
        """Positions in CATEGORIES."""
        return np.asarray(self.category_values(faces).argmax(axis=1))

    def category_values(self, faces: Ints) -> Floats:
        """[card, category], and minus infinity for those that are taken."""
        rolls, entries = Rolls(self._space.game, faces), self._space.entries
        values = np.full((len(faces), len(CATEGORIES)), -np.inf)
        for kind in dict.fromkeys(entry.kind for entry in entries):
            entry_of = np.zeros(DICE + 1, dtype=np.int64)
            for index, entry in enumerate(entries):
                if entry.kind == kind:
                    entry_of[entry.matches] = index
            for category in kind:
                value = rolls.points(category) + self._worth[self._state, entry_of[rolls.matches(category)]]
                values[:, CATEGORIES.index(category)] = np.where(
                    self._cards.has_open(category), value, -np.inf
                )
        return values

    def keep_values(self, faces: Ints, rolls_left: int) -> Floats:
        """[card, keep], in the order of KEEPS."""
        standing = self.keep_values(faces, 1) if rolls_left > 1 else self.category_values(faces)
        columns = [standing.max(axis=1, keepdims=True)]
        colors = np.take_along_axis(self._recoloring, faces // VALUES, axis=1)
        faces = colors * VALUES + faces % VALUES
        batch, lane = np.divmod(self._state[:, None], LANES)
        for size in range(DICE - 1, -1, -1):
            kept = np.array([dice for dice in KEEPS if len(dice) == size], dtype=np.int64)
            nodes = self._lattice.find(faces[:, kept].reshape(len(faces) * len(kept), size))
            keeps = self._lattice.first[size] + nodes.reshape(len(faces), -1)
            columns.append(self._keeps[batch, rolls_left - 1, keeps, lane])
        return np.concatenate(columns, axis=1)


def _entry_worth(space: Space, cards: Cards, value_of: Callable[[Cards], Floats]) -> Floats:
    """[card, entry]: the value after the entry, or NaN if no category of its kind is open."""
    candidates = cards.open[:, None] & np.array([mask_of(entry.kind) for entry in space.entries])
    rows, entries = candidates.nonzero()
    lowest_bits = (candidates & -candidates)[rows, entries]
    matches = np.array([entry.matches for entry in space.entries])[entries]
    worth = np.full(candidates.shape, np.nan)
    worth[rows, entries] = value_of(cards.select(rows).filled(lowest_bits, matches))
    return worth


def _recoloring(space: Space, cards: Cards) -> Ints:
    """[card, colour]: its colour in the lattice, where each kind's open categories come first."""
    recoloring = np.tile(np.arange(len(COLORS)), (len(cards.open), 1))
    for kind in space.color.kinds:
        colors = np.array([COLOR_SECTION.index(category) for category in kind])
        taken = np.column_stack([cards.has_open(category) == 0 for category in kind])
        recoloring[:, colors] = colors[taken.argsort(axis=1, kind="stable").argsort(axis=1)]
    return recoloring
