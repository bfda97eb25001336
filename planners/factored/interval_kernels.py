"""Interval arithmetic on a circuit, and the search for legal actions that is built on it.

`graph` has a row for each node: its operation, where its arguments start and end in `parts`, and whether it
is surely finite. `bounds` has the lowest and highest value of each node, apart from undefined ones. Arguments
that are single values give the exact result, and the empty interval from inf to -inf if that is undefined. A
node that may be undefined has a single value only if that is exact.
"""

import math
from typing import Any

import numpy as np

from ..runtime.jit import helper, kernel
from .circuit import CHANCE_TOLERANCE, Op

Array = Any
TOO_MANY = -1


@helper
def function_value(op: Any, x: float, y: float) -> Any:
    """The operations that are rare enough to be computed one value at a time."""
    if op == Op.MODULO:
        return np.mod(x, y)
    if op == Op.POWER:
        return np.power(x + 0.0, y)
    if op == Op.FLOOR:
        return np.floor(x)
    if op == Op.ROUND:
        return np.rint(x)
    if op == Op.EXP:
        return math.exp(x)
    if op == Op.LOG:
        return math.log(x)
    if op == Op.SQRT:
        return math.sqrt(x)
    if op == Op.SIN:
        return math.sin(x)
    if op == Op.COS:
        return math.cos(x)
    if op == Op.TAN:
        return math.tan(x)
    if op == Op.ASIN:
        return math.asin(x)
    if op == Op.ACOS:
        return math.acos(x)
    if op == Op.ATAN:
        return math.atan(x)
    if op == Op.SINH:
        return math.sinh(x)
    if op == Op.COSH:
        return math.cosh(x)
    if op == Op.TANH:
        return math.tanh(x)
    return math.lgamma(x) if 0 < x < 1e300 else math.nan


@helper
def _times(x: float, y: float) -> float:
    return 0.0 if x == 0 or y == 0 else x * y


@helper
def _span(w: float, x: float, y: float, z: float) -> tuple[float, float]:
    return min(min(min(w, x), y), z), max(max(max(w, x), y), z)


@helper
def _combine(op: int, a: float, b: float, c: float, d: float) -> tuple[float, float]:
    """The operation on [a, b] and [c, d]."""
    if op == Op.AND or op == Op.MIN:
        return min(a, c), min(b, d)
    if op == Op.OR or op == Op.MAX:
        return max(a, c), max(b, d)
    if op == Op.ADD:
        return a + c, b + d
    if op == Op.NOT:
        return 1 - b, 1 - a
    if op == Op.EQUAL:
        return 1.0 * (a == b and b == c and c == d), 1.0 * (a <= d and c <= b)
    if op == Op.LESS:
        return 1.0 * (b < c), 1.0 * (a < d)
    if op == Op.MULTIPLY or op == Op.WEIGH:
        w, x, y, z = _times(a, c), _times(a, d), _times(b, c), _times(b, d)
        return _span(w, x, y, z)
    if op == Op.DIVIDE:
        if (c > 0 or d < 0) and math.isfinite(a + b + c + d):
            return _span(a / c, a / d, b / c, b / d)
        return (a / (c + 0.0), a / (c + 0.0)) if a == b and c == d else (-math.inf, math.inf)
    if op == Op.CHANCE:
        if a >= -CHANCE_TOLERANCE and b <= 1 + CHANCE_TOLERANCE:
            return min(max(a, 0.0), 1.0), min(max(b, 0.0), 1.0)
        return -math.inf, math.inf
    if (a == b and c == d) or op == Op.FLOOR or op == Op.ROUND:
        return function_value(op, a, c), function_value(op, b, d)
    return (0.0, d) if op == Op.MODULO and c > 0 else (-math.inf, math.inf)


@helper
def _with_care(op: Any, a: float, b: float, c: float, d: float) -> tuple[float, float]:
    """`_combine`, where an argument or the result may be undefined."""
    exact = a >= b and c >= d
    if op == Op.WEIGH and a == b == 0:
        return 0.0, 0.0
    if op == Op.POWER and (a > b or c > d):  # a power of 1, or to 0, is 1 even then
        if not exact:
            return -math.inf, math.inf
        return (1.0, 1.0) if a == b == 1 or c == d == 0 else (math.inf, -math.inf)
    if op == Op.WEIGH and a < b and c > d:
        c = d = 0.0
    elif a > b or c > d:
        return (0.0, 0.0) if op == Op.EQUAL or op == Op.LESS else (math.inf, -math.inf)
    low, high = _combine(op, a, b, c, d)
    if not exact:
        return (0.0, high) if op == Op.EQUAL or op == Op.LESS else _widened(low, high)
    is_product = op == Op.MULTIPLY or op == Op.WEIGH
    return (low, high) if low == high and not (is_product and math.isnan(a * c)) else (math.inf, -math.inf)


@helper
def _widened(low: float, high: float) -> tuple[float, float]:
    if low == high and math.isfinite(low):
        return low, high + abs(high) * 1e-15 + 1e-300
    return (low, high) if low < high else (-math.inf, math.inf)


@kernel
def update_bounds(graph: Array, parts: Array, nodes: Array, first: int, last: int, bounds: Array) -> None:
    for place in range(first, last):
        node = nodes[place]
        op, start, end, finite = graph[node, 0], graph[node, 1], graph[node, 2], graph[node, 3]
        low, high = bounds[parts[start], 0], bounds[parts[start], 1]
        if op == Op.IF and low == high:
            taken = parts[start + (1 if high else 2)]
            low, high = bounds[taken, 0], bounds[taken, 1]
        elif op == Op.IF or op == Op.DRAW:
            low, high = math.inf, -math.inf
            for at in range(start + 1, end, 1 if op == Op.IF else 2):
                low, high = min(low, bounds[parts[at], 0]), max(high, bounds[parts[at], 1])
            if not finite:
                low, high = _widened(low, high)
        else:
            for at in range(start + (end - start > 1), end):
                other = parts[at]
                if finite and graph[parts[start], 3] and graph[other, 3]:
                    low, high = _combine(op, low, high, bounds[other, 0], bounds[other, 1])
                else:
                    low, high = _with_care(op, low, high, bounds[other, 0], bounds[other, 1])
        if math.isnan(low) or math.isnan(high):
            low, high = -math.inf, math.inf
        bounds[node, 0], bounds[node, 1] = low, high


@kernel
def search_actions(
    graph: Array,
    parts: Array,
    bounds: Array,
    is_rule: Array,
    cones: Array,
    variables: Array,
    max_changes: int,
    max_steps: int,
    tried: Array,
    current: Array,
    found: Array,
) -> int:
    """Writes the legal actions to `found`, packed, and returns their number or TOO_MANY."""
    tried[0] = 0
    arrays = graph, parts, bounds, is_rule, cones, variables
    count, depth, _ = resume_search(*arrays, max_changes, max_steps, tried, current, found, (0, 0, 0))
    return count if depth < 0 else TOO_MANY


@kernel
def resume_search(
    graph: Array,
    parts: Array,
    bounds: Array,
    is_rule: Array,
    cones: Array,
    variables: Array,
    max_changes: int,
    max_steps: int,
    tried: Array,
    current: Array,
    found: Array,
    reached: tuple[int, int, int],
) -> tuple[int, int, int]:
    """Takes and returns how many actions are found, the depth, and how many variables have changed.

    The depth is negative at the end. The count is TOO_MANY if `found` is full.
    A row of `variables` is its node, lowest value, number of values, default, word, shift, and where the
    nodes that depend on it start and end in `cones`. The default is tried first.
    """
    count, depth, changes = reached
    for _ in range(max_steps):
        if depth < 0:
            break
        if depth == len(variables):
            if count == len(found):
                return TOO_MANY, -1, changes
            for word in range(len(current)):
                found[count, word] = current[word]
            count += 1
            depth -= 1
            continue
        node, low, size = variables[depth, 0], variables[depth, 1], variables[depth, 2]
        default, word, shift = variables[depth, 3], variables[depth, 4], variables[depth, 5]
        first, last, turn = variables[depth, 6], variables[depth, 7], tried[depth]
        if turn > 0:
            current[word] ^= ((default - low + turn - 1) % size) << shift
            changes -= turn > 1
        exhausted = turn == size or (turn > 0 and changes == max_changes)
        code = (default - low + turn) % size
        bounds[node, 0] = low if exhausted else low + code
        bounds[node, 1] = low + size - 1 if exhausted else low + code
        update_bounds(graph, parts, cones, first, last, bounds)
        if exhausted:
            depth -= 1
            continue
        current[word] ^= code << shift
        changes += turn > 0
        tried[depth] += 1
        broken = False
        for place in range(first, last):
            broken |= is_rule[cones[place]] and bounds[cones[place], 1] == 0
        if not broken:
            depth += 1
            tried[depth] = 0
    return count, depth, changes


@kernel.using(nogil=True)
def allowed_pairs(
    actions: Array, spans: Array, defaults: Array, banned: Array, states: Array, chosen: Array
) -> tuple[int, int]:
    """Pairs each state with the actions in its span that change no banned bit, while there is room.

    Returns how many states are done, and how many pairs they have.
    """
    count = 0
    for state in range(len(spans)):
        if count + spans[state, 1] - spans[state, 0] > len(states):
            return state, count
        for action in range(spans[state, 0], spans[state, 1]):
            clash = 0
            for word in range(len(defaults)):
                clash |= (actions[action, word] ^ defaults[word]) & banned[word, state]
            states[count], chosen[count] = state, action
            count += clash == 0
    return len(spans), count
