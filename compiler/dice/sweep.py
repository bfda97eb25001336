"""One layer's values from the layer below, in pieces that can run anywhere."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .kernels import LANES, _gather_worth
from .lattice import rough_size
from .rounds import Rounds
from .scoring import Floats, Ints
from .space import Space

_STATES_AT_ONCE = 2048  # so that their entries' worth stays in the cache


class Piece(NamedTuple):
    """Adjacent states of a layer that have the same colour categories open."""

    layer: int
    open_colors: tuple[str, ...]
    start: int
    stop: int
    nodes: int  # of their lattice, roughly

    @property
    def work(self) -> int:
        return (self.stop - self.start) * self.nodes

    def split(self, work: int) -> Iterator["Piece"]:
        """Into pieces of about that much work, which leave no lanes idle."""
        states = max(1, work // self.nodes // LANES) * LANES
        for start in range(self.start, self.stop, states):
            yield self._replace(start=start, stop=min(start + states, self.stop))


class Sweep:
    def __init__(self, space: Space) -> None:
        self.space, self.rounds = space, Rounds(space)
        self.row_starts = lru_cache(maxsize=2)(space.row_starts)
        self._value_firsts = lru_cache(maxsize=1)(self._first_value_states)

    def __reduce__(self) -> tuple[type["Sweep"], tuple[Space]]:
        return Sweep, (self.space,)  # the rest is caches

    def stretches(self, layer: int) -> Iterator[Piece]:
        """The layer, cut only where the open colour categories change."""
        starts = self.row_starts(layer)[:: len(self.space.lower)].tolist()
        for open_colors, group in groupby(range(len(self.space.color)), self.space.color.example):
            states = list(group)
            if starts[states[0]] < starts[states[-1] + 1]:
                nodes = rough_size(self.space.symmetry.palette(open_colors))
                yield Piece(layer, open_colors, starts[states[0]], starts[states[-1] + 1], nodes)

    def values(self, piece: Piece, below: Floats) -> Floats:
        space, round_ = self.space, self.rounds.with_open(piece.open_colors)
        rows, rows_below = self.row_starts(piece.layer), self.row_starts(piece.layer - 1)
        layout = (space.value.moves, space.color.moves, space.lower.moves, self._value_firsts(piece.layer))
        values = np.empty(piece.stop - piece.start, dtype=np.float32)
        worth = np.zeros((_STATES_AT_ONCE // LANES, len(space.entries), LANES), dtype=np.float32)
        for start in range(piece.start, piece.stop, _STATES_AT_ONCE):
            count = min(_STATES_AT_ONCE, piece.stop - start)
            row = int(np.searchsorted(rows, start, side="right")) - 1
            _gather_worth(*layout, rows, rows_below, below, row, start, start + count, worth)
            values[start - piece.start :][:count] = round_.values(worth[: -(-count // LANES)])[:count]
        return values

    def _first_value_states(self, layer: int) -> Ints:
        return self.space.value.first.take(self.space.open_values(layer), mode="clip")
