"""Hash tables of packed rows, and the graph of partly drawn states that is built with them.

An *option* is one value that a variable may draw. A *list* is the first option of one variable, and the list
of the variables to draw after it. Number 0 of both is the empty one. A *node* is the bits that are drawn, and
the list of what is not. Two numbers that share a word are its high and its low half.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import helper, inlined, kernel

Array = Any

LOW_HALF = 2**32 - 1
MIXTURE = -1  # in place of a list: the node is an average over the shared draws
DONE, BAD_CHANCE, BAD_VALUE, TOO_WIDE = range(4)
# The key of an option: its chance's bits, its value's bits, and their word beside the variable's next option.
_CHANCE, _BITS, _WORD_AND_NEXT = range(3)
_SUM_TOLERANCE = 1e-6

VARIABLE = np.dtype(
    [
        *((name, np.int64) for name in ("word", "shift", "low", "size")),
        *((name, np.int64) for name in ("first_line", "end_line")),  # a chance and a value for each option
        *((name, np.int64) for name in ("option", "list_key", "list")),  # what it had in the row before
    ],
    align=True,
)
FRAME = np.dtype([(name, np.int64) for name in ("list", "option", "first_child")], align=True)
CHILD = np.dtype([(name, np.int64) for name in ("node", "option")], align=True)


class Keys(NamedTuple):
    rows: Array
    slots: Array  # the top of a key's hash, beside its number plus one
    used: Array  # one number: how many rows


class Edges(NamedTuple):
    starts: Array  # [node], and where the last one ends
    children: Array
    chances: Array


class Choices(NamedTuple):
    starts: Array  # [state], and where the last one ends
    nodes: Array
    rewards: Array
    actions: Array


class Walk(NamedTuple):
    """Scratch for going down from a node, depth first."""

    key: Array
    frames: Array  # of FRAME, one for each node on the path
    children: Array  # of CHILD: those found so far, of all the nodes on the path


@helper
def _find(table: Keys, key: Array, add: bool) -> Any:
    """The key's number, or -1."""
    rows, slots, used = table
    width, mixed = rows.shape[1], np.uint64(0)
    for word in range(width):
        mixed = (mixed ^ np.uint64(key[word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    tag = np.int64((mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(33))
    slot: Any = (tag * len(slots)) >> 31
    while slots[slot]:
        if slots[slot] >> 32 == tag:
            number, differs = (slots[slot] & LOW_HALF) - 1, 0
            for word in range(width):
                differs |= rows[number, word] ^ key[word]
            if not differs:
                return number
        slot = slot + 1 if slot + 1 < len(slots) else 0
    if not add:
        return -1
    for word in range(width):
        rows[used[0], word] = key[word]
    used[0] += 1
    slots[slot] = (tag << 32) | used[0]
    return used[0] - 1


@kernel
def find_all(table: Keys, words: Array, add: bool, key: Array, numbers: Array) -> None:
    for row in range(len(numbers)):
        for word in range(len(key)):
            key[word] = words[word, row]
        numbers[row] = _find(table, key, add)


@kernel.using(nogil=True)
def rehash(old: Array, new: Array) -> None:
    for entry in old:
        if entry:
            slot = ((entry >> 32) * len(new)) >> 31
            while new[slot]:
                slot = slot + 1 if slot + 1 < len(new) else 0
            new[slot] = entry


@inlined
def _survey(variable: Any, numbers: Array, row: int) -> tuple[int, int, Any, bool]:
    """A status, how many values are possible, the last one's code, and whether the row before was alike."""
    total, count, code, repeated = 0.0, 0, np.int64(0), variable.option > 0
    for line in range(variable.first_line, variable.end_line, 2):
        chance = numbers[line, row]
        repeated = repeated and chance == numbers[line, row - 1]
        if chance != 0:
            value = numbers[line + 1, row] - variable.low
            repeated = repeated and numbers[line + 1, row] == numbers[line + 1, row - 1]
            if not (0 <= value < variable.size and value == np.int64(value)):
                return (BAD_VALUE if chance == chance else BAD_CHANCE), count, code, repeated
            count += count == 0 or code != np.int64(value)
            total, code = total + chance, np.int64(value)
    return (DONE if abs(total - 1) <= _SUM_TOLERANCE else BAD_CHANCE), count, code, repeated


@kernel.using(nogil=True)
def list_rows(
    numbers: Array,
    masks: Array,
    variables: Array,
    max_successors: float,
    options: Keys,
    lists: Keys,
    key: Array,
    drawn: Array,
    pending: Array,
) -> tuple[int, int, int]:
    """Adds each row's sure values to `drawn`, and lists the rest. Returns a status, a row and a variable."""
    for row in range(len(pending)):
        tail, successors = 0, 1.0
        for place in range(len(variables)):
            variable = variables[place]
            if not (masks[variable.word, row] >> variable.shift) & 1:
                variable.option = 0
                continue
            status, count, code, repeated = _survey(variable, numbers, row)
            if status != DONE:
                return status, row, place
            if count == 1:
                drawn[variable.word, row] |= code << variable.shift
                variable.option = 0
                continue
            successors *= count if count < variable.size else variable.size
            if not repeated:
                variable.option = 0
                for line in range(variable.first_line, variable.end_line, 2):
                    if numbers[line, row] != 0:
                        key[_CHANCE] = np.float64(numbers[line, row]).view(np.int64)
                        key[_BITS] = np.int64(numbers[line + 1, row] - variable.low) << variable.shift
                        key[_WORD_AND_NEXT] = (variable.word << 32) | variable.option
                        variable.option = _find(options, key, True)
            key[0] = (variable.option << 32) | tail
            if key[0] != variable.list_key:
                variable.list_key, variable.list = key[0], _find(lists, key, True)
            tail = variable.list
        if successors > max_successors:
            return TOO_WIDE, row, 0
        pending[row] = tail
    return DONE, 0, 0


@inlined
def _link(
    options: Array, chances: Array, lists: Array, nodes: Keys, room: int, edges: Edges, walk: Walk
) -> Any:
    """The node of `walk.key`, added after those below it. If room runs out, -1: it can then start again."""
    key, frames, children = walk
    rest, depth, top = len(key) - 1, 0, 0
    node = _find(nodes, key, False)
    while node < 0 or depth:
        if node >= 0:  # back from a child
            option = frames[depth - 1].option
            key[options[option, _WORD_AND_NEXT] >> 32] ^= options[option, _BITS]
            children[top].node, children[top].option = node, option
            top += 1
            option = options[option, _WORD_AND_NEXT] & LOW_HALF
        else:
            frames[depth].list, frames[depth].first_child = key[rest], top
            depth += 1
            option = lists[key[rest], 0] >> 32
        frame = frames[depth - 1]
        if option:
            frame.option = option
            key[options[option, _WORD_AND_NEXT] >> 32] ^= options[option, _BITS]
            key[rest] = lists[frame.list, 0] & LOW_HALF
            node = _find(nodes, key, False)
            continue
        edge = edges.starts[nodes.used[0]]
        if nodes.used[0] == room or edge + top - frame.first_child > len(edges.children):
            return -1
        key[rest] = frame.list
        node = _find(nodes, key, True)
        for place in range(frame.first_child, top):
            edges.children[edge], edges.chances[edge] = (
                children[place].node,
                chances[children[place].option, _CHANCE],
            )
            edge += 1
        edges.starts[node + 1], top, depth = edge, frame.first_child, depth - 1
    return node


@kernel.using(nogil=True)
def link_rows(
    first_row: int,
    drawn: Array,
    pending: Array,
    options: Array,
    chances: Array,
    lists: Array,
    nodes: Keys,
    room: int,
    edges: Edges,
    walk: Walk,
    found: Array,
) -> int:
    """Finds each row's node, numbered in the order of evaluation. Returns the row that had no room."""
    for row in range(first_row, len(pending)):
        for word in range(len(drawn)):
            walk.key[word] = drawn[word, row]
        walk.key[len(drawn)] = pending[row]
        found[row] = _link(options, chances, lists, nodes, room, edges, walk)
        if found[row] < 0:
            return row
    return len(pending)


@kernel.using(nogil=True)
def mix_rows(
    starts: Array, found: Array, weights: Array, nodes: Keys, edges: Edges, recent: Array, mixed: Array
) -> None:
    """A node for each group of rows: the weighted average of theirs. `recent` finds most repeats."""
    keys, _, used = nodes
    ends, children, chances = edges
    for group in range(len(mixed)):
        first = edge = ends[used[0]]
        for row in range(starts[group], starts[group + 1]):
            place = found[row] & (len(recent) - 1)
            if first <= recent[place] < edge and children[recent[place]] == found[row]:
                chances[recent[place]] += weights[row]
            else:
                children[edge], chances[edge], recent[place] = found[row], weights[row], edge
                edge += 1
        if edge == first + 1:
            mixed[group] = children[first]
        else:
            mixed[group], keys[used[0], keys.shape[1] - 1] = used[0], MIXTURE
            used[0] += 1
            ends[used[0]] = edge


@kernel.using(nogil=True)
def add_choices(
    first_state: int,
    starts: Array,
    found: Array,
    earned: Array,
    chosen: Array,
    choices: Choices,
    recent: Array,
) -> None:
    """Of a state's actions that lead to one node, only the best paid is kept."""
    ends, nodes, rewards, actions = choices
    for state in range(len(starts) - 1):
        first = choice = ends[first_state + state]
        for pair in range(starts[state], starts[state + 1]):
            place = found[pair] & (len(recent) - 1)
            same = recent[place]
            if not (first <= same < choice and nodes[same] == found[pair]):
                same = recent[place] = choice
                choice += 1
            elif earned[pair] <= rewards[same]:
                continue
            nodes[same], rewards[same], actions[same] = found[pair], earned[pair], chosen[pair]
        ends[first_state + state + 1] = choice


@kernel
def average_nodes(count: int, edges: Edges, values: Array) -> None:
    ends, children, chances = edges
    for node in range(count):
        first, last = np.uint64(ends[node]), np.uint64(ends[node + 1])
        if last > first:
            total = 0.0
            for edge in range(first, last):
                total += chances[edge] * values[children[edge]]
            values[node] = total


@kernel.using(nogil=True)
def copy_values(targets: Array, sources: Array, source: Array, target: Array) -> None:
    for place in range(len(targets)):
        target[targets[place]] = source[sources[place]]


@kernel.using(nogil=True)
def choose_best(
    first: int,
    last: int,
    choices: Choices,
    discount: float,
    node_values: Array,
    values: Array,
    best_actions: Array,
) -> None:
    """A state without a choice is worth minus infinity. The actions are written only if there is room."""
    ends, nodes, rewards, actions = choices
    for state in range(first, last):
        best, best_choice = -np.inf, np.uint64(ends[state])
        for choice in range(np.uint64(ends[state]), np.uint64(ends[state + 1])):
            value = rewards[choice] + discount * node_values[nodes[choice]]
            best_choice = np.uint64(choice) if value > best else best_choice
            best = value if value > best else best
        values[state] = best
        if len(best_actions) and best > -np.inf:
            best_actions[state] = actions[best_choice]
