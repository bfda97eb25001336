"""Exact consistency and subsumption checks, for many formulas at once, by splitting into cases."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numba import njit
from numpy.typing import NDArray

from .cubes import CubeSpace, Formula
from .watch import Watch

Numbers = NDArray[np.int32]
Bytes = NDArray[np.uint8]
_KNOWN = 1  # the list of known formulas comes second: the first list rules out more cases for less work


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
    firsts = [0, *accumulate(map(len, lists))]
    found = _search(
        rows.reshape(-1, width),
        np.array([(cube ^ space.everything).bit_length() for cube in cubes], np.int32),
        np.array([0, *accumulate(1 + len(formula.exceptions) for formula in formulas)], np.int32),
        np.array(firsts, np.int32),
        np.array(space.starts, np.int32),
        np.frombuffer(watch.abandoned, np.uint8),
    )
    watch.check()
    choices: list[list[int]] = np.delete(found[:, :-1] - firsts[:-1], _KNOWN, axis=1).tolist()
    return choices


@njit(cache=True, nogil=True)
def _search(
    rows: Bytes, reach: Numbers, first_row: Numbers, first_formula: Numbers, starts: Numbers, abandoned: Bytes
) -> Numbers:
    """Depth first over the groups' values. `reach` is the bit after the last that a row leaves out.

    A case keeps the formulas that may still hold in it, list after list, each as its number, the number of
    its exceptions that may still hold, and their rows.
    """
    lists, groups, formulas = len(first_formula) - 1, len(starts) - 1, len(first_row) - 1
    alive = np.empty((groups + 1, len(rows) + formulas), np.int32)
    ends = np.zeros((groups + 1, lists + 1), np.int32)
    for which in range(lists):
        ends[0, which + 1] = first_row[first_formula[which + 1]] + first_formula[which + 1]
    for formula in range(formulas):
        at = first_row[formula] + formula
        alive[0, at], alive[0, at + 1] = formula, first_row[formula + 1] - first_row[formula] - 1
        for row in range(first_row[formula] + 1, first_row[formula + 1]):
            alive[0, row + formula + 1] = row
    certain_in = np.zeros(formulas, np.int64)  # the last case throughout which each formula held
    choice = np.empty(lists, np.int32)  # the first such formula of each list
    found = np.empty((16, lists + 1), np.int32)  # a choice, then the previous one with its first formula
    latest = np.full(formulas, -1, np.int32)
    next_bit = starts.copy()
    tried_indifferent = np.zeros(groups + 1, np.bool_)
    depth = case = count = 0
    while depth >= 0 and not abandoned[0]:
        bit, decided = next_bit[depth], starts[depth + 1]
        if bit == decided - 1:
            depth -= 1
            continue
        next_bit[depth] += 1
        case += 1
        here, inner = alive[depth], alive[depth + 1]
        byte, flag = bit >> 3, 1 << (bit & 7)
        viable, indifferent, out = True, True, 0
        for which in range(lists):
            choice[which] = -1
            at = ends[depth, which]
            while at < ends[depth, which + 1] and viable:
                formula, first = here[at], at + 2
                at = first + here[at + 1]
                if not rows[first_row[formula], byte] & flag:
                    indifferent = False
                    continue
                kept, refuted = 0, False
                for index in range(first, at):
                    row = here[index]
                    if not rows[row, byte] & flag:
                        indifferent = False
                    elif reach[row] <= decided:
                        refuted = True
                        break
                    else:
                        inner[out + 2 + kept] = row
                        kept += 1
                if refuted:
                    indifferent = False
                    continue
                inner[out], inner[out + 1] = formula, kept
                out += 2 + kept
                if kept == 0 and reach[first_row[formula]] <= decided:
                    certain_in[formula] = case
                    viable = which != _KNOWN
                    if choice[which] < 0:
                        choice[which] = formula
            ends[depth + 1, which + 1] = out
            if not viable or (which != _KNOWN and out == ends[depth + 1, which]):
                viable = False
                break
        if not viable or (indifferent and tried_indifferent[depth]):
            continue  # values that every row allows are all the same case
        tried_indifferent[depth] |= indifferent
        complete = True
        for which in range(lists):
            complete &= which == _KNOWN or choice[which] >= 0
        if complete and _found_before(inner[: ends[depth + 1, 1]], found, latest, certain_in, case):
            continue
        if complete and ends[depth + 1, _KNOWN] == ends[depth + 1, _KNOWN + 1]:
            if count == len(found):
                found = np.concatenate((found, found))
            for which in range(lists):
                found[count, which] = choice[which]
            found[count, lists], latest[choice[0]] = latest[choice[0]], count
            count += 1
        else:
            depth += 1
            next_bit[depth], tried_indifferent[depth] = starts[depth], False
    return found[:count]


@njit(cache=True, nogil=True)
def _found_before(
    first_list: Numbers, found: Numbers, latest: Numbers, certain_in: NDArray[np.int64], case: int
) -> bool:
    """Whether an earlier choice holds throughout this case."""
    lists, at = found.shape[1] - 1, 0
    while at < len(first_list):
        earlier = latest[first_list[at]]
        at += 2 + first_list[at + 1]
        while earlier >= 0:
            which = 0
            while which < lists and (which == _KNOWN or certain_in[found[earlier, which]] == case):
                which += 1
            if which == lists:
                return True
            earlier = found[earlier, lists]
    return False
