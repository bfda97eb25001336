"""A policy: the turn to play from any score card."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .agent import agent_for
from .scoring import Floats, Ints
from .space import Cards
from .sweep import Sweep
from .turn import Turn

_KEEP_VALUES_AT_ONCE = 2**22
_CARDS_AT_ONCE = 4096


class Policy:
    """It is optimal when `value_of` gives the optimal values."""

    def __init__(self, sweep: Sweep, value_of: Callable[[Cards], Floats]) -> None:
        self.game, self._sweep, self._value_of = sweep.space.game, sweep, value_of

    def agent(self) -> Any:
        """The policy as a pyRDDLGym agent."""
        return agent_for(self.turn)

    def turns(self, cards: Cards) -> Iterator[tuple[Ints, Turn]]:
        """The coming round for all these cards, in groups: the rows of each, and its Turn."""
        space = self._sweep.space
        color_states = space.color.find(cards.open, cards.color_level)
        for state in np.unique(color_states).tolist():
            round_ = self._sweep.rounds.with_open(space.color.example(state))
            group = np.flatnonzero(color_states == state)
            group = group[np.argsort(cards.key[group], kind="stable")]
            step = min(_CARDS_AT_ONCE, _KEEP_VALUES_AT_ONCE // round_.keep_count)
            for rows in np.split(group, range(step, len(group), step)):
                yield rows, Turn(space, round_, cards.select(rows), self._value_of)

    def turn(self, card: Cards) -> Turn:
        [(_, turn)] = self.turns(card)
        return turn
