"""An MDP as its user describes it: named states and actions over the flat arrays."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, expected_one_of, shown
from ..numbers import real_number, whole_number
from ..runtime.budget import Budget
from .arrays import Arrays
from .checks import Reading
from .description import MAX_STATES, Description, Outcome, explore
from .ends import Absorbing, settle_ends
from .layouts import quantecon_rows, toolbox_rows
from .matrices import describe_matrices, describe_rows
from .tables import describe_gymnasium, describe_table

Objective = Literal["reward", "cost"]
MAX_HORIZON = 10**6


@dataclass(frozen=True, eq=False, repr=False)
class MDP:
    """Build one with `explore` or one of the `from_` methods. A state without actions is a goal.

    With a `horizon`, an episode ends after that many actions. Without one, a `discount` below 1 makes a
    discounted problem, and a discount of 1 a shortest-path problem, in which a goal must be reached.
    The payoffs are maximised if the `objective` is "reward", and minimised if it is "cost".

    A reward of minus infinity, or an infinite cost, forbids an action. `rescale` divides the probabilities
    of each action by their sum. `absorbing` says what a state is that only loops on itself and pays
    nothing: an "end" or a "dead end". With None, it is an end unless the model has other goals.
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
        absorbing: Absorbing | None = None,
        rescale: bool = False,
        is_goal: Callable[[Any], bool] | None = None,
        max_states: int = MAX_STATES,
        budget: Budget | None = None,
    ) -> "MDP":
        """All that can be reached from `starts`. An outcome is (probability, next state, payoff).

        With `is_goal`, any other state without actions is a dead end.
        """
        reading = Reading(objective, rescale)
        parts = explore(starts, actions, outcomes, is_goal, max_states, budget or Budget(), reading)
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    @classmethod
    def from_table(
        cls,
        table: Mapping[Any, Mapping[Any, Iterable[Outcome]]],
        *,
        objective: Objective = "reward",
        discount: float = 1.0,
        horizon: int | None = None,
        absorbing: Absorbing | None = None,
        rescale: bool = False,
    ) -> "MDP":
        """`table[state][action]` lists the outcomes. Goals are listed too, with no actions."""
        parts = describe_table(table, Reading(objective, rescale))
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    @classmethod
    def from_arrays(
        cls,
        transitions: Any,
        payoffs: ArrayLike,
        owners: ArrayLike | None = None,
        *,
        objective: Objective = "reward",
        discount: float = 1.0,
        horizon: int | None = None,
        absorbing: Absorbing | None = None,
        rescale: bool = False,
    ) -> "MDP":
        """Row i of the matrix, sparse or dense, is an action of state `owners[i]` that pays `payoffs[i]`.

        States are the column numbers, and a state's actions are numbered from 0 in the order of its rows.
        `owners` is needed. It has a default so that a call in another library's layout gets advice.
        """
        parts = describe_matrices(transitions, payoffs, owners, Reading(objective, rescale))
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    @classmethod
    def from_gymnasium(
        cls,
        env_or_table: Any,
        discount: float = 1.0,
        *,
        objective: Objective = "reward",
        horizon: int | None = None,
        absorbing: Absorbing = "end",
        rescale: bool = False,
    ) -> "MDP":
        """An environment, or its table: `P[state][action]` lists (probability, state, reward, terminated).

        Nothing counts after an outcome that is terminated. A limit on steps is not read: give a `horizon`.
        """
        parts = describe_gymnasium(env_or_table, Reading(objective, rescale))
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    @classmethod
    def from_toolbox(
        cls,
        P: Any,
        R: Any,
        discount: float = 1.0,
        *,
        objective: Objective = "reward",
        horizon: int | None = None,
        absorbing: Absorbing = "end",
        rescale: bool = False,
    ) -> "MDP":
        """The layouts of pymdptoolbox: `P[action]` is a dense or sparse matrix of states by next states.

        The rewards are `R[state]`, `R[state, action]` or `R[action][state, next state]`.
        """
        parts = replace(describe_rows(toolbox_rows(P, R), Reading(objective, rescale)), loose_ends=True)
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    @classmethod
    def from_quantecon(
        cls,
        R: Any,
        Q: Any = None,
        beta: float | None = None,
        s_indices: ArrayLike | None = None,
        a_indices: ArrayLike | None = None,
        *,
        objective: Objective = "reward",
        discount: float | None = None,
        horizon: int | None = None,
        absorbing: Absorbing = "end",
        rescale: bool = False,
    ) -> "MDP":
        """A `DiscreteDP` alone, or the arguments that would make one. A `discount` overrides beta."""
        if all(hasattr(R, name) for name in ("R", "Q", "beta", "s_indices", "a_indices")):
            if any(part is not None for part in (Q, s_indices, a_indices)):
                raise InputError("expected a DiscreteDP alone, found more: discount= overrides its beta")
            beta = R.beta if beta is None else beta
            R, Q, s_indices, a_indices = R.R, R.Q, R.s_indices, R.a_indices
        elif Q is None:
            raise InputError(f"expected a DiscreteDP, or its R, Q and beta, found only {shown(R)}")
        if discount is None:
            discount = 1.0 if beta is None else beta
        rows = quantecon_rows(R, Q, s_indices, a_indices)
        parts = replace(describe_rows(rows, Reading(objective, rescale)), loose_ends=True)
        return cls(parts, objective, discount, horizon)._with_ends(absorbing)

    def _with_ends(self, absorbing: Absorbing | None) -> "MDP":
        return replace(self, description=settle_ends(self.description, absorbing, self.must_end))

    @property
    def must_end(self) -> bool:
        """Whether it is a shortest-path problem."""
        return self.discount == 1 and self.horizon is None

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
