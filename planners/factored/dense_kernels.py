"""Averages the values of all states over each list of listing_kernels.py, where no variable is left out.

The lists form a tree, since each extends a shorter one by a variable. A list of d variables stands for a
table: the expected value, for each way of setting the variables that it does not have. That table is a
weighted sum of slices of its parent's, so a walk down the tree holds one table for each depth.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import inlined, kernel
from .listing_kernels import BITS, CHANCE, WORD_AND_NEXT
from .table_kernels import LOW_HALF

Array = Any

# A variable. `length` is that of a table without it and those before, and `place` that table's in the stack.
LEVEL = np.dtype([(name, np.int64) for name in ("shift", "start", "size", "length", "place")], align=True)


class Tree(NamedTuple):
    """The lists, each before those that extend it. The empty one is first."""

    options: Array  # [list]: the first option of the variable that it adds
    depths: Array


@kernel
def order_lists(lists: Array, variables: int, sizes: Array, places: Array, tree: Tree) -> None:
    """`sizes` begins as ones. `places` ends as each whole list's number among those, from 1."""
    for number in range(len(lists) - 1, 0, -1):
        sizes[lists[number] & LOW_HALF] += sizes[number]
    places[0], sizes[0], tree.depths[0] = 0, 1, 0
    for number in range(1, len(lists)):  # from here on, a placed list's size is where its next child goes
        parent = lists[number] & LOW_HALF
        place = places[number] = sizes[parent]
        sizes[parent], sizes[number] = place + sizes[number], place + 1
        tree.options[place], tree.depths[place] = lists[number] >> 32, tree.depths[places[parent]] + 1
    whole = 0
    for place in range(len(lists)):
        whole += tree.depths[place] == variables
        sizes[place] = whole
    for number in range(len(lists)):
        places[number] = sizes[places[number]]


@inlined
def _average(option: Any, options: Array, chances: Array, level: Any, source: Array, stack: Array) -> None:
    length, target, is_first = np.uint64(level.length), np.uint64(level.place), True
    while option:
        digit = (options[option, BITS] >> level.shift) - level.start
        first, chance = np.uint64(digit + level.size * (digit < 0)) * length, chances[option, CHANCE]
        for place in range(length):
            stack[target + place] = chance * source[first + place] + (
                0.0 if is_first else stack[target + place]
            )
        option, is_first = options[option, WORD_AND_NEXT] & LOW_HALF, False


@kernel.using(nogil=True)
def average_lists(
    tree: Tree, options: Array, chances: Array, levels: Array, values: Array, stack: Array, averages: Array
) -> None:
    """Walks a run of the tree, whose parents' tables are in `stack`. Each whole list writes an average."""
    whole = 0
    for number in range(len(tree.depths)):
        depth = np.int64(tree.depths[number])
        level, source = levels[depth - 1], values if depth == 1 else stack[levels[depth - 2].place :]
        _average(np.int64(tree.options[number]), options, chances, level, source, stack)
        if depth == len(levels):
            averages[whole] = stack[level.place]
            whole += 1
