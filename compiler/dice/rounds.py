"""One round of three rolls, laid out for the kernel."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .kernels import LANES, Endings, Scratch, Steps, _play_rounds
from .lattice import Lattice, Palette, hand_after
from .model import COLOR_SECTION, DICE, VALUES, DiceGame
from .scoring import Floats, Ints, Rolls
from .sections import Entry
from .space import Space
from .symmetry import Kind

_KEEP = DICE - 1  # the largest keep; keeping all five is an ending


class Round:
    """For the states in which the same colour categories are open."""

    def __init__(self, space: Space, open_colors: tuple[str, ...], lattice: Lattice, steps: Steps) -> None:
        self.lattice, self._steps = lattice, steps
        self.keep_count = int(lattice.first[DICE])
        self._entry_count = len(space.entries)
        self._endings = _endings(space, open_colors, lattice)

    def values(self, worth: Floats) -> Floats:
        """The value of each state before the round, from `worth[batch, entry, lane]`."""
        return self._run(worth, np.empty((0, 2, self.keep_count, LANES), dtype=np.float32))

    def values_and_keeps(self, worth: Floats) -> tuple[Floats, Floats]:
        """Also [batch, rolls left - 1, keep, lane]: the value of keeping those dice and rolling the rest."""
        keeps = np.empty((len(worth), 2, self.keep_count, LANES), dtype=np.float32)
        return self._run(worth, keeps), keeps

    def _run(self, worth: Floats, keeps: Floats) -> Floats:
        longest_hand = int(np.diff(self._steps.roll_starts).max())
        sizes = (self._entry_count, len(self._endings.starts), self.keep_count, self.keep_count, longest_hand)
        values = np.empty(len(worth) * LANES, dtype=np.float32)
        _play_rounds(self._steps, self._endings, Scratch(*map(_aligned_rows, sizes)), worth, values, keeps)
        return values


class Rounds:
    """A game's rounds, each built when first needed."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._rounds: dict[tuple[str, ...], Round] = {}
        self._lattices: dict[Palette, tuple[Lattice, Steps]] = {}
        self._lock = threading.Lock()

    def with_open(self, open_colors: tuple[str, ...]) -> Round:
        with self._lock:
            if open_colors not in self._rounds:
                palette = self._space.symmetry.palette(open_colors)
                if palette not in self._lattices:
                    lattice = Lattice(palette)
                    self._lattices[palette] = lattice, _steps(self._space.game, lattice)
                self._rounds[open_colors] = Round(self._space, open_colors, *self._lattices[palette])
            return self._rounds[open_colors]


def in_batches(worth: Floats) -> Floats:
    """From [state, entry] to [batch, entry, lane]."""
    padded = np.pad(worth, ((0, -len(worth) % LANES), (0, 0)))
    return np.ascontiguousarray(
        padded.reshape(-1, LANES, worth.shape[1]).transpose(0, 2, 1), dtype=np.float32
    )


def _aligned_rows(count: int) -> Floats:
    """A row that straddles two cache lines would cost two loads."""
    memory = np.empty((count + 1) * LANES, dtype=np.float32)
    skip = -memory.ctypes.data // memory.itemsize % LANES
    return memory[skip : skip + count * LANES]


def _indices(array: Any) -> Ints:
    """Unsigned, which spares numba its test for negative indices."""
    return np.ascontiguousarray(array, dtype=np.uint32)


def _summing_to_one(chances: Sequence[float]) -> Floats:
    """Rounded to float32 so that no surplus compounds over the hundreds of dice in a game."""
    cumulative = np.round(np.cumsum([0, *chances]) / math.fsum(chances) * 2**24)
    return np.asarray(np.diff(cumulative) / 2**24, dtype=np.float32)


def _steps(game: DiceGame, lattice: Lattice) -> Steps:
    first, shades = lattice.first, len(lattice.shades)
    value_chances = _summing_to_one(game.value_probabilities)
    shade_chances = _summing_to_one(
        [sum(game.color_probabilities[c] for c in shade) for shade in lattice.shades]
    )
    chances: NDArray[Any] = np.ones(1)
    for larger in lattice.larger:
        flow = np.multiply.outer(np.multiply.outer(chances, shade_chances), value_chances)
        chances = np.bincount(larger.ravel(), flow.ravel())
    smaller = [first[n - 1] + lattice.smaller(n)[:, np.arange(_KEEP) % n] for n in range(1, DICE)]

    roll_starts = lattice.hand_starts(DICE)
    rolls = lattice.larger[_KEEP].transpose(0, 2, 1).reshape(-1, shades)
    hands = lattice.roll_hands[rolls[:, 0]]
    keeps, values = np.divmod(np.arange(len(rolls)), VALUES)
    links = np.column_stack([first[_KEEP] + keeps, values, rolls - roll_starts[hands, None]])
    order = np.argsort(hands, kind="stable")
    return Steps(
        value_chances,
        shade_chances,
        _indices(first),
        _indices(np.concatenate([first[n + 1] + lattice.larger[n] for n in range(_KEEP)])),
        _indices(np.concatenate([np.zeros((1, _KEEP)), *smaller])),
        _indices(first[_KEEP] + lattice.hand_starts(_KEEP)),
        _indices(hand_after()[lattice.hands(_KEEP)[0] :] - lattice.hands(DICE)[0]),
        _indices(roll_starts),
        _indices(first[_KEEP] + lattice.smaller(DICE)),
        chances.astype(np.float32),
        _indices(np.searchsorted(hands[order], np.arange(len(roll_starts)))),
        _indices(links[order]),
    )


def _endings(space: Space, open_colors: tuple[str, ...], lattice: Lattice) -> Endings:
    faces = lattice.nodes[DICE]
    sees_colors = {*COLOR_SECTION, *space.symmetry.colorful}
    kinds = dict.fromkeys(entry.kind for entry in space.entries)
    plain = {kind: kind[:1] for kind in kinds if kind[0] not in sees_colors}
    colored = {
        kind: tuple(name for name in kind if name in open_colors) if kind[0] in COLOR_SECTION else kind[:1]
        for kind in kinds
        if kind not in plain
    }
    of_hands = _best_points(space, plain, faces[lattice.hand_starts(DICE)[:-1]])
    of_roll, of_rolls = _distinct_endings(space, colored, faces)
    of_roll = of_roll + len(of_hands)
    table = np.concatenate([of_hands, of_rolls])
    allowed = table > -np.inf
    return Endings(
        _indices(np.cumsum([0, *allowed.sum(axis=1)])),
        _indices(allowed.nonzero()[1]),
        table[allowed],
        _indices(of_roll),
        _indices(of_roll[lattice.larger[_KEEP]].reshape(-1, VALUES)),
        float(table[allowed].min(initial=0)),
    )


def _distinct_endings(space: Space, colored: dict[Kind, tuple[str, ...]], faces: Ints) -> tuple[Ints, Floats]:
    """The number of each roll's ending, and `_best_points` for each ending."""
    signatures = Rolls(space.game, faces).color_signature()
    _, examples, of_roll = np.unique(signatures, return_index=True, return_inverse=True)
    best = _best_points(space, colored, faces[examples])
    # Rows sort much faster as bytes than with `axis=0`. The zeros keep them from being empty.
    used = np.column_stack([np.zeros(len(best), best.dtype), best[:, best.max(axis=0) > -np.inf]])
    rows = np.ascontiguousarray(used).view(f"V{used[0].nbytes}").ravel()
    _, distinct, of_example = np.unique(rows, return_index=True, return_inverse=True)
    return of_example[of_roll], best[distinct]


def _best_points(space: Space, categories: dict[Kind, tuple[str, ...]], faces: Ints) -> Floats:
    """[roll, entry]: the most points with which one of the categories makes the entry, or minus infinity."""
    rolls = Rolls(space.game, faces)
    best = np.full((len(space.entries), len(faces)), -np.inf, dtype=np.float32)
    for kind, names in categories.items():
        for name in names:
            points, matches = rolls.points(name), rolls.matches(name)
            for count in range(DICE + 1):
                if Entry(kind, count) in space.entries:
                    row = best[space.entries.index(Entry(kind, count))]
                    np.maximum(row, points, out=row, where=matches == count)
    return best.T
