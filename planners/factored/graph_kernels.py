"""Hash tables of packed rows, and the graph of partly drawn states that is built with them.

A table is its keys, its slots and its count. A slot holds the top of a key's hash, and its number plus one.

An *option* is a chance, the bits of a value, and its word with the next option of the same variable. A *list*
is the first option of one variable, and the list of the variables to draw after it. Number 0 of both is the
empty one. A *node* is the bits that are drawn, and the list of what is not.
"""

from typing import Any

import numpy as np

from ..runtime.jit import helper, kernel

Array = Any
Arrays = tuple[Array, ...]
Table = tuple[Array, Array, Array]

LOW_HALF = 2**32 - 1
MIXTURE = -1  # in place of a list: the node is an average over the shared draws
DONE, BAD_CHANCE, BAD_VALUE, TOO_WIDE = range(4)
_SUM_TOLERANCE = 1e-6


@helper
def _find(table: Table, key: Array, add: bool) -> int:
    """The key's number, or -1."""
    keys, slots, count = table
    width = keys.shape[1]
    mixed = np.uint64(0)
    for word in range(width):
        mixed = (mixed ^ np.uint64(key[word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    tag = np.int64((mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(33))
    slot: Any = (tag * len(slots)) >> 31
    while slots[slot]:
        if slots[slot] >> 32 == tag:
            number, differs = (slots[slot] & LOW_HALF) - 1, 0
            for word in range(width):
                differs |= keys[number, word] ^ key[word]
            if not differs:
                return int(number)
        slot = slot + 1 if slot + 1 < len(slots) else 0
    if not add:
        return -1
    for word in range(width):
        keys[count[0], word] = key[word]
    count[0] += 1
    slots[slot] = (tag << 32) | count[0]
    return int(count[0] - 1)


@kernel
def find_all(table: Table, words: Array, add: bool, key: Array, numbers: Array) -> None:
    for row in range(len(numbers)):
        for word in range(len(key)):
            key[word] = words[word, row]
        numbers[row] = _find(table, key, add)


@kernel
def rehash(old: Array, new: Array) -> None:
    for entry in old:
        if entry:
            slot = ((entry >> 32) * len(new)) >> 31
            while new[slot]:
                slot = slot + 1 if slot + 1 < len(new) else 0
            new[slot] = entry


@kernel
def list_rows(
    numbers: Array,
    number_bits: Array,
    masks: Array,
    variables: Array,
    max_successors: float,
    options: Table,
    lists: Table,
    key: Array,
    previous: Array,
    drawn: Array,
    pending: Array,
) -> tuple[int, int, int]:
    """Adds each row's certain values to `drawn`, and lists the rest. Returns a status, a row and a variable.

    A row of `variables` is its word, shift, lowest value, number of values, and its lines in `numbers`: a
    chance and a value for each option. `previous` remembers each variable's last options, tail and list.
    """
    for row in range(len(pending)):
        tail, successors = 0, 1.0
        for variable in range(len(variables)):
            word, shift = variables[variable, 0], variables[variable, 1]
            if not (masks[word, row] >> shift) & 1:
                previous[variable, 0] = 0
                continue
            first, last = variables[variable, 4], variables[variable, 5]
            total, count, code, repeated = 0.0, 0, np.int64(0), previous[variable, 0] > 0
            for line in range(first, last, 2):
                chance = numbers[line, row]
                repeated = repeated and chance == numbers[line, row - 1]
                if chance != 0:
                    value = numbers[line + 1, row] - variables[variable, 2]
                    repeated = repeated and numbers[line + 1, row] == numbers[line + 1, row - 1]
                    if not (0 <= value < variables[variable, 3] and value == np.int64(value)):
                        return (BAD_VALUE if chance == chance else BAD_CHANCE), row, variable
                    count += count == 0 or code != np.int64(value)
                    total, code = total + chance, np.int64(value)
            if not abs(total - 1) <= _SUM_TOLERANCE:
                return BAD_CHANCE, row, variable
            if count == 1:
                drawn[word, row] |= code << shift
                previous[variable, 0] = 0
                continue
            successors *= min(count, variables[variable, 3])
            if not repeated:
                option = 0
                for line in range(first, last, 2):
                    if numbers[line, row] != 0:
                        key[0] = number_bits[line, row]
                        key[1] = np.int64(numbers[line + 1, row] - variables[variable, 2]) << shift
                        key[2] = (word << 32) | option
                        option = _find(options, key, True)
                previous[variable, 0] = option
            key[0] = (previous[variable, 0] << 32) | tail
            if key[0] != previous[variable, 1]:
                previous[variable, 1], previous[variable, 2] = key[0], _find(lists, key, True)
            tail = previous[variable, 2]
        if successors > max_successors:
            return TOO_WIDE, row, 0
        pending[row] = tail
    return DONE, 0, 0


@kernel
def link_rows(
    first_row: int,
    drawn: Array,
    pending: Array,
    option_keys: Array,
    option_chances: Array,
    list_keys: Array,
    nodes: Table,
    room: int,
    edges: Arrays,
    key: Array,
    frames: Array,
    stack: Array,
    found: Array,
) -> int:
    """Finds each row's node, adding it and those below it. Returns the row at which room ran out, if any.

    A node is added after its children. So numbers are in the order of evaluation, and a row can start again.
    """
    ends, children, chances = edges
    width = len(drawn)
    for row in range(first_row, len(pending)):
        for word in range(width):
            key[word] = drawn[word, row]
        key[width] = pending[row]
        depth = top = 0
        node = _find(nodes, key, False)
        while node < 0 or depth:
            if node >= 0:  # back from a child
                option = frames[depth - 1, 1]
                key[option_keys[option, 2] >> 32] ^= option_keys[option, 1]
                stack[top, 0], stack[top, 1] = node, option
                top += 1
                option = option_keys[option, 2] & LOW_HALF
            else:
                frames[depth, 0], frames[depth, 2] = key[width], top
                depth += 1
                option = list_keys[key[width], 0] >> 32
            if option:
                frames[depth - 1, 1] = option
                key[option_keys[option, 2] >> 32] ^= option_keys[option, 1]
                key[width] = list_keys[frames[depth - 1, 0], 0] & LOW_HALF
                node = _find(nodes, key, False)
                continue
            depth -= 1
            edge, base = ends[nodes[2][0]], frames[depth, 2]
            if nodes[2][0] == room or edge + top - base > len(children):
                return row
            key[width] = frames[depth, 0]
            node = _find(nodes, key, True)
            for place in range(base, top):
                children[edge], chances[edge] = stack[place, 0], option_chances[stack[place, 1], 0]
                edge += 1
            ends[node + 1], top = edge, base
        found[row] = node
    return len(pending)


@kernel
def mix_rows(
    starts: Array,
    found: Array,
    weights: Array,
    nodes: Table,
    edges: Arrays,
    recent: Array,
    mixed: Array,
) -> None:
    """A node for each group of rows: the weighted average of theirs. `recent` finds most repeats."""
    keys, _, count = nodes
    ends, children, chances = edges
    for group in range(len(mixed)):
        first = edge = ends[count[0]]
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
            mixed[group], keys[count[0], keys.shape[1] - 1] = count[0], MIXTURE
            count[0] += 1
            ends[count[0]] = edge


@kernel
def add_choices(
    first_state: int,
    starts: Array,
    found: Array,
    earned: Array,
    chosen: Array,
    choices: Arrays,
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
def average_nodes(count: int, edges: Arrays, values: Array) -> None:
    ends, children, chances = edges
    for node in range(count):
        first, last = np.uint64(ends[node]), np.uint64(ends[node + 1])
        if last > first:
            total = 0.0
            for edge in range(first, last):
                total += chances[edge] * values[children[edge]]
            values[node] = total


@kernel
def copy_values(count: int, targets: Array, sources: Array, source: Array, target: Array) -> None:
    for place in range(count):
        target[targets[place]] = source[sources[place]]


@kernel
def choose_best(
    count: int,
    choices: Arrays,
    discount: float,
    node_values: Array,
    values: Array,
    best_actions: Array,
) -> None:
    """A state without a choice is worth minus infinity. The actions are written only if there is room."""
    ends, nodes, rewards, actions = choices
    for state in range(count):
        best, best_choice = -np.inf, np.uint64(ends[state])
        for choice in range(np.uint64(ends[state]), np.uint64(ends[state + 1])):
            value = rewards[choice] + discount * node_values[nodes[choice]]
            best_choice = np.uint64(choice) if value > best else best_choice
            best = value if value > best else best
        values[state] = best
        if len(best_actions) and best > -np.inf:
            best_actions[state] = actions[best_choice]
