"""A problem's rules, for batches of states. All that plays or judges a policy is written against these.

A state and an action are each a row of 64-bit words, whose meaning only the domain knows.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, LimitError

Ints = NDArray[np.int64]
Rows = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Decide = Callable[[Rows, int], Rows]  # from states, and the steps taken so far, to actions

_MOST_BRANCHES = 2**22  # at once


class TooManyOutcomesError(LimitError):
    """Fewer states at once may fit."""


class Branches:
    """The outcomes of one step from some states: all of them, or with `luck` one for each state.

    A domain says once what is drawn, and so serves exact sums and simulation alike.
    """

    def __init__(self, count: int, luck: Callable[[int], Floats] | None = None) -> None:
        """`luck(n)` gives n uniform numbers for each state."""
        self.owners: Ints = np.arange(count)  # the state that each branch comes from
        self.chances = np.ones(count)
        self._luck = luck

    def draw(self, rows: Rows, chances: Floats, bits: Ints, words: Ints) -> tuple[Ints, Rows]:
        """Independent draws, each of which sets the `bits` of one option in its word of a branch's row.

        `chances` and `bits` go by branch, draw and option. Returns each new branch's parent, and its row.
        """
        parents, rows, bits = np.arange(len(rows)), rows.copy(), np.broadcast_to(bits, chances.shape)
        possible = chances > 0
        if self._luck is None:
            options, open_draws = possible.argmax(axis=2), (possible.sum(axis=2) > 1).any(axis=0)
            if np.prod(possible.sum(axis=2), axis=1, dtype=float).sum() > _MOST_BRANCHES:
                raise TooManyOutcomesError(f"one step has more than {_MOST_BRANCHES:,} outcomes")
        else:
            ends = chances.cumsum(axis=2)
            options = (ends > self._luck(len(words))[:, :, None] * ends[:, :, -1:]).argmax(axis=2)
            open_draws = np.zeros(len(words), np.bool_)
        settled = np.take_along_axis(bits, options[:, :, None], axis=2)[:, :, 0] * ~open_draws
        for word in set(words.tolist()):
            rows[:, word] |= np.bitwise_or.reduce(settled[:, words == word], axis=1)
        for draw in np.flatnonzero(open_draws):
            kept, option = np.nonzero(possible[parents, draw])
            parents, rows, self.chances = parents[kept], rows[kept], self.chances[kept]
            rows[:, words[draw]] |= bits[parents, draw, option]
            self.chances *= (chances[:, draw] / chances[:, draw].sum(axis=1, keepdims=True))[parents, option]
        self.owners = self.owners[parents]
        return parents, rows

    def choose(self, counts: Ints, chances: Floats) -> Ints:
        """One draw, whose options are listed branch by branch. Returns the option of each new branch."""
        if self._luck is None:
            self.owners, self.chances = self.owners.repeat(counts), self.chances.repeat(counts) * chances
            return np.arange(len(chances))
        ends, last = np.append(0, chances.cumsum()), counts.cumsum()
        points = ends[last - counts] + self._luck(1)[:, 0] * (ends[last] - ends[last - counts])
        return np.asarray((np.searchsorted(ends, points, "right") - 1).clip(last - counts, last - 1))


class Dynamics(ABC):
    """A payoff is a reward or a cost, as `objective` says."""

    name: str
    objective: Literal["reward", "cost"]
    start: Rows
    start_chances: Floats = np.ones(1)
    horizon: int | None = None
    discount: float = 1.0
    size: int = 1  # roughly the numbers computed for a step from one state, by which work is counted
    usual_steps: int = 40  # of an episode, where there is no horizon
    slowness: int = 1  # divides the numbers of decisions and transitions that are affordable
    counts_only_goals = False  # whether the value is the mean of only those runs that reach a goal

    def ended(self, states: Rows) -> Flags:
        return np.zeros(len(states), np.bool_)

    def at_goal(self, states: Rows) -> Flags | None:
        """None where the problem has no goal."""
        return None

    def final(self, states: Rows) -> Floats:
        """The payoff for a run that ends in each of these."""
        return np.zeros(len(states))

    @abstractmethod
    def step(self, states: Rows, actions: Rows, branches: Branches) -> tuple[Floats, Rows]:
        """The payoff and the next state of each branch. The actions are legal."""

    @abstractmethod
    def legal(self, states: Rows, actions: Rows) -> Flags: ...

    @abstractmethod
    def actions(self, states: Rows, most: int) -> tuple[Ints, Rows]:
        """Every legal action, after its state's place, in order. LimitError if there are over `most`."""

    def neighbours(self, state: Rows, action: Rows) -> Rows:
        """Where actions are too many to list: some that differ little from this one, legal or not."""
        return action[:0]

    def exported(self, prune: bool) -> "Dynamics":
        """With one start and no final payoffs. With `prune`, without what cannot change the optimum."""
        return self

    @abstractmethod
    def named_states(self, states: Rows) -> list[Any]:
        """As a user's policy receives them."""

    @abstractmethod
    def named_actions(self, actions: Rows) -> list[Any]:
        """As a user's policy returns them."""

    @abstractmethod
    def action_row(self, action: Any) -> list[int]:
        """From whatever a user's policy returned. Raises InputError."""

    @abstractmethod
    def state_text(self, state: Any) -> str:
        """Of a named state. Different states have different texts."""

    @abstractmethod
    def action_text(self, action: Any) -> str: ...

    def instead_text(self, own: Any, other: Any) -> str:
        """Of an alternative to `own`."""
        return self.action_text(other)

    def why_illegal(self, state: Rows, action: Rows) -> str:
        return ""

    def observed(self, state: Any) -> Mapping[str, Any]:
        """A named state, as pyRDDLGym shows it to an agent."""
        raise InputError("expected a policy or a function, found an agent, which plays only RDDL", self.name)

    def from_agent(self, action: Mapping[str, Any]) -> Any:
        """The named action behind an agent's."""
        raise NotImplementedError

    @property
    def sign(self) -> int:
        """Turns payoffs into rewards."""
        return 1 if self.objective == "reward" else -1

    def state_texts(self, states: Rows) -> list[str]:
        return list(map(self.state_text, self.named_states(states)))

    def action_texts(self, actions: Rows) -> list[str]:
        return list(map(self.action_text, self.named_actions(actions)))


class Player(NamedTuple):
    """One of planc's policies, in rows."""

    dynamics: Dynamics
    decide: Decide
    # The optimal values of states after so many steps. None, or NaN for a state, where they are not proven.
    optima: Callable[[Rows, int], Floats | None] = lambda *_: None
    # For a policy that knows only its own states: each action's chance of the goal, if that comes first, and
    # its value, from a short solve. None where that proves nothing.
    solved_values: Callable[[Rows, Rows], Floats | None] | None = None
