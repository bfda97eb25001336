"""Multisets of 0 to 5 dice, up to a symmetry of the colours, and the steps between them."""

import math
from functools import cache, cached_property
from itertools import combinations_with_replacement

import numpy as np

from .model import COLORS, DICE, VALUES
from .scoring import Ints

# Outermost: groups whose members may be swapped. A member is a tuple of colours that are not told apart.
Palette = tuple[tuple[tuple[int, ...], ...], ...]

_HAND_BITS = 9  # there are 462 hands


@cache
def hand_after() -> Ints:
    """[hand, value]: the hand with that value added. A hand is a multiset of values, numbered by size."""
    hands = [hand for size in range(DICE + 1) for hand in combinations_with_replacement(range(VALUES), size)]
    number = {hand: index for index, hand in enumerate(hands)}
    unfinished = [hand for hand in hands if len(hand) < DICE]
    return np.array([[number[tuple(sorted((*hand, v)))] for v in range(VALUES)] for hand in unfinished])


def rough_size(palette: Palette) -> int:
    """The nodes of the lattice to within a quarter, without building it. A round's time is proportional."""
    swaps = math.prod(math.factorial(len(group)) for group in palette)
    multisets = math.comb(VALUES * sum(map(len, palette)) + DICE, DICE)
    return int(multisets / swaps**0.8)  # below 1, because many rolls are their own mirror images


class Lattice:
    """`nodes[n]` has the faces of one multiset of n dice for each class; those of one hand are adjacent.

    A shade is a member of the palette: one colour, or several that are not told apart.
    """

    def __init__(self, palette: Palette) -> None:
        self.shades = [shade for group in palette for shade in group]
        ends = np.cumsum([len(group) for group in palette])
        self._groups = [slice(end - len(group), end) for end, group in zip(ends, palette, strict=True)]
        self._shade_of = np.zeros(len(COLORS), dtype=np.int64)
        for index, shade in enumerate(self.shades):
            self._shade_of[list(shade)] = index
        faces = np.array([shade[0] * VALUES + v for shade in self.shades for v in range(VALUES)], np.int8)

        self.nodes: list[Ints] = [np.zeros((1, 0), dtype=np.int8)]
        self.larger: list[Ints] = []  # [n][node, shade, value]: the node with that die added
        self._keys: list[Ints] = [np.zeros(1, dtype=np.int64)]
        for _ in range(DICE):
            nodes = self.nodes[-1]
            grown = np.column_stack([np.repeat(nodes, len(faces), axis=0), np.tile(faces, len(nodes))])
            keys, first, inverse = np.unique(self._key(grown), return_index=True, return_inverse=True)
            self.nodes.append(grown[first])
            self.larger.append(inverse.astype(np.uint32).reshape(len(nodes), len(self.shades), VALUES))
            self._keys.append(keys)
        self.first = np.cumsum([0, *map(len, self.nodes)])  # of each size, when all nodes are in one row

    def find(self, faces: Ints) -> Ints:
        """The node of each row, among the nodes of that size."""
        return np.searchsorted(self._keys[faces.shape[1]], self._key(faces))

    def smaller(self, size: int) -> Ints:
        """[node, die]: the node without that die."""
        nodes = self.nodes[size]
        return np.column_stack([self.find(np.delete(nodes, die, axis=1)) for die in range(size)])

    def hands(self, size: int) -> Ints:
        return self._keys[size] >> (_HAND_BITS * len(self.shades))

    def hand_starts(self, size: int) -> Ints:
        """Where each hand's nodes start, and where the last one's end."""
        hands = self.hands(size)
        return np.searchsorted(hands, np.arange(hands[0], hands[-1] + 2))

    @cached_property
    def roll_hands(self) -> Ints:
        """The hand of each full roll, numbered from 0."""
        hands = self.hands(DICE)
        return hands - hands[0]  # type: ignore[no-any-return]

    def _key(self, faces: Ints) -> Ints:
        """The hand of all dice, then the hand of each shade, sorted within each group."""
        after = hand_after().ravel()
        key = np.zeros(len(faces), dtype=np.int64)
        hands = np.zeros((len(faces), len(self.shades)), dtype=np.int32)
        rows, flat = np.arange(len(faces)) * len(self.shades), hands.reshape(-1)
        for die in faces.T:
            value, place = die % VALUES, rows + self._shade_of[die // VALUES]
            key = after[key * VALUES + value]
            flat[place] = after[flat[place] * VALUES + value]
        for group in self._groups:
            hands[:, group].sort(axis=1)
        for hand in hands.T:
            key = key << _HAND_BITS | hand
        return key
