"""Adds the nodes and the choices of the graph, and sweeps over them.

A *node* is the bits that are drawn, and the list of what is not, as listing_kernels.py makes it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import helper, kernel
from .listing_kernels import BITS, CHANCE, WORD_AND_NEXT
from .table_kernels import LOW_HALF, ROWS_AHEAD, Keys, expect, find, find_by_tag, look_ahead, set_key

Array = Any
MIXTURE = -1  # in place of a list: the node is an average over the shared draws

FRAME = np.dtype([(name, np.int64) for name in ("list", "option", "first_child")], align=True)
CHILD = np.dtype([(name, np.int64) for name in ("node", "option")], align=True)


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
                expect(nodes, key)
                key[options[sibling, WORD_AND_NEXT] >> 32] ^= options[sibling, BITS]
                sibling = options[sibling, WORD_AND_NEXT] & LOW_HALF
        frame = frames[depth - 1]
        if option:
            frame.option = option
            key[options[option, WORD_AND_NEXT] >> 32] ^= options[option, BITS]
            key[rest] = lists[frame.list, 0] & LOW_HALF
            node = find(nodes, key, False)
            continue
        edge = edges.starts[nodes.used[0]]
        if nodes.used[0] == room or edge + top - frame.first_child > len(edges.children):
            return -1
        key[rest] = frame.list
        node = find(nodes, key, True)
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
        if (row - first_row) % ROWS_AHEAD == 0:
            look_ahead(nodes, keys, walk.key, row, found)
        set_key(walk.key, keys, np.uint64(row))
        found[row] = find_by_tag(nodes, walk.key, found[row], False)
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
