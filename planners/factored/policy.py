"""The optimal policy as a table, which needs nothing of the graph that it was found in."""

from collections.abc import Callable
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .layout import Ints, Layout
from .relevance import Relevance
from .task import Task

_TABULATING = Lock()  # it uses the engine's scratch arrays


class Choices(NamedTuple):
    states: Ints  # packed, a row for each, with zeros for what does not matter there
    actions: Ints  # packed, a row for each
    best: list[NDArray[Any]]  # for each step, an action for each of the first states: those reached by then


class Policy:
    """The best action for each step, in each state that can be reached by then."""

    def __init__(
        self, task: Task, kept: Task, relevance: Relevance | None, choices: Callable[[], Choices]
    ) -> None:
        """`kept` is what pruning left of `task`. Most solves never ask for the `choices`, so they wait."""
        self.task, self.kept, self._relevance = task, kept, relevance
        self._choices: Choices | Callable[[], Choices] = choices
        self._sorted: tuple[NDArray[Any], Ints] | None = None
        self._states, self._actions = Layout(kept.states), Layout(kept.actions)
        place = {v.node: i for variables in (task.states, task.actions) for i, v in enumerate(variables)}
        self._state_lines = [place[variable.node] for variable in kept.states]
        self._action_lines = [place[variable.node] for variable in kept.actions]
        self.first_action: Ints | None = None  # None if the episode is over before it starts

    @property
    def choices(self) -> Choices:
        with _TABULATING:
            if callable(self._choices):
                self._choices = self._choices()
            return self._choices

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_choices": self.choices, "_sorted": None}

    def actions(self, states: Ints, step: int) -> Ints:
        """From a line for each state variable of the task, to a line for each action variable."""
        if 0 <= step < self.task.horizon:
            numbers, best = self.numbers(states), self.choices.best[step]
            if ((numbers >= 0) & (numbers < len(best))).all():
                return self.unpacked(self.choices.actions[best[numbers]])
        raise InputError(f"expected a state that can be reached in step {step + 1}, found another")

    def numbers(self, states: Ints) -> Ints:
        """Each state's row in the table, or -1."""
        kept = states[self._state_lines]
        low, high = np.array([(v.low, v.high) for v in self.kept.states]).reshape(-1, 2).T[:, :, None]
        fits = ((low <= kept) & (kept <= high)).all(axis=0)
        packed = self._states.pack(kept) * fits
        keys = sortable((packed & self._relevance.of(packed).now if self._relevance else packed).T)
        if self._sorted is None:
            order = np.argsort(listed := sortable(self.choices.states))
            self._sorted = listed[order], order
        known, order = self._sorted
        places = np.searchsorted(known, keys).clip(max=len(known) - 1)
        return np.where(fits & (known[places] == keys), order[places], -1)

    def unpacked(self, packed: Ints) -> Ints:
        """From a row for each action, to a line for each action variable of the task."""
        defaults = np.array([variable.start for variable in self.task.actions], np.int64)
        actions = defaults[:, None].repeat(len(packed), axis=1)
        actions[self._action_lines] = self._actions.unpack(packed.T)
        return actions


def sortable(rows: Ints) -> NDArray[Any]:
    """Each row as one item."""
    rows = np.ascontiguousarray(rows)
    return (rows if rows.shape[1] == 1 else rows.view(f"V{8 * rows.shape[1]}")).ravel()
