"""An MDP as its user describes it: named states and actions over the flat arrays."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..budget import Budget
from ..errors import InputError, expected_one_of, shown
from ..numbers import real_number, whole_number
from .arrays import Arrays
from .description import Description, Outcome, explore
from .matrices import describe_matrices

Objective = Literal["reward", "cost"]
MAX_HORIZON = 10**6


@dataclass(frozen=True, eq=False, repr=False)
class MDP:
    """Build one with `explore`, `from_table` or `from_arrays`. A state without actions is a goal.

    With a `horizon`, an episode ends after that many actions. Without one, a `discount` below 1 makes a
    discounted problem, and a discount of 1 a shortest-path problem, in which a goal must be reached.
    The payoffs are maximised if the `objective` is "reward", and minimised if it is "cost".
    """

    description: Description
    objective: Objective = "reward"
    discount: float = 1.0
    horizon: int | None = None

    def __post_init__(self) -> None:
        if self.objective not in ("reward", "cost"):
            raise InputError(expected_one_of("an objective", self.objective, ("reward", "cost")))
        real_number(self.discount, "a discount", 0, 1)
        if self.horizon is not None:
            whole_number(self.horizon, "a horizon", 1, MAX_HORIZON)

    @classmethod
    def explore(
        cls,
        starts: Iterable[Hashable],
        actions: Callable[[Any], Iterable[Hashable]],
        outcomes: Callable[[Any, Any], Iterable[Outcome]],
        *,
        objective: Objective = "reward",
        discount: float = 1.0,
        horizon: int | None = None,
        is_goal: Callable[[Any], bool] | None = None,
        max_states: int = 10**7,
        budget: Budget | None = None,
    ) -> "MDP":
        """All that can be reached from `starts`. An outcome is (probability, next state, payoff).

        With `is_goal`, any other state without actions is a dead end.
        """
        description = explore(starts, actions, outcomes, is_goal, max_states, budget or Budget())
        return cls(description, objective, discount, horizon)

    @classmethod
    def from_table(
        cls,
        table: Mapping[Any, Mapping[Any, Iterable[Outcome]]],
        *,
        objective: Objective = "reward",
        discount: float = 1.0,
        horizon: int | None = None,
    ) -> "MDP":
        """`table[state][action]` lists the outcomes. Goals are listed too, with no actions."""

        def actions(state: Hashable) -> Iterable[Hashable]:
            if state not in table:
                raise InputError("an outcome leads here, but the table has no such state (a goal is {})")
            if not isinstance(table[state], Mapping):
                raise InputError(f"expected a dict of actions, found {shown(table[state])}")
            return table[state]

        if not isinstance(table, Mapping):
            raise InputError(f"expected a dict of states, found {shown(table)}")
        return cls.explore(
            table,
            actions,
            lambda state, action: table[state][action],
            objective=objective,
            discount=discount,
            horizon=horizon,
        )

    @classmethod
    def from_arrays(
        cls,
        transitions: Any,
        payoffs: ArrayLike,
        owners: ArrayLike,
        *,
        objective: Objective = "reward",
        discount: float = 1.0,
        horizon: int | None = None,
    ) -> "MDP":
        """Row i of the matrix, sparse or dense, is an action of state `owners[i]` that pays `payoffs[i]`.

        States are the column numbers, and a state's actions are numbered from 0 in the order of its rows.
        """
        return cls(describe_matrices(transitions, payoffs, owners), objective, discount, horizon)

    @property
    def states(self) -> Sequence[Any]:
        """In the order of every array of values."""
        return self.description.states

    def actions(self, state: Hashable) -> list[Any]:
        return list(self.rows(self.index(state)))

    def index(self, state: Hashable) -> int:
        """The place of a state in `states`."""
        if self.description.numbers is None:
            return whole_number(state, "a state", 0, len(self.states) - 1)
        try:
            return self.description.numbers[state]
        except (KeyError, TypeError):
            raise InputError(f"expected a state of this MDP, found {shown(state)}") from None

    def rows(self, index: int) -> dict[Any, int]:
        """The actions of the state at this index, each with its row in the arrays."""
        first, actions = self.description.first, self.description.actions
        return {
            actions[row]: row for row in range(first[index], first[index + 1]) if actions[row] is not None
        }

    @property
    def sign(self) -> int:
        """Turns payoffs into costs, and back."""
        return 1 if self.objective == "cost" else -1

    @cached_property
    def arrays(self) -> Arrays:
        parts = self.description
        return Arrays(
            parts.first, parts.transitions, np.multiply(self.sign, parts.payoffs), float(self.discount)
        )

    def __repr__(self) -> str:
        settings = f"objective={self.objective!r}, discount={self.discount}, horizon={self.horizon}"
        return f"MDP({len(self.states):,} states, {settings})"
