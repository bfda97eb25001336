"""The optimal policy as a table, which needs nothing of the graph that it was found in."""

from collections.abc import Callable, Mapping
from threading import Lock
from typing import Any

import numpy as np

from ..errors import InputError
from ..runtime.rows import RowIndex
from .actions import split_rules
from .layout import Floats, Ints, Layout
from .pruning import pruned
from .relevance import Relevance
from .task import Task

_TABULATING = Lock()  # it uses the engine's scratch arrays

# A table has "states": packed, a row for each, with zeros for what does not matter there; their "order" when
# sorted; "actions": packed, a row for each; "best/STEP": an action for each of the first states, those
# reached by then; and "values/STEP": their optimal values, for those first steps that take little room.
Table = Mapping[str, Any]


class Policy:
    """The best action for each step, in each state that can be reached by then."""

    def __init__(
        self, task: Task, kept: Task, relevance: Relevance | None, table: Table | Callable[[], Table]
    ) -> None:
        """`kept` is what pruning left of `task`. Most solves never ask for the table, so it may wait."""
        self.task, self.kept, self._relevance, self._table = task, kept, relevance, table
        self._index: RowIndex | None = None
        self._states, self._actions = Layout(kept.states), Layout(kept.actions)
        place = {v.node: i for variables in (task.states, task.actions) for i, v in enumerate(variables)}
        self._state_lines = [place[variable.node] for variable in kept.states]
        self._action_lines = [place[variable.node] for variable in kept.actions]
        self.first_action: Ints | None = None  # None if the episode is over before it starts

    @classmethod
    def from_data(cls, task: Task, data: Table) -> "Policy":
        """`task` is prepared. Raises ValueError if the data is not for it."""
        kept = pruned(task) if data["pruned"] else task
        policy = cls(task, kept, Relevance(kept, split_rules(kept)[0]) if data["merged"] else None, data)
        shapes = data["states"].shape[1:], data["actions"].shape[1:], data["order"].shape
        widths = (policy._states.width,), (policy._actions.width,), data["states"].shape[:1]
        if data["variables"] != _variables(kept) or shapes != widths:
            raise ValueError
        policy._index = RowIndex(data["states"], data["order"])
        if (first := data["first_action"]) is not None:
            policy.first_action = np.array(first, np.int64).reshape(len(task.actions))
        return policy

    def data(self) -> dict[str, Any]:
        first = None if self.first_action is None else self.first_action.tolist()
        pruning = {"pruned": self.kept is not self.task, "merged": bool(self._relevance)}
        about = {"variables": _variables(self.kept), "first_action": first, "kind": "table"}
        return {**self.table, **pruning, **about}

    @property
    def table(self) -> Table:
        with _TABULATING:
            if callable(self._table):
                self._table = self._table()
            return self._table

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_table": self.table, "_index": None}

    def actions(self, states: Ints, step: int) -> Ints:
        """From a line for each state variable of the task, to a line for each action variable."""
        if 0 <= step < self.task.horizon:
            numbers, best = self.numbers(states), self.table[f"best/{step}"]
            if ((numbers >= 0) & (numbers < len(best))).all():
                return self.unpacked(self.table["actions"][best[numbers]])
        raise InputError(f"expected a state that can be reached in step {step + 1}, found another")

    def optima(self, states: Ints, step: int) -> Floats | None:
        """None if that step's values were not kept, and NaN for a state that cannot be reached by then."""
        if (values := self.table.get(f"values/{step}")) is None:
            return None
        numbers = self.numbers(states)
        return np.where((numbers >= 0) & (numbers < len(values)), values.take(numbers, mode="clip"), np.nan)

    def numbers(self, states: Ints) -> Ints:
        """Each state's row in the table, or -1."""
        kept = states[self._state_lines]
        low, high = np.array([(v.low, v.high) for v in self.kept.states]).reshape(-1, 2).T[:, :, None]
        fits = ((low <= kept) & (kept <= high)).all(axis=0)
        packed = self._states.pack(kept) * fits
        keys = packed & self._relevance.of(packed).now if self._relevance else packed
        self._index = self._index or RowIndex(self.table["states"], self.table["order"])
        return np.where(fits, self._index.find(keys.T), -1)

    def unpacked(self, packed: Ints) -> Ints:
        """From a row for each action, to a line for each action variable of the task."""
        defaults = np.array([variable.start for variable in self.task.actions], np.int64)
        actions = defaults[:, None].repeat(len(packed), axis=1)
        actions[self._action_lines] = self._actions.unpack(packed.T)
        return actions


def _variables(task: Task) -> list[list[Any]]:
    return [[v.name, int(v.low), int(v.high)] for v in (*task.states, *task.actions)]
