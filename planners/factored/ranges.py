"""Finds the values that each variable can take within the horizon, so that it packs into few bits."""

from collections.abc import Iterable
from dataclasses import replace
from math import ceil, floor, inf, isfinite

import numpy as np

from .circuit import Node
from .errors import UndefinedError
from .intervals import Intervals
from .task import Task, Variable

LARGEST = 2**50  # whole numbers up to here are exact as floats, and so are their differences
MAX_ACTION_VALUE = 2**20
_EXACT_STEPS = 200  # a range that still grows after these is given all the room there is


def with_ranges(task: Task) -> Task:
    intervals = reachable_intervals(task)

    def ranged(variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        found = [intervals.of(variable.node) for variable in variables]
        return tuple(replace(v, low=int(x[0]), high=int(x[1])) for v, x in zip(variables, found, strict=True))

    for action in task.actions:
        if max(map(abs, intervals.of(action.node))) > MAX_ACTION_VALUE:
            raise unbounded_action(action)
    return replace(task, states=ranged(task.states), actions=ranged(task.actions), draws=ranged(task.draws))


def unbounded_action(action: Variable) -> UndefinedError:
    message = f"expected preconditions or effects that bound it on both sides, within {MAX_ACTION_VALUE:,}"
    return UndefinedError(f"{message}, found none", action.name)


def reachable_intervals(task: Task, also: Iterable[Node] = ()) -> Intervals:
    """For every expression of the task, in all steps."""
    variables = (*task.states, *task.actions, *task.draws)
    intervals = Intervals(task.circuit, [*task.expressions, *(v.node for v in variables), *also])
    bounds, rows = intervals.bounds, intervals.rows(variable.node for variable in task.states)
    open_actions = [action for action in task.actions if not isfinite(action.high - action.low)]
    for action in task.actions:
        bounds[intervals.row[action.node]] = action.low, action.high
    for draw in task.draws:
        values = [task.circuit.values[value] for _, value in draw.options]
        bounds[intervals.row[draw.node]] = min(values), max(values)
    owners = np.array([place for place, v in enumerate(task.states) for _ in v.options], np.int64)
    options = intervals.rows(node for variable in task.states for node in variable.expressions).reshape(-1, 2)
    limits = np.clip([(v.low, v.high) for v in task.states], -LARGEST, LARGEST).reshape(-1, 2)
    bounds[rows] = np.array([variable.start for variable in task.states])[:, None]
    for step in range(task.horizon + 1):
        task.circuit.budget.check()
        bound_actions(task, intervals, open_actions)
        intervals.update()
        if step == task.horizon:
            break
        possible = (bounds[options[:, 0]] != 0).any(axis=1)
        low, high = bounds[rows, 0], bounds[rows, 1]
        np.minimum.at(low, owners[possible], np.floor(bounds[options[possible, 1], 0]))
        np.maximum.at(high, owners[possible], np.ceil(bounds[options[possible, 1], 1]))
        grown = np.clip(np.column_stack([low, high]), limits[:, :1], limits[:, 1:])
        changed = grown != bounds[rows]
        if not changed.any():
            break
        bounds[rows] = np.where(changed, limits, grown) if step >= _EXACT_STEPS else grown
    return intervals


def bound_actions(task: Task, intervals: Intervals, actions: list[Variable]) -> None:
    """Bisects for the values beyond which a rule is surely broken. One action's bound may give another's."""
    bounds, rules = intervals.bounds, intervals.rows(task.rules)
    rows = intervals.rows(action.node for action in actions)
    bounds[rows] = -inf, inf

    def allowed(row: int, side: int, value: float) -> bool:
        """Whether the action may reach this value, or pass it on that side."""
        task.circuit.budget.check()
        kept = bounds[row, 1 - side]
        bounds[row, 1 - side] = value
        intervals.update()
        bounds[row, 1 - side] = kept
        return bool(bounds[rules, 1].all())

    for _ in range(3):
        for action, row in zip(actions, rows.tolist(), strict=True):
            for side, far in enumerate((-MAX_ACTION_VALUE - 1, MAX_ACTION_VALUE + 1)):
                near, far = action.start, far if np.isinf(bounds[row, side]) else int(bounds[row, side])
                if allowed(row, side, far):
                    continue
                while abs(far - near) > 1:
                    middle = (floor if side else ceil)((near + far) / 2)
                    near, far = (middle, far) if allowed(row, side, middle) else (near, middle)
                bounds[row, side] = near
