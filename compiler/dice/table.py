"""The optimal values of a game's states."""

import numpy as np

from .scoring import Floats
from .sections import mask_of
from .space import Cards
from .sweep import Sweep


class Table:
    """`layers[n]` has the states with n open categories; a table may hold only some layers."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.space = sweep, sweep.space
        self.layers: dict[int, Floats] = {0: np.zeros(self.space.layer_sizes[0], dtype=np.float32)}

    def missing(self) -> list[int]:
        return [layer for layer in range(len(self.space.layer_sizes)) if layer not in self.layers]

    def values(self, cards: Cards) -> Floats:
        """The points still to come, with both bonuses. Categories that the game lacks are ignored."""
        values = self.space.settled_bonus(cards)
        layers = np.bitwise_count(cards.open & mask_of(self.space.game.categories))
        for layer in np.unique(layers).tolist():
            rows = np.flatnonzero(layers == layer)
            positions = self.space.positions(cards.select(rows), self.sweep.row_starts(layer))
            values[rows] += self.layers[layer][positions]
        return values

    @property
    def start_value(self) -> float:
        return float(self.values(Cards.at_start(self.space.game))[0])
