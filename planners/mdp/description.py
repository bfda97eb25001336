"""States, actions and outcomes, gathered from the user's functions."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..errors import InputError, LimitError, shown
from ..numbers import real_number, whole_number
from ..runtime.budget import Budget
from .arrays import Floats, Indices, compact_csr
from .checks import MAX_PAYOFF, SUM_TOLERANCE, Reading, check_memory

Outcome = tuple[float, Hashable, float]  # probability, next state, payoff
MAX_STATES = 10**7
TERMINATED = object()  # where outcomes lead that end an episode wherever they happen


@dataclass(frozen=True, eq=False)
class Description:
    """Laid out as `Arrays` is. The action in the row of a goal or a dead end is None.

    The arrays may have one state more than `states`, the last, which stands for TERMINATED.
    """

    states: Sequence[Any]
    numbers: dict[Hashable, int] | None  # None where states are their own numbers
    actions: Sequence[Any] | NDArray[Any]
    first: Indices
    transitions: csr_array
    payoffs: Floats  # the mean of each row
    outcome_payoffs: Floats | None  # beside `transitions.data`, if they can differ within a row
    names_goals: bool = False  # by `is_goal`, so it has goals even if none can be reached
    loose_ends: bool = False  # its author may not expect that an undiscounted episode must end


def explore(
    starts: Iterable[Hashable],
    actions: Callable[[Any], Iterable[Hashable]],
    outcomes: Callable[[Any, Any], Iterable[Outcome]],
    is_goal: Callable[[Any], bool] | None,
    max_states: int,
    budget: Budget,
    reading: Reading,
) -> Description:
    whole_number(max_states, "max_states", 1)
    if isinstance(starts, str | tuple) or not isinstance(starts, Iterable):  # it could well be one state
        raise InputError(f"expected a list of start states, found {shown(starts)}")
    found = _Gathered(max_states, reading)
    for state in starts:
        found.number(state)
    if not found.states:
        raise InputError("expected at least one state, found none")
    for index, state in enumerate(found.states):  # the list grows meanwhile
        if index % 1024 == 0:
            budget.check()
            check_memory(budget, 32 * len(found.chances), "the model")
        action = None
        try:
            if is_goal and is_goal(state):
                found.end_row(None)
            elif names := _action_names(actions(state)):
                for action in names:
                    found.add_row(action, outcomes(state, action))
                action = None
                if len(found.actions) == found.first[-1]:
                    raise InputError(reading.all_forbidden())
            elif is_goal:
                found.add_row(None, [(1.0, state, 0.0)])
            else:
                found.end_row(None)
        except InputError as error:
            place = f"state {shown(state)}" + ("" if action is None else f", action {shown(action)}")
            raise InputError(error.message, place) from None
        found.first.append(len(found.actions))
    return found.description(names_goals=is_goal is not None)


def _action_names(given: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"expected a list of actions, found {shown(given)}")
    names = list(given)
    try:
        distinct = set(names) - {None}
    except TypeError:
        raise InputError(f"expected hashable actions, found {shown(names)}") from None
    if len(distinct) < len(names):
        raise InputError(f"expected distinct actions other than None, found {shown(names)}")
    return names


def _not_an_outcome(found: object) -> InputError:
    advice = (
        ": MDP.from_gymnasium reads a fourth field" if isinstance(found, Sized) and len(found) == 4 else ""
    )
    return InputError(f"expected (probability, state, payoff), found {shown(found)}{advice}")


class _Gathered:
    def __init__(self, max_states: int, reading: Reading) -> None:
        self.max_states, self.reading = max_states, reading
        self.states: list[Hashable] = []
        self.numbers: dict[Hashable, int] = {}
        self.actions: list[Hashable] = []
        self.first, self.row_starts, self.successors = array("q", [0]), array("i", [0]), array("i")
        self.chances, self.payoffs = array("d"), array("d")

    def number(self, state: Hashable) -> int:
        try:
            number = self.numbers.setdefault(state, len(self.states))
        except TypeError:
            raise InputError(f"expected a hashable state, such as a tuple, found {shown(state)}") from None
        if number == len(self.states):
            if number == self.max_states:
                raise LimitError(f"the MDP has more than {number:,} states: bound them, or raise max_states")
            self.states.append(state)
        return number

    def add_row(self, action: Hashable, outcomes: Iterable[Outcome]) -> None:
        if not hasattr(outcomes, "__iter__"):
            raise InputError(f"expected a list of outcomes, found {shown(outcomes)}")
        total, known_states = 0.0, len(self.states)
        for outcome in outcomes:
            try:
                chance, successor, payoff = outcome
            except (TypeError, ValueError):
                raise _not_an_outcome(outcome) from None
            # Plain numbers skip the calls: this loop is most of the time for a large model.
            if type(chance) is not float or not 0 <= chance <= 1:
                chance = real_number(chance, "a probability", 0, self.reading.greatest_chance)
            if type(payoff) not in (float, int) or not -MAX_PAYOFF <= payoff <= MAX_PAYOFF:
                if not isinstance(payoff, float | np.floating) or payoff != self.reading.forbidding:
                    payoff = real_number(payoff, "a payoff", -MAX_PAYOFF, MAX_PAYOFF)
                elif chance:
                    self._forget_row(known_states)
                    return
            if chance:
                total += chance
                self.chances.append(chance)
                self.successors.append(self.number(successor))
                self.payoffs.append(payoff)
        if abs(total - 1) > SUM_TOLERANCE:
            self.reading.check_row(total)
        self.end_row(action)

    def _forget_row(self, known_states: int) -> None:
        """With the states that only it leads to, which may well make no sense."""
        for entries in (self.chances, self.successors, self.payoffs):
            del entries[self.row_starts[-1] :]
        while len(self.states) > known_states:
            del self.numbers[self.states.pop()]

    def end_row(self, action: Hashable) -> None:
        self.actions.append(action)
        self.row_starts.append(len(self.chances))

    def description(self, names_goals: bool) -> Description:
        row_starts, payoffs, chances = map(np.asarray, (self.row_starts, self.payoffs, self.chances))
        rows = np.repeat(np.arange(len(self.actions)), np.diff(row_starts))
        chances /= np.bincount(rows, chances)[rows]
        return Description(
            states=self.states,
            numbers=self.numbers,
            actions=self.actions,
            first=np.asarray(self.first),
            transitions=compact_csr(chances, np.asarray(self.successors), row_starts, len(self.states)),
            payoffs=np.bincount(rows, chances * payoffs, minlength=len(self.actions)).astype(float),
            outcome_payoffs=payoffs,
            names_goals=names_goals,
        )
