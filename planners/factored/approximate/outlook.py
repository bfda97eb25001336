"""What a policy sees of an action, as expressions: its reward, the next state's chances, broken rules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..circuit import ONE, ZERO, Circuit, Node, Op
from ..task import Option, Task, Variable

_MOST_LEVELS = 12  # a variable with more values is seen through thresholds
_MOST_COPIED_NODES = 1500  # or as many as the task has
_FAN_IN = 8


class Event(NamedTuple):
    """That a state variable's next value is from `low` to `high`."""

    variable: int  # its place, or -1 for a feature that is no such chance
    low: float
    high: float


_NO_EVENT = Event(-1, 0, 0)


class Outlook(NamedTuple):
    reward: Node
    features: dict[Node, Event]  # mostly 0 near the first state
    misses_reward: bool  # the reward depends on draws that could not be averaged, so the rest must be learned


def outlook(task: Task, kept: Task) -> Outlook:
    """Only what pruning has `kept` is looked at.

    Where shared draws have too many outcomes to average, it sees the state and the action that they act on.
    """
    circuit, matters = task.circuit, {variable.node for variable in (*kept.states, *kept.actions)}
    terms = circuit.arguments[task.reward] if circuit.ops[task.reward] is Op.ADD else (task.reward,)
    events: dict[Node, Event] = {}
    for place, variable in enumerate(task.states):
        if variable.node in matters:
            events |= _features(circuit, variable, variable.options, place)
    nodes = _averaged(task, [*terms, *events])
    drawn = circuit.readers(nodes, (draw.node for draw in task.draws))
    features = dict(zip(nodes[len(terms) :], events.values(), strict=True))
    if unseen := drawn.intersection(nodes):
        read = (
            circuit.inputs([*unseen, *(node for draw in task.draws for node in draw.expressions)]) & matters
        )
        for variable in (v for v in (*task.states, *task.actions) if v.node in read):
            features |= _features(circuit, variable, [(ONE, variable.node)], _NO_EVENT.variable)
    seen = [node for node in nodes[: len(terms)] if node not in drawn]
    features = {node: x for node, x in features.items() if node not in circuit.values and node not in drawn}
    return Outlook(_sum_by_tree(circuit, seen), features, len(seen) < len(terms))


def violation(task: Task, rules: Sequence[Node]) -> Node:
    """0 if the rules hold. Otherwise it is smaller for an action that is nearer to keeping them."""
    circuit = task.circuit
    moving = circuit.readers(rules, (action.node for action in task.actions))

    def distance(rule: Node, depth: int) -> Node:
        inner = circuit.arguments[rule][0] if circuit.ops[rule] is Op.NOT else rule
        op, parts, gap = circuit.ops[inner], circuit.arguments[inner], ZERO
        if op is Op.LESS or (op is Op.EQUAL and inner == rule):
            gap = circuit.sum((parts[0], circuit.minus(parts[1])))
            gap = circuit.apply(Op.MAX, gap, circuit.minus(gap))
        elif op in (Op.AND, Op.OR) and depth and rule in moving:
            parts = tuple(
                part if inner == rule else circuit.negation(part) for part in parts if part in moving
            )
            needs_all = (op is Op.AND) == (inner == rule)
            if needs_all or len(parts) <= _FAN_IN:
                gap = circuit.apply(Op.ADD if needs_all else Op.MIN, *(distance(x, depth - 1) for x in parts))
        return circuit.choose(rule, ZERO, circuit.sum((ONE, gap)))

    return _sum_by_tree(circuit, [distance(rule, 3) for rule in rules])


def effective_when(task: Task, roots: Sequence[Node]) -> dict[Node, Node]:
    """For each action variable that the roots read, a condition on the state without which it does nothing.

    Many tasks allow any action anywhere, such as a move from a place that the agent is not in.
    """
    circuit, actions = task.circuit, {action.node for action in task.actions}
    moving = circuit.readers(roots, actions)
    ways: dict[Node, list[Node]] = {root: [ONE] for root in actions.intersection(roots)}
    for node in sorted(moving):
        parts = circuit.arguments[node]
        for action in actions.intersection(parts):
            still = [part for part in parts if part not in moving] if circuit.ops[node] is Op.AND else []
            ways.setdefault(action, []).append(circuit.all(still))
    return {action: circuit.any(conditions) for action, conditions in ways.items()}


def spaced(variable: Variable) -> list[int]:
    """Its values besides `start`, or some of them: evenly spread, and closer together near `start`."""
    low, high, start = int(variable.low), int(variable.high), variable.start
    values = {round(value) for value in np.linspace(low, high, min(variable.size, _MOST_LEVELS)).tolist()}
    values |= {start + sign * 2**power for power in range(20) for sign in (1, -1)}
    return sorted(value for value in values if low <= value <= high and value != start)


def _features(
    circuit: Circuit, variable: Variable, options: Sequence[Option], place: int
) -> dict[Node, Event]:
    def holds(value: Node, event: Event) -> Node:
        if event.low == event.high:
            return circuit.equal(value, circuit.constant(event.low))
        if event.high == np.inf:
            return circuit.negation(circuit.less(value, circuit.constant(event.low)))
        return circuit.negation(circuit.less(circuit.constant(event.high), value))

    features = {}
    for level in spaced(variable):
        beyond = (level, np.inf) if level > variable.start else (-np.inf, level)
        event = Event(place, *((level, level) if variable.size <= _MOST_LEVELS else beyond))
        features[circuit.sum([circuit.weigh(holds(x, event), chance) for chance, x in options])] = event
    if variable.size > _MOST_LEVELS:
        mean = circuit.sum(
            [*(circuit.weigh(*option) for option in options), circuit.constant(-variable.start)]
        )
        features[circuit.product((mean, circuit.constant(4 / variable.size)))] = _NO_EVENT
    return features


def _averaged(task: Task, nodes: list[Node]) -> list[Node]:
    """Over the shared draws, if that copies few nodes."""
    circuit, means, copied = task.circuit, nodes, 0
    room = max(_MOST_COPIED_NODES, len(circuit.below(task.expressions)))
    for draw in reversed(task.draws):
        reading = circuit.readers(means, [draw.node])
        copied += len(reading) * len(draw.options)
        if copied > room:
            return nodes
        cases = [(chance, circuit.substitute(means, {draw.node: value})) for chance, value in draw.options]
        means = [
            circuit.sum([circuit.weigh(p, case[place]) for p, case in cases]) if node in reading else node
            for place, node in enumerate(means)
        ]
    return means


def _sum_by_tree(circuit: Circuit, terms: list[Node]) -> Node:
    """A change in one term then leaves most of the sum alone."""
    while len(terms) > _FAN_IN:
        terms = [circuit.sum(terms[first : first + _FAN_IN]) for first in range(0, len(terms), _FAN_IN)]
    return circuit.sum(terms)
