"""Hash tables of packed rows, and the graph of partly drawn states that is built with them.

An *option* is one value that a variable may draw. A *list* is the first option of one variable, and the list
of the variables to draw after it. Number 0 of both is the empty one. A *node* is the bits that are drawn, and
the list of what is not. Two numbers that share a word are its high and its low half.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import helper, inlined, kernel
from ..runtime.lanes import prefetch

Array = Any

LOW_HALF = 2**32 - 1
MIXTURE = -1  # in place of a list: the node is an average over the shared draws
DONE, BAD_CHANCE, BAD_VALUE, TOO_WIDE = range(4)
# The key of an option: its chance's bits, its value's bits, and their word beside the variable's next option.
CHANCE, BITS, WORD_AND_NEXT = range(3)
_SUM_TOLERANCE = 1e-6
_ROWS_AHEAD = 64  # whose place in a hash table is asked for early
SURVEY_ROWS = 512

VARIABLE = np.dtype(
    [(name, np.int64) for name in ("word", "shift", "low", "size", "first_option", "end_option")], align=True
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


class Outcomes(NamedTuple):
    """Of the shared draws so far."""

    rows: Array
    origins: Array  # the pair of a state and an action that each row came from, in order
    weights: Array


class Computed(NamedTuple):
    """What a step does in each of some rows."""

    numbers: Array  # [line, row]
    lines: Array  # [option of a variable]: the lines of its chance and of its value
    masks: Array  # [word, row]: the variables that matter
    drawn: Array  # [word, row]: the sure values


class Survey(NamedTuple):
    """Scratch: one variable's options in each of a few rows."""

    totals: Array  # of the chances
    codes: Array  # of the last possible value
    counts: Array  # of the possible values; NaN if one is outside the variable's range
    changes: Array  # not 0 if the row before had other options
    successors: Array  # from all variables so far


class Walk(NamedTuple):
    """Scratch for going down from a node, depth first."""

    key: Array
    frames: Array  # of FRAME, one for each node on the path
    children: Array  # of CHILD: those found so far, of all the nodes on the path


@inlined
def _tag(key: Array) -> Any:
    mixed = np.uint64(0)
    for word in range(np.uint64(len(key))):
        mixed = (mixed ^ np.uint64(key[word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return np.int64((mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(33))


@inlined
def _home(table: Keys, tag: Any) -> Any:
    return np.uint64((tag * len(table.slots)) >> 31)


@inlined
def _expect(table: Keys, key: Array) -> Any:
    """Asks for the key's slot, and returns its tag."""
    tag = _tag(key)
    prefetch(table.slots.ctypes.data + np.uint64(8) * _home(table, tag))
    return tag


@inlined
def _look_ahead(table: Keys, words: Array, key: Array, first: int, tags: Array) -> None:
    """Asks for the slots of a few rows from `first`, and then for the keys in them."""
    rows = range(np.uint64(first), np.uint64(min(first + _ROWS_AHEAD, len(tags))))
    for row in rows:
        _set_key(key, words, row)
        tags[row] = _expect(table, key)
    for row in rows:
        number = table.slots[_home(table, tags[row])] & LOW_HALF
        prefetch(table.rows.ctypes.data + np.uint64(max(number - 1, 0) * 8 * len(key)))


@inlined
def _set_key(key: Array, words: Array, row: Any) -> None:
    for word in range(np.uint64(len(key))):
        key[word] = words[word, row]


@helper
def _find(table: Keys, key: Array, add: bool) -> Any:
    """The key's number, or -1."""
    return _find_by_tag(table, key, _tag(key), add)


@inlined
def _find_by_tag(table: Keys, key: Array, tag: Any, add: bool) -> Any:
    rows, slots, used = table
    width, slot = np.uint64(len(key)), _home(table, tag)
    while slots[slot]:
        if slots[slot] >> 32 == tag:
            number, differs = (slots[slot] & LOW_HALF) - 1, 0
            for word in range(width):
                differs |= rows[np.uint64(number), word] ^ key[word]
            if not differs:
                return number
        slot = np.uint64(np.int64(slot) + 1 if slot < len(slots) - 1 else 0)
    if not add:
        return -1
    for word in range(width):
        rows[used[0], word] = key[word]
    used[0] += 1
    slots[slot] = (tag << 32) | used[0]
    return used[0] - 1


@kernel.using(nogil=True)
def find_all(table: Keys, words: Array, add: bool, key: Array, numbers: Array) -> None:
    for row in range(len(numbers)):
        if row % _ROWS_AHEAD == 0:
            _look_ahead(table, words, key, row, numbers)
        _set_key(key, words, np.uint64(row))
        numbers[row] = _find_by_tag(table, key, numbers[row], add)


@kernel.using(nogil=True)
def rehash(old: Array, new: Array) -> None:
    for entry in old:
        if entry:
            slot = ((entry >> 32) * len(new)) >> 31
            while new[slot]:
                slot = slot + 1 if slot + 1 < len(new) else 0
            new[slot] = entry


@kernel.using(nogil=True)
def settle_chances(is_read: Array, chances: Array) -> int:
    """Of a shared draw, by option and row. Returns a row in which they do not sum to 1, or -1."""
    for row in range(len(is_read)):
        total = 0.0
        for option in range(len(chances)):
            chances[option, row] = chances[option, row] if is_read[row] else option == 0
            total += chances[option, row]
        if not abs(total - 1) <= _SUM_TOLERANCE:
            return row
    return -1


@kernel.using(nogil=True)
def list_outcomes(before: Outcomes, chances: Array, bits: Array, drawn_word: int, after: Outcomes) -> None:
    parents, options, count = after.origins, after.rows[drawn_word], np.uint64(0)
    for row in range(np.uint64(len(before.origins))):
        for option in range(np.uint64(len(bits))):
            if chances[option, row] != 0:
                parents[count], options[count] = row, before.rows[drawn_word, row] | bits[option]
                after.weights[count] = before.weights[row] * chances[option, row]
                count += np.uint64(1)
    for word in range(len(before.rows)):
        for place in range(count if word != drawn_word else np.uint64(0)):
            after.rows[word, place] = before.rows[word, np.uint64(parents[place])]
    for place in range(count):
        parents[place] = before.origins[np.uint64(parents[place])]


@inlined
def _survey(variable: Any, computed: Computed, first: Any, size: Any, survey: Survey) -> None:
    """Its loops have no branches, and become vector instructions."""
    numbers, (totals, codes, counts, changes, _) = computed.numbers, survey
    low, values, one = np.float64(variable.low), np.float64(variable.size), np.uint64(1)
    for row in range(size):
        totals[row], codes[row], counts[row], changes[row] = 0, -1, 0, 0
    for option in range(variable.first_option, variable.end_option):
        chances, outcomes = numbers[computed.lines[option, 0]], numbers[computed.lines[option, 1]]
        for row in range(size):
            chance, code, before = chances[first + row], outcomes[first + row] - low, codes[row]
            fits = (code >= 0) & (code < values) & (code == np.floor(code))
            totals[row] += chance
            counts[row] += (np.float64(code != before) if fits else np.nan) if chance != 0 else 0.0
            codes[row] = code if chance != 0 else before
        for row in range(one, size):
            at = first + row
            changes[row] += (chances[at] != chances[at - one]) | (outcomes[at] != outcomes[at - one])


@inlined
def _options_of(variable: Any, computed: Computed, row: Any, options: Keys, key: Array) -> Any:
    option = 0
    for place in range(variable.first_option, variable.end_option):
        chance = computed.numbers[computed.lines[place, 0], row]
        if chance != 0:
            key[CHANCE] = np.float64(chance).view(np.int64)
            key[BITS] = np.int64(computed.numbers[computed.lines[place, 1], row] - variable.low)
            key[BITS] <<= variable.shift
            key[WORD_AND_NEXT] = (variable.word << 32) | option
            option = _find(options, key, True)
    return option


@kernel.using(nogil=True)
def list_rows(
    computed: Computed,
    variables: Array,
    max_successors: float,
    least_listed: int,
    options: Keys,
    lists: Keys,
    key: Array,
    survey: Survey,
) -> tuple[int, int, int]:
    """Adds each row's sure values to `drawn`, and lists the rest in its last word.

    A variable is listed if it has `least_listed` possible values. Returns a status, a row and a variable.
    """
    totals, codes, counts, changes, successors = survey
    pending = computed.drawn[-1]
    for start in range(0, len(pending), SURVEY_ROWS):
        first, size = np.uint64(start), np.uint64(min(SURVEY_ROWS, len(pending) - start))
        for row in range(size):
            successors[row] = 1
        for place in range(len(variables)):
            variable = variables[place]
            _survey(variable, computed, first, size, survey)
            masks, drawn, shift = computed.masks[variable.word], computed.drawn[variable.word], variable.shift
            wrong, option, last_key, last_list = 0, 0, 0, 0
            for row in range(size):
                matters = (masks[first + row] >> shift) & 1
                wrong |= matters & ~((abs(totals[row] - 1) <= _SUM_TOLERANCE) & (counts[row] > 0))
                drawn[first + row] |= np.int64(codes[row]) << shift if matters & (counts[row] == 1) else 0
                counts[row] = counts[row] if matters else 0
            for row in range(size):
                option = 0 if changes[row] else option
                if wrong and (masks[first + row] >> shift) & 1:
                    if counts[row] != counts[row] and totals[row] == totals[row]:
                        return BAD_VALUE, np.int64(first + row), place
                    if not abs(totals[row] - 1) <= _SUM_TOLERANCE:
                        return BAD_CHANCE, np.int64(first + row), place
                if counts[row] >= least_listed:
                    successors[row] *= min(counts[row], variable.size)
                    if successors[row] > max_successors:
                        return TOO_WIDE, np.int64(first + row), place
                    option = option or _options_of(variable, computed, first + row, options, key)
                    key[0] = pending[first + row] = (option << 32) | pending[first + row]
                    _expect(lists, key[:1])
            for row in range(size):
                if counts[row] >= least_listed:
                    key[0] = pending[first + row]
                    if key[0] != last_key:
                        last_key, last_list = key[0], _find(lists, key[:1], True)
                    pending[first + row] = last_list
    return DONE, 0, 0


@helper
def _link(
    options: Array, chances: Array, lists: Array, nodes: Keys, room: int, edges: Edges, walk: Walk
) -> Any:
    """Adds the node of `walk.key`, after those below it. If room runs out, -1: it can then start again."""
    key, frames, children = walk
    rest, depth, top, node = len(key) - 1, 0, 0, -1
    while node < 0 or depth:
        if node >= 0:  # back from a child
            option = frames[depth - 1].option
            key[options[option, WORD_AND_NEXT] >> 32] ^= options[option, BITS]
            children[top].node, children[top].option = node, option
            top += 1
            option = options[option, WORD_AND_NEXT] & LOW_HALF
        else:
            frames[depth].list, frames[depth].first_child = key[rest], top
            depth += 1
            option = sibling = lists[key[rest], 0] >> 32
            key[rest] = lists[key[rest], 0] & LOW_HALF
            while sibling:
                key[options[sibling, WORD_AND_NEXT] >> 32] ^= options[sibling, BITS]
                _expect(nodes, key)
                key[options[sibling, WORD_AND_NEXT] >> 32] ^= options[sibling, BITS]
                sibling = options[sibling, WORD_AND_NEXT] & LOW_HALF
        frame = frames[depth - 1]
        if option:
            frame.option = option
            key[options[option, WORD_AND_NEXT] >> 32] ^= options[option, BITS]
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
                chances[children[place].option, CHANCE],
            )
            edge += 1
        edges.starts[node + 1], top, depth = edge, frame.first_child, depth - 1
    return node


@kernel.using(nogil=True)
def link_rows(
    first_row: int,
    keys: Array,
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
    for row in range(first_row, len(found)):
        if (row - first_row) % _ROWS_AHEAD == 0:
            _look_ahead(nodes, keys, walk.key, row, found)
        _set_key(walk.key, keys, np.uint64(row))
        found[row] = _find_by_tag(nodes, walk.key, found[row], False)
        if found[row] < 0:
            found[row] = _link(options, chances, lists, nodes, room, edges, walk)
            if found[row] < 0:
                return row
    return len(found)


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


@kernel.using(nogil=True)
def average_nodes(start: int, end: int, edges: Edges, values: Array) -> None:
    ends, children, chances = edges
    for node in range(start, end):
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
        if state < len(best_actions) and best > -np.inf:
            best_actions[state] = actions[best_choice]
