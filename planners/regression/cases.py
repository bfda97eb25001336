"""Exact consistency and subsumption checks, for many formulas at once, by splitting into cases.

A case fixes the values of the first few groups. It keeps the formulas that may still hold in it, list after
list, each as its number, the number of its exceptions that may still hold, and their rows.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import helper, inlined, kernel
from .cubes import CubeSpace, Formula
from .watch import Watch

Numbers = NDArray[np.int64]
Bytes = NDArray[np.uint8]
_KNOWN = 1  # the known formulas come second: the first list rules out more cases for less work


class _Table(NamedTuple):
    rows: Bytes  # each formula's cube, then its exceptions
    reach: Numbers  # for each row, the bit after the last that it leaves out
    first_row: Numbers  # of each formula
    certain_in: Numbers  # for each formula, the last case throughout which it held


def new_conjunctions(
    space: CubeSpace, lists: Sequence[Sequence[Formula]], known: Sequence[Formula], watch: Watch
) -> list[list[int]]:
    """Choices of one formula from each list, by index, that hold together somewhere new.

    Somewhere new is outside the known formulas and the earlier choices. Between them, these cover every
    position in which each list has a formula that holds. Within a list, earlier formulas are preferred.
    """
    if not all(lists):
        return []
    lists = [lists[0], known, *lists[1:]]
    formulas = [formula for formulas in lists for formula in formulas]
    cubes = [cube for formula in formulas for cube in (formula.cube, *formula.exceptions)]
    width = space.starts[-1] // 8 + 1
    rows = np.frombuffer(b"".join([cube.to_bytes(width, "little") for cube in cubes]), np.uint8)
    table = _Table(
        rows.reshape(-1, width),
        np.array([(cube ^ space.everything).bit_length() for cube in cubes]),
        np.array([0, *accumulate(1 + len(formula.exceptions) for formula in formulas)]),
        np.zeros(len(formulas), np.int64),
    )
    firsts = np.array([0, *accumulate(map(len, lists))])
    # The case that fixes nothing. Each formula takes one place more than it has rows.
    widest = np.insert(np.arange(len(cubes)), table.first_row[:-1], np.arange(len(formulas)))
    widest[table.first_row[:-1] + np.arange(len(formulas)) + 1] = np.diff(table.first_row) - 1
    alive = np.empty((len(space.starts), len(widest)), np.int64)
    ends = np.zeros((len(space.starts), len(firsts)), np.int64)
    alive[0], ends[0] = widest, table.first_row[firsts] + firsts
    found = _search(table, alive, ends, np.array(space.starts), np.frombuffer(watch.abandoned, np.uint8))
    watch.check()
    choices: list[list[int]] = np.delete(found[:, :-1] - firsts[:-1], _KNOWN, axis=1).tolist()
    return choices


@kernel.using(allocates=True, nogil=True)
def _search(table: _Table, alive: Numbers, ends: Numbers, starts: Numbers, abandoned: Bytes) -> Numbers:
    """Depth first. `alive` holds the case at each depth, and `ends` where each of its lists ends."""
    lists = ends.shape[1] - 1
    found = np.empty((16, lists + 1), np.int64)  # a choice, then the previous one with the same first formula
    latest = np.full(len(table.certain_in), -1)
    next_bit, tried_indifferent = starts.copy(), np.zeros(len(starts), np.bool_)
    depth = case = count = 0
    while depth >= 0 and not abandoned[0]:
        bit, inner = next_bit[depth], depth + 1
        if bit == starts[inner] - 1:
            depth -= 1
            continue
        next_bit[depth] += 1
        case += 1
        choice = found[count]
        viable = complete = indifferent = True
        for which in range(lists):
            outer, start = alive[depth, ends[depth, which] : ends[depth, which + 1]], ends[inner, which]
            size, choice[which] = _narrow(table, outer, alive[inner, start:], bit, starts[inner], case)
            ends[inner, which + 1] = start + size
            indifferent &= size == len(outer)
            complete &= which == _KNOWN or choice[which] >= 0
            viable = choice[which] < 0 if which == _KNOWN else size > 0
            if not viable:
                break
        if not viable or (indifferent and tried_indifferent[depth]):
            continue  # the values that every row allows are all one case
        tried_indifferent[depth] |= indifferent
        if complete and _found_before(table, alive[inner, : ends[inner, 1]], found, latest, case):
            continue
        if complete and ends[inner, _KNOWN] == ends[inner, _KNOWN + 1]:
            choice[lists], latest[choice[0]] = latest[choice[0]], count
            count += 1
            if count == len(found):
                found = np.concatenate((found, found))
        else:
            depth = inner
            next_bit[depth], tried_indifferent[depth] = starts[depth], False
    return found[:count]


@inlined
def _narrow(
    table: _Table, outer: Numbers, inner: Numbers, bit: int, decided: int, case: int
) -> tuple[int, int]:
    """Copies what is left of a list once `bit` is chosen, and with it everything before `decided`.

    Returns its size, and the first formula that holds throughout, or -1.
    """
    byte, flag = bit >> 3, 1 << (bit & 7)
    at, size, certain = 0, 0, -1
    while at < len(outer):
        formula, first = outer[at], at + 2
        at = first + outer[at + 1]
        if not table.rows[table.first_row[formula], byte] & flag:
            continue
        kept = 0
        for index in range(first, at):
            row = outer[index]
            if table.rows[row, byte] & flag:
                if table.reach[row] <= decided:
                    kept = -1  # the exception holds throughout
                    break
                inner[size + 2 + kept] = row
                kept += 1
        if kept < 0:
            continue
        inner[size], inner[size + 1] = formula, kept
        size += 2 + kept
        if kept == 0 and table.reach[table.first_row[formula]] <= decided:
            table.certain_in[formula] = case
            certain = formula if certain < 0 else certain
    return size, certain


@helper
def _found_before(table: _Table, first_list: Numbers, found: Numbers, latest: Numbers, case: int) -> bool:
    """Whether an earlier choice holds throughout this case."""
    lists, at = found.shape[1] - 1, 0
    while at < len(first_list):
        earlier = latest[first_list[at]]
        at += 2 + first_list[at + 1]
        while earlier >= 0:
            which = 0
            while which < lists and (which == _KNOWN or table.certain_in[found[earlier, which]] == case):
                which += 1
            if which == lists:
                return True
            earlier = found[earlier, lists]
    return False
