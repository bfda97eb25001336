"""Lists what a step leaves to chance: the outcomes of the shared draws, then the options of each variable.

An *option* is one value that a variable may draw. A *list* is the first option of one variable, and the list
of the variables to draw after it. Number 0 of both is the empty one.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import inlined, kernel
from .table_kernels import Keys, expect, find

Array = Any
DONE, BAD_CHANCE, BAD_VALUE, TOO_WIDE = range(4)
# The key of an option: its chance's bits, its value's bits, and their word beside the variable's next option.
CHANCE, BITS, WORD_AND_NEXT = range(3)
_SUM_TOLERANCE = 1e-6
SURVEY_ROWS = 512

VARIABLE = np.dtype(
    [(name, np.int64) for name in ("word", "shift", "low", "size", "first_option", "end_option")], align=True
)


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
            option = find(options, key, True)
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
) -> tuple[int, Any, int]:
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
                    expect(lists, key[:1])
            for row in range(size):
                if counts[row] >= least_listed:
                    key[0] = pending[first + row]
                    if key[0] != last_key:
                        last_key, last_list = key[0], find(lists, key[:1], True)
                    pending[first + row] = last_list
    return DONE, 0, 0
