"""The hot loops of the exact solver. An action is a mask of courses, and a state the number of a live set.

They are plain Python, which is quick enough for a tiny problem; compiled_kernels.py hands them to numba.
They share one file because numba's cache notices a change only in a kernel's own file.
"""

from typing import Any, NamedTuple

import numpy as np

from ..mdp.process import Floats, Integers

NODE = np.dtype(
    [
        ("key", np.int64),  # the state and the semesters left
        ("fresh", np.int64),  # the live courses whose next fee is not their retake fee
        ("next", np.int64),  # in the same bucket; node 0 ends the chain
        ("action", np.int64),  # the one under study
        ("lower", np.float64),
        ("upper", np.float64),
        ("others", np.float64),  # a lower bound for every other action
    ]
)
_KEYS_PER_STATE = 2**20  # above any horizon
_MIXER = 6364136223846793005  # Knuth's 64-bit multiplier
_LOYALTY = 0.5
_TURNING = 0.3


class Rules(NamedTuple):
    children: Integers
    masks: Integers
    before: Integers
    base: Floats
    step: Floats
    slots: int
    horizon: int
    penalty: float
    # Scratch: each course's chance, and each outcome of an action.
    chances: Floats
    successors: Integers
    odds: Floats


class Graph(NamedTuple):
    first_fee: Floats
    retake_fee: Floats
    differs: int  # the courses with two fees. With none there is one table, else those of `bounding_fees`
    tables: Floats  # a row for each state: by semesters left, then by table
    credits: Floats  # to subtract, by each byte of `fresh`, its value and the table
    buckets: Integers
    nodes: Any
    used: Integers  # one number: the nodes in use
    seed: Integers  # one number


def _count(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


def _first(mask: int) -> int:
    return _count(~mask & (mask - 1))


def _next_action(action: int, live: int, slots: int) -> int:
    """The next subset of at most `slots` live courses, or 0 after the last."""
    action = (action - live) & live
    while _count(action) > slots:
        action = ((action | ~live) + (action & -action)) & live
    return action


def _set_chances(rules: Rules, state: int) -> None:
    for course in range(len(rules.before)):
        passed = _count(rules.before[course] & ~rules.masks[state])
        rules.chances[course] = rules.base[course] + rules.step[course] * passed


def _set_outcomes(rules: Rules, state: int, action: int) -> int:
    """Returns their number. Outcome 0 is to fail every course."""
    successors, odds = rules.successors, rules.odds
    successors[0], odds[0], count = state, 1.0, 1
    while action:
        course = _first(action)
        action &= action - 1
        chance = rules.chances[course]
        for outcome in range(count):
            successors[count + outcome] = rules.children[successors[outcome], course]
            odds[count + outcome] = odds[outcome] * chance
            odds[outcome] *= 1 - chance
        count *= 2
    return count


def fill_tables(
    rules: Rules, fees: Floats, tables: Floats, start: int, stop: int, moves: Floats, costs: Floats
) -> None:
    """Backward induction under flat fees, for all tables and horizons at once.

    `fees[table, course]` is due on each attempt and on passing. For each action, `moves` gets the value that
    comes from passing something, and `costs` its price by table and its chance of passing nothing.
    """
    count, width = len(fees), tables.shape[1]
    for state in range(start, stop):
        _set_chances(rules, state)
        live = rules.masks[state]
        action, actions = live & -live, 0
        while action:
            for table in range(count):
                cost, rest = rules.penalty, action
                while rest:
                    course = _first(rest)
                    rest &= rest - 1
                    cost += fees[table, course, 0] + rules.chances[course] * fees[table, course, 1]
                costs[table, actions] = cost
            outcomes = _set_outcomes(rules, state, action)
            odds, after = rules.odds[1], rules.successors[1]
            for cell in range(width):
                moves[actions, cell] = odds * tables[after, cell]
            for outcome in range(2, outcomes, 2):
                odds, after = rules.odds[outcome], rules.successors[outcome]
                next_odds, next_after = rules.odds[outcome + 1], rules.successors[outcome + 1]
                for cell in range(width):
                    moves[actions, cell] += odds * tables[after, cell] + next_odds * tables[next_after, cell]
            costs[count, actions] = rules.odds[0]
            action, actions = _next_action(action, live, rules.slots), actions + 1
        for left in range(rules.horizon):
            for table in range(count):
                cell = left * count + table
                best, stay = rules.penalty * (left + 1), tables[state, cell]
                for row in range(actions):
                    total = costs[table, row] + moves[row, cell] + costs[count, row] * stay
                    best = total if total < best else best  # unlike `min`, this is vectorised
                tables[state, cell + count] = best


def _from_tables(graph: Graph, state: int, fresh: int, left: int) -> tuple[float, float]:
    if not graph.differs:
        return graph.tables[state, left], graph.tables[state, left]
    tables, credits, cell, byte = graph.tables, graph.credits, 4 * left, 0
    some, more, upper = tables[state, cell + 1], tables[state, cell + 2], tables[state, cell + 3]
    while fresh:
        some -= credits[byte, fresh & 255, 1]
        more -= credits[byte, fresh & 255, 2]
        upper -= credits[byte, fresh & 255, 3]
        fresh, byte = fresh >> 8, byte + 1
    return max(tables[state, cell], some, more), upper


def _bucket(graph: Graph, key: int, fresh: int) -> int:
    mixed = (key * _MIXER + fresh) * _MIXER
    return (mixed >> 36) & (len(graph.buckets) - 1)


def _bounds(graph: Graph, penalty: float, state: int, fresh: int, left: int) -> tuple[float, float, int]:
    """From the state's node, whose number comes third, or else from the tables."""
    if state == 0 or left <= 1:
        return (0.0, 0.0, 0) if state == 0 else (penalty * left, penalty * left, 0)
    key = state * _KEYS_PER_STATE + left
    number = np.int64(graph.buckets[_bucket(graph, key, fresh)])
    while number:
        node = graph.nodes[number]
        if node.key == key and node.fresh == fresh:
            return node.lower, node.upper, int(number)
        number = node.next
    lower, upper = _from_tables(graph, state, fresh, left)
    return lower, min(penalty * left, upper), 0


def _weigh(rules: Rules, graph: Graph, state: int, fresh: int, left: int, action: int) -> tuple[float, float]:
    """An action's bounds. Leaves in `rules.odds` what each outcome adds to the gap between them."""
    lower, gap, rest = rules.penalty, 0.0, action
    while rest:
        course = _first(rest)
        rest &= rest - 1
        lower += graph.first_fee[course] if fresh >> course & 1 else graph.retake_fee[course]
    for outcome in range(_set_outcomes(rules, state, action)):
        after = rules.successors[outcome]
        low, high, _ = _bounds(graph, rules.penalty, after, fresh & ~action & rules.masks[after], left - 1)
        lower += rules.odds[outcome] * low
        rules.odds[outcome] *= max(0.0, high - low)
        gap += rules.odds[outcome]
    return lower, lower + gap


def _scan(rules: Rules, graph: Graph, state: int, fresh: int, left: int) -> tuple[int, float, int]:
    """The action of least lower bound, a bound for all others, and the action of least upper bound."""
    live = rules.masks[state]
    least = others = least_upper = rules.penalty * left  # of giving up
    hopeful, safest, action = 0, 0, live & -live
    while action:
        lower, upper = _weigh(rules, graph, state, fresh, left, action)
        others = min(others, max(least, lower))
        if lower < least:
            hopeful, least = action, lower
        if upper < least_upper:
            safest, least_upper = action, upper
        action = _next_action(action, live, rules.slots)
    return hopeful, others, safest


def decide(rules: Rules, graph: Graph, states: Integers, fresh: Integers, left: int, out: Integers) -> None:
    """Actions that cost no more than the states' upper bounds."""
    for index in range(len(states)):
        _set_chances(rules, states[index])
        out[index] = _scan(rules, graph, states[index], fresh[index], left)[2]


def _node_of(graph: Graph, penalty: float, state: int, fresh: int, left: int) -> int:
    """Adds the node if it is new. 0 if the tables settle the state, or there is no room."""
    lower, upper, number = _bounds(graph, penalty, state, fresh, left)
    if number or upper <= lower or graph.used[0] == len(graph.nodes):
        return number
    number, key = graph.used[0], state * _KEYS_PER_STATE + left
    node, bucket = graph.nodes[number], _bucket(graph, key, fresh)
    node.key, node.fresh, node.next, node.action = key, fresh, graph.buckets[bucket], 0
    node.lower, node.upper, node.others = lower, upper, lower
    graph.buckets[bucket], graph.used[0] = number, number + 1
    return int(number)


def _draw(graph: Graph) -> float:
    """Uniform in [0, 1), from a fixed sequence, so that the same work gives the same bounds."""
    graph.seed[0] = graph.seed[0] * _MIXER + 1
    return float((graph.seed[0] >> 11 & (2**52 - 1)) / 2**52)


def narrow(
    rules: Rules, graph: Graph, state: int, fresh: int, left: int, tolerance: float, work: int, path: Integers
) -> tuple[float, float]:
    """Runs trials until the state's bounds are within `tolerance`, or about `work` nodes have been updated.

    A trial follows hopeful actions, to outcomes drawn by their share of the gap. It turns back at a node
    whose gap has just closed by much, and updates each node both ways.
    """
    root = path[0] = _node_of(graph, rules.penalty, state, fresh, left)
    depth, descends = 0, True
    while root and (depth or (work > 0 and graph.nodes[root].upper - graph.nodes[root].lower > tolerance)):
        node = graph.nodes[path[depth]]
        here, semesters = node.key // _KEYS_PER_STATE, node.key % _KEYS_PER_STATE
        old_gap, work = node.upper - node.lower, work - 1
        _set_chances(rules, here)
        for is_second_look in range(2):
            lower = upper = rules.penalty * semesters
            if node.action:
                lower, upper = _weigh(rules, graph, here, node.fresh, semesters, node.action)
            node.lower, node.upper = max(node.lower, min(lower, node.others)), min(node.upper, upper)
            gap = node.upper - node.lower
            # Some loyalty to the action saves scans among ties. Were it fixed, the gap could stall.
            if is_second_look or gap <= tolerance / 4 or lower - node.others <= _LOYALTY * _draw(graph) * gap:
                break
            node.action, node.others, _ = _scan(rules, graph, here, node.fresh, semesters)
        child = 0
        if upper > lower and (depth == 0 or (descends and gap > max(tolerance / 2, _TURNING * old_gap))):
            outcome, rest = (1 << _count(node.action)) - 1, _draw(graph) * (upper - lower)
            while outcome and rest >= rules.odds[outcome]:
                outcome, rest = outcome - 1, rest - rules.odds[outcome]
            after = rules.successors[outcome]
            untried = node.fresh & ~node.action & rules.masks[after]
            child = _node_of(graph, rules.penalty, after, untried, semesters - 1)
        descends = child != 0
        if descends:
            path[depth + 1] = child
        depth = depth + 1 if descends else max(0, depth - 1)
    lower, upper, _ = _bounds(graph, rules.penalty, state, fresh, left)
    return lower, upper
