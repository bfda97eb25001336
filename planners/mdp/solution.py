"""What `solve` and `evaluate` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..numbers import whole_number
from .arrays import Floats, Indices
from .model import MDP


@dataclass(frozen=True, eq=False)
class Values:
    """Expected totals in the order of `mdp.states`, each within `error` of the truth."""

    mdp: MDP
    values: Floats
    error: float

    def value(self, state: Hashable) -> float:
        return float(self.values[self.mdp.index(state)])


@dataclass(frozen=True, eq=False)
class Solution(Values):
    """Both the optimal values and those of the policy are within `error` of `values`."""

    iterations: int
    _rows: Indices = field(repr=False)  # steps by states; one step stands for all without a horizon
    _row_values: Floats = field(repr=False)

    def action(self, state: Hashable, step: int = 0) -> Any:
        """The best action after `step` actions. None where there is no action."""
        last = np.inf if self.mdp.horizon is None else self.mdp.horizon - 1
        whole_number(step, "a step", 0, last)
        return self.mdp.description.actions[self._rows[min(step, len(self._rows) - 1), self.mdp.index(state)]]

    def action_values(self, state: Hashable) -> dict[Any, float]:
        """The value of each first action, when the best play follows it."""
        rows = self.mdp.rows(self.mdp.index(state))
        return {action: float(self._row_values[row]) for action, row in rows.items()}

    @cached_property
    def policy(self) -> dict[Any, Any] | list[dict[Any, Any]]:
        """The action of each state that has one. With a horizon, a list of those by step."""
        actions = self.mdp.description.actions
        by_step = [
            {
                state: actions[row]
                for state, row in zip(self.mdp.states, rows.tolist(), strict=True)
                if actions[row] is not None
            }
            for rows in self._rows[:, : len(self.mdp.states)]
        ]
        return by_step if self.mdp.horizon else by_step[0]
