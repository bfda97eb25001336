"""Gives draws and actions without a stated range the few values that can be told apart.

A draw that counts up to a state needs as many values as that state can have. An unbounded draw or action
needs none beyond the point from which all have the same effect, as under a cap. Both are proven by interval
arithmetic over a box that holds every reachable state. Where the box that intervals give is loose, a small
one is guessed, and widened until exploring the task finds no state outside it.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import isfinite
from typing import NamedTuple

from ..errors import InputError
from .chance import with_explicit_chances
from .circuit import ZERO, Node, Op
from .errors import TooLargeError
from .intervals import Intervals
from .pruning import pruned
from .ranges import (
    LARGEST,
    MAX_ACTION_VALUE,
    bound_actions,
    reachable_intervals,
    unbounded_action,
    with_ranges,
)
from .sparse import SparseValues
from .task import Task

Box = Mapping[Node, tuple[float, float]]  # the range of each state variable

_FEW_VALUES = 16  # up to here, a tighter box is not worth exploring for
_EXPLORING_WORK = 20_000_000


class OpenDraw(NamedTuple):
    """What a `Circuit.open_draw` stands for."""

    build: Callable[..., Node]  # from its highest value and its parameters
    unbounded: bool  # the highest value then stands for all from there on
    refusal: InputError  # if it needs a value above the most
    most: int


def with_finite_choices(task: Task, draws: Mapping[Node, OpenDraw]) -> Task:
    reachable = reachable_intervals(task)
    box: Box = {variable.node: reachable.of(variable.node) for variable in task.states}
    sizes = _Sizes(task, {node: draw for node, draw in draws.items() if node in reachable.row})
    with suppress(InputError):
        if (closed := sizes.closed(box)) and sizes.largest <= _FEW_VALUES:
            return closed
    if all(task.circuit.whole[variable.node] for variable in task.states):
        with suppress(TooLargeError):
            box = _explored_box(task, sizes, box)
    return sizes.closed(box)


class _Sizes:
    def __init__(self, task: Task, draws: Mapping[Node, OpenDraw]) -> None:
        self._task, self._draws, circuit = task, draws, task.circuit
        self._actions = [action for action in task.actions if not isfinite(action.high - action.low)]
        self._unbounded = [node for node, draw in draws.items() if draw.unbounded]
        roots = circuit.below([*task.expressions, *(v.node for v in (*task.states, *task.actions))])
        self._intervals = Intervals(circuit, roots, set(self._unbounded))
        reading = circuit.readers(task.expressions, [*draws, *(action.node for action in self._actions)])
        self.deciding = circuit.inputs(reading)  # the variables that the sizes can depend on
        self.largest = 0  # of the sizes that `closed` last chose

    def closed(self, box: Box) -> Task:
        """A task that is the same in every state of the box."""
        task, intervals = self._task, self._intervals
        actions = {action.node: (action.low, action.high) for action in task.actions}
        for node, span in {**box, **actions, **dict.fromkeys(self._unbounded, (0, LARGEST))}.items():
            intervals.bounds[intervals.row[node]] = span
        bound_actions(task, intervals, self._actions)
        intervals.update()
        self.largest, builders = 0, {}
        for node, draw in self._draws.items():
            size = self._saturation(node, 0, 1, draw.most) if draw.unbounded else intervals.of(node)[1]
            if size is None or not size <= draw.most:
                raise draw.refusal
            self.largest = max(self.largest, int(size))
            builders[node] = partial(_built, draw, int(size))
        for action in self._actions:
            ends = list(intervals.of(action.node))
            for side, sign in enumerate((-1, 1)):
                if abs(ends[side]) > MAX_ACTION_VALUE:
                    if (end := self._saturation(action.node, action.start, sign, MAX_ACTION_VALUE)) is None:
                        raise unbounded_action(action)
                    ends[side], self.largest = end, max(self.largest, abs(end - action.start))
            actions[action.node] = ends[0], ends[1]
        ranged = tuple(replace(v, low=actions[v.node][0], high=actions[v.node][1]) for v in task.actions)
        return replace(task, actions=ranged).with_values({}, builders)

    def _saturation(self, node: Node, start: int, sign: int, most: int) -> int | None:
        """The value nearest to `start` such that all from there on, in this direction, have one effect."""
        readers = sorted(self._task.circuit.readers(self._task.expressions, [node]) - {node})
        intervals, row = self._intervals, self._intervals.row[node]
        kept, near, far = intervals.of(node), -1, most + 1
        while far - near > 1:
            self._task.circuit.budget.check()
            middle = (near + far) // 2
            intervals.bounds[row] = sorted((start + sign * middle, sign * LARGEST))
            intervals.update()
            varying = {node}
            for reader in readers:
                if self._varies(reader, varying):
                    varying.add(reader)
            near, far = (near, middle) if varying.isdisjoint(self._task.expressions) else (middle, far)
        intervals.bounds[row] = kept
        intervals.update()
        return None if far > most else start + sign * far

    def _varies(self, node: Node, varying: set[Node]) -> bool:
        circuit, span = self._task.circuit, self._intervals.of
        op, arguments = circuit.ops[node], circuit.arguments[node]
        if span(node)[0] == span(node)[1] or varying.isdisjoint(arguments):
            return False
        if op is Op.IF and span(arguments[0]) != (0, 1):
            return arguments[1 if span(arguments[0])[0] else 2] in varying
        if op in (Op.MIN, Op.MAX) and all(circuit.finite[part] for part in arguments if part in varying):
            moving, still = ([span(x) for x in arguments if (x in varying) == side] for side in (True, False))
            if op is Op.MIN:
                return not any(high <= min(low for low, _ in moving) for _, high in still)
            return not any(low >= max(high for _, high in moving) for low, _ in still)
        return True


def _built(draw: OpenDraw, size: int, *arguments: Node) -> Node:
    return draw.build(size, *arguments[:-2:2])


def _explored_box(task: Task, sizes: _Sizes, loose: Box) -> Box:
    circuit, number = task.circuit, task.circuit.constant
    starts = {v.node: v.start for v in task.states if v.node in sizes.deciding and not isfinite(v.high)}
    box: Box = {node: (start, start) for node, start in starts.items()}
    while True:
        outside = [circuit.less(number(high), node) for node, (_, high) in box.items()]
        outside += [circuit.less(node, number(low)) for node, (low, _) in box.items()]
        trial = replace(sizes.closed({**loose, **box}), reward=ZERO, ends=circuit.any([task.ends, *outside]))
        seen = {node: (start, start) for node, start in starts.items()} | _ranges_reached(trial)
        if all(low <= seen[node][0] and seen[node][1] <= high for node, (low, high) in box.items()):
            return {**loose, **{node: seen[node] for node in box}}
        box = {
            node: (
                low if low <= seen[node][0] else max(loose[node][0], 2 * seen[node][0] - starts[node]),
                high if seen[node][1] <= high else min(loose[node][1], 2 * seen[node][1] - starts[node]),
            )
            for node, (low, high) in box.items()
        }


def _ranges_reached(task: Task) -> dict[Node, tuple[int, int]]:
    """Of the state variables that change, and that the rules or the end of the episode depend on."""
    kept = pruned(with_ranges(with_explicit_chances(task)))
    values = SparseValues(kept, task.circuit.budget, False, False, _EXPLORING_WORK)
    values.build(lambda *_: None)
    lines = values.stepper.states.unpack(values.states.T)
    return {v.node: (int(line.min()), int(line.max())) for v, line in zip(kept.states, lines, strict=True)}
