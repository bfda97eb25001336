"""The hot loops of the exact solver. An action is a mask of courses, and a state the number of a live set.

They are plain Python, which is quick enough for a tiny problem; compiled_kernels.py hands them to numba.
"""

from typing import Any, NamedTuple

import numpy as np

from ...planners.runtime.lanes import LANES, any_negative, lesser, load, store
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
_NEW_NODES = 2  # in one trial: deeper ones would seldom be met again


class Rules(NamedTuple):
    children: Integers
    masks: Integers
    before: Integers
    required: int
    base: Floats
    step: Floats
    slots: int
    horizon: int
    penalty: float
    # Scratch: each course's chance, and each outcome of an action.
    chances: Floats
    successors: Integers
    odds: Floats


class Actions(NamedTuple):
    """All sets of at most `slots` places among the live courses. Those within the first places come first."""

    counts: Integers  # by the number of live courses
    starts: Integers  # of each place's rows in `pairs`
    pairs: Integers  # an action that holds the place, and the same action without it
    shorter: Integers  # each action without its last place
    # Scratch: the course in each place, and for each action its mask, its state and live set if all is
    # passed, its chance of passing nothing, and a bound on its cost.
    courses: Integers
    masks: Integers
    states: Integers
    lives: Integers
    misses: Floats
    floors: Floats


def are_sound(nodes: Any, rules: Rules) -> bool:
    """Whether nodes from a file lead only to earlier ones, and to states and courses that exist."""
    if nodes.dtype != NODE or nodes.ndim != 1:
        return False
    nodes = nodes[1:]
    states, left = np.divmod(nodes["key"], _KEYS_PER_STATE)
    return bool(
        np.all((nodes["next"] >= 0) & (nodes["next"] <= np.arange(len(nodes))))
        and np.all((states >= 0) & (states < len(rules.masks)) & (left >= 1) & (left <= rules.horizon))
        and not np.any((nodes["action"] | nodes["fresh"]) & ~rules.masks[states])
        and np.all(np.bitwise_count(nodes["action"]) <= rules.slots)
    )


class Graph(NamedTuple):
    first_fee: Floats
    retake_fee: Floats
    differs: int  # the courses with two fees. With none there is one table, else those of `bounding_fees`
    tables: Floats  # a row for each state: by semesters left, from one, then by table
    late: int  # a row ends with this many cells of the late table, by semesters left
    rounding: float  # the tables' relative error, at most
    credits: Floats  # to subtract, by each byte of `fresh`, its value and the table
    owed: Floats  # the same, by each byte of the live set
    late_credits: Floats  # to subtract from the late table, by each byte of `fresh` and its value
    lapses: Floats  # the first table's credit that a failed first try is sure to forfeit, or may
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


def _list_actions(rules: Rules, actions: Actions, state: int) -> int:
    """Returns the number of live courses. Action 0 is to take none."""
    rest, places = rules.masks[state], 0
    actions.masks[0], actions.states[0], actions.misses[0] = 0, state, 1.0
    while rest:
        course = actions.courses[places] = _first(rest)
        miss = max(0.0, 1 - rules.chances[course])
        for action in range(actions.counts[places], actions.counts[places + 1]):
            shorter = actions.shorter[action]
            actions.masks[action] = actions.masks[shorter] | 1 << course
            actions.states[action] = rules.children[actions.states[shorter], course]
            actions.misses[action] = actions.misses[shorter] * miss
        rest, places = rest & (rest - 1), places + 1
    return places


def fill_tables(
    rules: Rules,
    actions: Actions,
    fees: Floats,
    tables: Floats,
    count: int,
    late: int,
    start: int,
    stop: int,
    moves: Floats,
) -> None:
    """Backward induction under flat fees, for all `count` tables and all horizons at once.

    `tables` is flat. `fees` has three groups of lanes for each course: what is due on an attempt, on a pass,
    and on an attempt in the `late` cells.
    `moves` gets a row for each action: its cost, but for what follows if it passes nothing.
    """
    width = len(tables) // len(rules.masks)
    main = width - late
    for state in range(start, stop):
        _set_chances(rules, state)
        places = _list_actions(rules, actions, state)
        total = actions.counts[places]
        # An action's row starts as the value of passing all its courses. From the last place to the first,
        # each course is then left to chance. The state's own row is still zero.
        for place in range(places - 1, -1, -1):
            course = actions.courses[place]
            chance, miss = rules.chances[course], max(0.0, 1 - rules.chances[course])
            fee = load(fees, 3 * course * LANES) + chance * load(fees, (3 * course + 1) * LANES)
            late_fee = load(fees, (3 * course + 2) * LANES)
            for pair in range(actions.starts[place], actions.starts[place + 1]):
                action, without = actions.pairs[pair, 0], actions.pairs[pair, 1]
                if action >= total:
                    break
                own = passes = action * width
                source, fails = moves, without * width
                if action < actions.counts[place + 1]:
                    source, passes, fails = (
                        tables,
                        actions.states[action] * width,
                        actions.states[without] * width,
                    )
                for cell in range(0, main, LANES):
                    blend = chance * load(source, passes + cell) + miss * load(source, fails + cell)
                    store(moves, own + cell, fee + blend)
                for cell in range(main, width, LANES):
                    blend = chance * load(source, passes + cell) + miss * load(source, fails + cell)
                    store(moves, own + cell, late_fee + blend)
        row = tables[state * width : (state + 1) * width]
        _settle(rules, actions, row[:main], rules.horizon, count, total, moves, width)
        if late:
            _settle(rules, actions, row[main:], late, 1, total, moves[main:], width)


def _settle(
    rules: Rules,
    actions: Actions,
    row: Floats,
    horizon: int,
    count: int,
    total: int,
    moves: Floats,
    width: int,
) -> None:
    """Fills cells that depend on each other. From giving up, it takes actions until none helps."""
    last = (horizon - 1) * count
    for left in range(horizon):
        for cell in range(left * count, (left + 1) * count):
            # Row 0 of `moves` holds what an action must beat: a semester more, less that semester's penalty.
            row[cell] = moves[cell] = rules.penalty * (left + 1)
    moves[last : len(row)] = -1
    action, least = 1, 1e300
    for other in range(1, total):
        cost = rules.penalty + moves[other * width + max(0, last - count)]
        if cost < least * (1 - actions.misses[other]):
            action, least = other, cost / (1 - actions.misses[other])
    unchanged = 1
    while unchanged < total:
        own, miss = action * width, actions.misses[action]
        slack = load(moves, own) + miss * load(row, 0) - load(moves, 0)
        for cell in range(LANES, len(row), LANES):
            slack = lesser(slack, load(moves, own + cell) + miss * load(row, cell) - load(moves, cell))
        if any_negative(slack) and _improves(row, moves, own, miss, count, last, rules.penalty):
            unchanged = 0
        unchanged, action = unchanged + 1, action + 1 if action + 1 < total else 1


def _improves(
    row: Floats, moves: Floats, own: int, miss: float, count: int, last: int, penalty: float
) -> bool:
    """Takes an action wherever it helps, from the shortest horizon on."""
    helps = False
    for table in range(count):
        stay = np.float64(row[table])
        for cell in range(np.uint32(table), np.uint32(last), np.uint32(count)):
            before, cost = moves[cell], moves[np.uint64(own + cell)] + miss * stay
            if cost < before:
                moves[cell] = cost
                helps |= moves[cell] < before
                row[cell + count] = stay = penalty + cost
            else:
                stay = row[cell + count]
    return helps


def _true_bound(graph: Graph, flat_cost: float, live: int, fresh: int, table: int) -> float:
    """The last table bounds the cost from above, and the others from below. `fresh` is within `live`."""
    cost = flat_cost * (1 + (graph.rounding if table == graph.credits.shape[2] - 1 else -graph.rounding))
    for byte in range(len(graph.credits)):
        cost -= graph.credits[byte, fresh >> 8 * byte & 255, table]
        cost -= graph.owed[byte, live >> 8 * byte & 255, table]
    return float(cost)


def _from_table(rules: Rules, graph: Graph, state: int, fresh: int, left: int, table: int) -> float:
    flat_cost = np.float64(graph.tables[state, (left - 1) * graph.credits.shape[2] + table])
    return _true_bound(graph, flat_cost, rules.masks[state], fresh, table)


def _bucket(graph: Graph, key: int, fresh: int) -> int:
    mixed = (key * _MIXER + fresh) * _MIXER
    return (mixed >> 36) & (len(graph.buckets) - 1)


def _find(graph: Graph, key: int, fresh: int) -> int:
    number = np.int64(graph.buckets[_bucket(graph, key, fresh)])
    while number and (graph.nodes[number].key != key or graph.nodes[number].fresh != fresh):
        number = graph.nodes[number].next
    return int(number)


def _lower(rules: Rules, graph: Graph, state: int, fresh: int, left: int, number: int) -> float:
    """From the state's node if it has one, or else from the tables."""
    if number:
        return float(graph.nodes[number].lower)
    if state == 0 or _count(rules.masks[state] & rules.required) > rules.slots * (left - 1):
        return rules.penalty * left * (state != 0)  # graduation would come too late to save a penalty
    lower = _from_table(rules, graph, state, fresh, left, 0)
    for table in range(1, graph.credits.shape[2] - 1):
        lower = max(lower, _from_table(rules, graph, state, fresh, left, table))
    if left <= graph.late:
        late = np.float64(graph.tables[state, left - 1 - graph.late]) * (1 - graph.rounding)
        for byte in range(len(graph.late_credits)):
            late -= graph.late_credits[byte, fresh >> 8 * byte & 255]
        lower = max(lower, float(late))
    return lower


def _upper(rules: Rules, graph: Graph, state: int, fresh: int, left: int, number: int) -> float:
    if number:
        return float(graph.nodes[number].upper)
    if state == 0 or left <= 1:
        return rules.penalty * left * (state != 0)
    last = graph.credits.shape[2] - 1
    return min(rules.penalty * left, _from_table(rules, graph, state, fresh, left, last))


def _bounds(rules: Rules, graph: Graph, state: int, fresh: int, left: int) -> tuple[float, float, int]:
    """The number of the state's node comes third."""
    number = _find(graph, state * _KEYS_PER_STATE + left, fresh)
    lower = _lower(rules, graph, state, fresh, left, number)
    return lower, _upper(rules, graph, state, fresh, left, number), number


def _weigh(
    rules: Rules, graph: Graph, state: int, fresh: int, left: int, action: int, with_gap: bool
) -> tuple[float, float]:
    """An action's bounds, or its lower bound twice. `rules.odds` gets what each outcome adds to the gap."""
    lower, gap, rest = rules.penalty, 0.0, action
    while rest:
        course = _first(rest)
        rest &= rest - 1
        lower += graph.first_fee[course] if fresh >> course & 1 else graph.retake_fee[course]
    count, fresh = _set_outcomes(rules, state, action), fresh & ~action
    for outcome in range(count):
        after = rules.successors[outcome]
        untried = fresh & rules.masks[after]
        number = _find(graph, after * _KEYS_PER_STATE + left - 1, untried)
        low = _lower(rules, graph, after, untried, left - 1, number)
        lower += rules.odds[outcome] * low
        if with_gap:
            rules.odds[outcome] *= max(0.0, _upper(rules, graph, after, untried, left - 1, number) - low)
            gap += rules.odds[outcome]
    return lower, lower + gap


def _set_floors(rules: Rules, actions: Actions, graph: Graph, state: int, fresh: int, left: int) -> int:
    """Bounds all actions by the first table alone, far faster than weighing them. Returns their number."""
    places, floors = _list_actions(rules, actions, state), actions.floors
    total = actions.counts[places]
    cell, lives = max(0, left - 2) * graph.credits.shape[2], actions.lives
    for action in range(total):  # a loop of its own, so that the waits for memory overlap
        after = np.uint64(actions.states[action])
        floors[action], lives[action] = graph.tables[after, cell], rules.masks[after]
    for action in range(total):
        later = _true_bound(graph, floors[action], lives[action], fresh & lives[action], 0)
        floors[action] = rules.penalty + later * (left > 1)
    for place in range(places):
        course = actions.courses[place]
        chance, fee = rules.chances[course], graph.retake_fee[course]
        if fresh >> course & 1:
            fee = graph.first_fee[course] + (1 - chance) * graph.lapses[course] * (left > 1)
        for pair in range(actions.starts[place], actions.starts[place + 1]):
            passes, fails = actions.pairs[pair, 0], actions.pairs[pair, 1]
            if passes >= total:
                break
            floors[passes] = fee + chance * floors[passes] + (1 - chance) * floors[fails]
    return int(total)


def _scan(
    rules: Rules, actions: Actions, graph: Graph, state: int, fresh: int, left: int, upper: float
) -> tuple[int, float]:
    """The action of least lower bound, and a bound for all others. The state costs at most `upper`."""
    hopeful, least = 0, rules.penalty * left  # of giving up
    others, count, floors = least, 0, actions.floors
    for action in range(1, _set_floors(rules, actions, graph, state, fresh, left)):
        if floors[action] <= upper:
            floors[count], actions.masks[count], count = floors[action], actions.masks[action], count + 1
        else:
            others = min(others, floors[action])
    while count:  # from the lowest floor up, since few are then left to weigh
        lowest = 0
        for action in range(1, count):
            lowest = action if floors[action] < floors[lowest] else lowest
        if floors[lowest] >= max(least, others):
            break
        mask, count = actions.masks[lowest], count - 1
        floors[lowest], actions.masks[lowest] = floors[count], actions.masks[count]
        lower = _weigh(rules, graph, state, fresh, left, mask, False)[0]
        others = min(others, max(least, lower))
        if lower < least:
            hopeful, least = mask, lower
    return hopeful, others


def decide(
    rules: Rules,
    actions: Actions,
    graph: Graph,
    states: Integers,
    fresh: Integers,
    left: int,
    out: Integers,
    savings: Floats,
) -> None:
    """Actions that cost no more than the states' upper bounds, and how far below those their own lie."""
    for index in range(len(states)):
        state, untried = states[index], fresh[index]
        _set_chances(rules, state)
        upper = _bounds(rules, graph, state, untried, left)[1]
        out[index], least = 0, rules.penalty * left
        for action in range(1, _set_floors(rules, actions, graph, state, untried, left)):
            if actions.floors[action] < least:
                cost = _weigh(rules, graph, state, untried, left, actions.masks[action], True)[1]
                if cost < least:
                    out[index], least = actions.masks[action], cost
        savings[index] = upper - least


def _node_of(rules: Rules, graph: Graph, state: int, fresh: int, left: int) -> int:
    """Adds the node if it is new. 0 if the tables settle the state, or there is no room."""
    lower, upper, number = _bounds(rules, graph, state, fresh, left)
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
    rules: Rules,
    actions: Actions,
    graph: Graph,
    state: int,
    fresh: int,
    left: int,
    tolerance: float,
    work: int,
    path: Integers,
) -> tuple[float, float]:
    """Runs trials until the state's bounds are within `tolerance`, or about `work` nodes have been updated.

    A trial follows hopeful actions, to outcomes drawn by their share of the gap. It turns back at a node
    whose gap has just closed by much, or once it has added a few nodes, and updates each node both ways.
    """
    root = path[0] = _node_of(rules, graph, state, fresh, left)
    depth, descends, enough = 0, True, 0
    while root and (depth or (work > 0 and graph.nodes[root].upper - graph.nodes[root].lower > tolerance)):
        node = graph.nodes[path[depth]]
        here, semesters = node.key // _KEYS_PER_STATE, node.key % _KEYS_PER_STATE
        old_gap, work = node.upper - node.lower, work - 1
        _set_chances(rules, here)
        for is_second_look in range(2):
            lower = upper = rules.penalty * semesters
            if node.action:
                lower, upper = _weigh(rules, graph, here, node.fresh, semesters, node.action, True)
            node.lower, node.upper = max(node.lower, min(lower, node.others)), min(node.upper, upper)
            gap = node.upper - node.lower
            # Some loyalty to the action saves scans among ties. Were it fixed, the gap could stall.
            if (
                is_second_look
                or gap <= tolerance / 16
                or lower - node.others <= _LOYALTY * _draw(graph) * gap
            ):
                break
            node.action, node.others = _scan(rules, actions, graph, here, node.fresh, semesters, node.upper)
        child = 0
        if depth == 0:
            enough = graph.used[0] + _NEW_NODES
        descends = descends and graph.used[0] < enough
        if upper > lower and (depth == 0 or (descends and gap > max(tolerance / 8, _TURNING * old_gap))):
            outcome, rest = (1 << _count(node.action)) - 1, _draw(graph) * (upper - lower)
            while outcome and rest >= rules.odds[outcome]:
                outcome, rest = outcome - 1, rest - rules.odds[outcome]
            after = rules.successors[outcome]
            untried = node.fresh & ~node.action & rules.masks[after]
            child = _node_of(rules, graph, after, untried, semesters - 1)
        descends = child != 0
        if descends:
            path[depth + 1] = child
        depth = depth + 1 if descends else max(0, depth - 1)
    lower, upper, _ = _bounds(rules, graph, state, fresh, left)
    return lower, upper
