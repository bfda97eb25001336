"""Real-valued state variables that take few values. Each becomes a whole number: its place in a table.

The table holds every value that can be reached within the horizon, and perhaps more. A variable's next values
are worked out for each of its own values, with all that the other variables and the draws can be.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from math import nan, prod

import numpy as np

from .circuit import ASSOCIATIVE, ON_VALUES, ONE, Circuit, Node, Op
from .errors import UndefinedError
from .layout import Floats
from .ranges import reachable_intervals
from .task import Task, Variable

MAX_VALUES = 1024
_MAX_CASES = 2**22

# A row for each value of the variable, or one for all, and a column for each case. None is too many.
Cases = Floats | None


def value_tables(task: Task) -> dict[Node, list[float]]:
    """For each state variable whose node is not whole."""
    circuit, reachable = task.circuit, reachable_intervals(task)
    reals = [variable for variable in task.states if not circuit.whole[variable.node]]
    known: dict[Node, Cases] = {}
    for variable in (*task.states, *task.actions):
        low, high = reachable.of(variable.node)
        known[variable.node] = np.arange(low, high + 1)[None] if high - low < _MAX_CASES**0.5 else None
    tables = {variable.node: np.array([variable.start], float) for variable in reals}
    for _ in range(task.horizon):
        circuit.budget.check()
        known |= {node: values[None] for node, values in tables.items()}
        grown = {variable.node: _grown(circuit, variable, tables[variable.node], known) for variable in reals}
        if all(len(grown[node]) == len(values) for node, values in tables.items()):
            break
        tables = grown
    # With one value a variable would never be read, so an undefined next value would go unnoticed.
    return {node: [*x.tolist(), *[abs(x[0]) * 2 + 1] * (len(x) == 1)] for node, x in tables.items()}


def with_numbered_reals(task: Task, tables: dict[Node, list[float]]) -> tuple[Task, dict[Node, Node]]:
    """Also what has become of the variables' nodes."""
    circuit, states, looked_up = task.circuit, [], {}
    for variable in task.states:
        if values := tables.get(variable.node):
            place, [(_, after)] = circuit.input(False), variable.options
            looked_up[variable.node] = _nearest(circuit, place, range(len(values)), values)
            next_place = _nearest(circuit, after, values, range(len(values)))
            if not circuit.finite[after]:
                is_finite = circuit.equal(circuit.sum((after, circuit.minus(after))), circuit.constant(0))
                next_place = circuit.choose(is_finite, next_place, circuit.constant(nan))
            start = values.index(variable.start)
            variable = Variable(variable.name, place, 0, len(values) - 1, start, ((ONE, next_place),))
        states.append(variable)
    return replace(task, states=tuple(states)).with_values(looked_up), looked_up


def _nearest(circuit: Circuit, node: Node, keys: Sequence[float], results: Sequence[float]) -> Node:
    """The result of the key that is nearest to the node's value."""
    if not (half := len(keys) // 2):
        return circuit.constant(results[0])
    border = keys[half - 1] / 2 + keys[half] / 2
    is_above = circuit.less(circuit.constant(border if border < keys[half] else keys[half - 1]), node)
    below, above = (
        _nearest(circuit, node, keys[part], results[part]) for part in (np.s_[:half], np.s_[half:])
    )
    return circuit.choose(is_above, above, below)


def _grown(circuit: Circuit, variable: Variable, values: Floats, known: dict[Node, Cases]) -> Floats:
    [(_, after)] = variable.options
    cases = known | {variable.node: values[:, None]}
    for node in circuit.below([after]):
        if node in circuit.values:
            cases[node] = np.array([[circuit.values[node]]])
        elif node not in cases:
            cases[node] = _applied(circuit.ops[node], [cases[part] for part in circuit.arguments[node]])
        if cases[node] is None and circuit.boolean[node]:
            cases[node] = np.array([[0.0, 1.0]])
    if (found := cases[after]) is not None:
        values = np.union1d(values, found[np.isfinite(found)] + 0.0)
    if found is None or len(values) > MAX_VALUES:
        message = f"expected a real-valued state fluent with at most {MAX_VALUES:,} values within the horizon"
        raise UndefinedError(f"{message}, found one that may have more", variable.name)
    return values


def _applied(op: Op, arguments: list[Cases]) -> Cases:
    if op in ASSOCIATIVE and len(arguments) > 2:
        return reduce(lambda left, right: _applied(op, [left, right]), arguments)
    wanted = arguments[1::2] if op is Op.DRAW else arguments
    parts = [part for part in wanted if part is not None]
    rows = max(map(len, parts), default=0)
    if len(parts) < len(wanted):
        return None
    if op is Op.DRAW:
        return _distinct(np.hstack([np.broadcast_to(part, (rows, part.shape[1])) for part in parts]))
    if rows * prod(part.shape[1] for part in parts) > _MAX_CASES:
        return None
    picks = np.indices([part.shape[1] for part in parts]).reshape(len(parts), -1)
    with np.errstate(all="ignore"):
        results = ON_VALUES[op](*map(partial(np.take, axis=1), parts, picks))
    return _distinct(np.asarray(results, float))


def _distinct(cases: Floats) -> Floats:
    """Each row's values once. A shorter row repeats its last."""
    cases = np.sort(cases, axis=1)
    is_new = np.ones(cases.shape, np.bool_)
    is_new[:, 1:] = (cases[:, 1:] != cases[:, :-1]) & ~np.isnan(cases[:, :-1])
    places = is_new.cumsum(axis=1) - 1
    distinct = cases[:, -1:].repeat(places.max() + 1, axis=1)
    np.put_along_axis(distinct, places, cases, axis=1)
    return distinct
