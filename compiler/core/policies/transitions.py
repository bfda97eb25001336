"""The states that have been met, and the outcomes of the actions that have been tried in them."""

from typing import Any

import numpy as np

from ...errors import LimitError
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from ...planners.status import Status
from .dynamics import Branches, Dynamics, Floats, Ints, Rows, TooManyOutcomesError

_NUMBERS_AT_ONCE = 2**21
_BYTES_FOR_AN_OUTCOME = 80  # with the copies that are made on the way


class Transitions:
    """A pair is a state's number and an action. Its outcomes are `ends[pair]` to `ends[pair + 1]`."""

    def __init__(self, dynamics: Dynamics, most: int, budget: Budget) -> None:
        self.dynamics, self._budget = dynamics, budget
        self._most = min(most, budget.free_memory() // _BYTES_FOR_AN_OUTCOME)
        self.states, self.pairs = RowIndex(), RowIndex()
        self.ends, self.successors = np.zeros(1, np.int64), np.empty(0, np.int32)
        self.chances, self.payoffs = np.empty(0), np.empty(0)

    def pair_numbers(self, states: Ints, actions: Rows) -> Ints:
        """Raises LimitError once there are too many outcomes."""
        done = len(self.pairs)
        numbers = self.pairs.numbers(np.column_stack([states, actions]))
        parts: list[tuple[Any, ...]] = [(np.diff(self.ends), self.successors, self.chances, self.payoffs)]
        total, size = len(self.chances), max(1, _NUMBERS_AT_ONCE // self.dynamics.size)
        while done < len(self.pairs):
            self._budget.check()
            pairs = self.pairs.rows[done : done + size]
            branches = Branches(len(pairs))
            try:
                payoffs, after = self.dynamics.step(self.states.rows[pairs[:, 0]], pairs[:, 1:], branches)
            except TooManyOutcomesError:
                if len(pairs) == 1:
                    raise
                size = max(1, len(pairs) // 8)
                continue
            done, total = done + len(pairs), total + len(after)
            if total + (len(self.pairs) - done) * len(after) / len(pairs) / 4 > self._most:
                raise LimitError(f"there are more than {self._most:,} transitions", Status.MEMOUT)
            counts = np.bincount(branches.owners, minlength=len(pairs))
            parts.append((counts, self.states.numbers(after).astype(np.int32), branches.chances, payoffs))
        if len(parts) > 1:
            counts, self.successors, self.chances, self.payoffs = map(
                np.concatenate, zip(*parts, strict=True)
            )
            self.ends = np.concatenate([[0], np.cumsum(counts)])
        return numbers

    def outcomes(self, pairs: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """For each outcome of these pairs: its pair's place, its state, its chance and its payoff."""
        counts = self.ends[pairs + 1] - self.ends[pairs]
        owners = np.repeat(np.arange(len(pairs)), counts)
        places = np.arange(len(owners)) + (self.ends[pairs] + counts - np.cumsum(counts))[owners]
        return owners, self.successors[places].astype(np.int64), self.chances[places], self.payoffs[places]
