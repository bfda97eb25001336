"""A policy: the turn to play from any score card."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import numpy as np

from ..core import policy
from .agent import agent_for
from .model import DiceGame
from .scoring import Floats, Ints
from .space import Cards
from .sweep import Sweep
from .table import Table
from .turn import Turn

_KEEP_VALUES_AT_ONCE = 2**22
_CARDS_AT_ONCE = 4096


class Policy(policy.Policy[DiceGame]):
    """Plays each round as if the sum of `tables` were a card's value. With the game's own, it is optimal."""

    def __init__(self, sweep: Sweep, tables: Iterable[Table]) -> None:
        super().__init__(sweep.space.game)
        self.game, self._sweep, self._tables = self.problem, sweep, list(tables)

    def _value_of(self, cards: Cards) -> Floats:
        return reduce(np.add, (table.values(cards) for table in self._tables))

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
