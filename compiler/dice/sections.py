"""One section of the score card as a small automaton: its states, and where each entry leads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .model import CATEGORIES, DICE, LEVELS, Bonus
from .scoring import Floats, Ints, next_level
from .symmetry import Kind


class Entry(NamedTuple):
    """All that the rest of the game needs to know of a round: the kind filled, and with how many matches."""

    kind: Kind
    matches: int


class Moves(NamedTuple):
    """A section, for the kernels. Its states are sorted by the number of open categories."""

    target: Ints  # [state, entry]: the next state, or -1 if no category of that kind is open
    place: Ints  # [state, entry]: the next state's position among those with as many open categories
    bonus: Floats  # [state, entry]: the expected bonus, if this entry fills the section


def bit(category: str) -> int:
    """Sets of categories are bit masks."""
    return 1 << CATEGORIES.index(category)


def mask_of(categories: Sequence[str]) -> int:
    return sum(map(bit, categories))


def possible_matches(probability: float, others: Sequence[float]) -> Sequence[int]:
    """How many dice can show a value or a colour; `others` are the probabilities of the rest."""
    return [0] if probability == 0 else range(DICE + 1) if any(others) else [DICE]


class Section:
    """A state is the number of open categories of each kind, and the level. Its code packs both."""

    def __init__(self, entries: Sequence[Entry], bonus: Bonus | None, prune_levels: bool) -> None:
        self.entries = tuple(entries)
        self.kinds = tuple(dict.fromkeys(entry.kind for entry in entries))
        self.mask = sum(map(mask_of, self.kinds))
        self.expected_bonus = np.array((0, *bonus.expected) if bonus else (0,) * (LEVELS + 1), dtype=float)
        self._has_level, self._prune_levels = bonus is not None, prune_levels
        strides = np.cumprod([LEVELS, *(len(kind) + 1 for kind in self.kinds)])
        self._stride = dict(zip(self.kinds, strides.tolist(), strict=False))

        levels = [bonus.level if bonus else 1] if prune_levels else range(1, LEVELS + 1)
        layers = [np.unique(self._code(np.full(len(levels), self.mask), np.array(levels)))]
        for _ in range(self.mask.bit_count()):
            reached = np.unique([self._enter(layers[0], entry)[0] for entry in entries])
            layers.insert(0, reached[reached >= 0])
        self._codes = np.concatenate(layers)
        self.sizes = np.array([len(layer) for layer in layers])  # states with 0, 1, ... open categories
        self.first = np.cumsum([0, *self.sizes])
        self.open_count = np.repeat(np.arange(len(layers)), self.sizes)
        self.place = np.arange(len(self)) - self.first[self.open_count]
        self._state_of = np.full(strides[-1] + 1, -1)  # the last is for the code -1
        self._state_of[self._codes] = np.arange(len(self))
        self.moves = self._moves()

    def __len__(self) -> int:
        return len(self._codes)

    def find(self, masks: Ints, levels: Ints) -> Ints:
        """The state of each set of open categories and level; -1 for a level that play cannot reach."""
        return self._state_of[self._code(masks, levels)]

    def example(self, state: int) -> tuple[str, ...]:
        """Open categories that are in this state."""
        return tuple(name for kind in self.kinds for name in kind[: self._open(self._codes[state], kind)])

    def _open(self, codes: Ints, kind: Kind) -> Ints:
        return codes // self._stride[kind] % (len(kind) + 1)  # type: ignore[no-any-return]

    def _code(self, masks: Ints, levels: Ints) -> Ints:
        counts = np.zeros(len(masks), dtype=np.int64)
        for kind, stride in self._stride.items():
            counts += np.bitwise_count(masks & mask_of(kind)).astype(np.int64) * stride
        return self._with_level(counts, levels)

    def _with_level(self, counts: Ints, levels: Ints) -> Ints:
        matters = self._has_level & ((counts > 0) | (not self._prune_levels))
        return counts + np.where(matters, levels - 1, 0)

    def _enter(self, codes: Ints, entry: Entry) -> tuple[Ints, Floats]:
        levels = next_level(codes % LEVELS + 1, entry.matches)
        counts = codes - codes % LEVELS - self._stride[entry.kind]
        after = np.where(self._open(codes, entry.kind) > 0, self._with_level(counts, levels), -1)
        return after, np.where(counts == 0, self.expected_bonus[levels], 0)

    def _moves(self) -> Moves:
        target = np.empty((len(self), len(self.entries)), dtype=np.int32)
        bonus = np.empty(target.shape, dtype=np.float32)
        for column, entry in enumerate(self.entries):
            codes, bonus[:, column] = self._enter(self._codes, entry)
            target[:, column] = self._state_of[codes]
        return Moves(target, self.place[target].astype(np.int32), bonus)
