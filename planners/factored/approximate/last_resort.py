"""Some legal action, by the exact engine's search, where single moves lead to none."""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper
from .. import actions
from ..interval_kernels import resume_search, update_bounds
from ..intervals import UNDEFINED
from ..layout import Floats, Layout
from .machine import Machine, lend, settle

Array = Any
_SEARCH_STEPS, _STEPS_AT_ONCE = 10**6, 50


class Search(NamedTuple):
    """The arguments of `resume_search`, and the cells that they read and write."""

    graph: Array
    parts: Array
    bounds: Array
    is_rule: Array
    cones: Array
    variables: Array
    computed: Array
    given: Array  # [what the rules read of the state]: its row of `bounds`, and its cell
    fields: Array  # [action variable]: its word, shift, mask and lowest value in `found`
    max_changes: int
    tried: Array
    current: Array
    found: Array


def search_arrays(search: actions.Search, layout: Layout, given_cells: Floats) -> Search:
    intervals = search.intervals
    return Search(
        intervals.graph,
        intervals.parts,
        intervals.bounds,
        search.is_rule,
        search.cones,
        search.variables,
        np.flatnonzero(intervals.graph[:, 2] > intervals.graph[:, 1]),
        np.column_stack([search.given_rows, given_cells]),
        np.array(layout.fields, np.int64).reshape(-1, 4),
        search.max_changes,
        np.zeros(len(layout.fields) + 1, np.int64),
        np.zeros(layout.width, np.int64),
        np.zeros((1, layout.width), np.int64),
    )


@helper
def set_any_legal(machine: Machine, search: Search, settings: Array) -> bool:
    graph, parts, bounds, is_rule, cones, variables, computed, given, fields, most, tried, current, found = (
        search
    )
    for place in range(len(given)):
        row, value = given[place, 0], machine.cells[given[place, 1]].value
        bounds[row, 0], bounds[row, 1] = (value, value) if value == value else UNDEFINED
    for place in range(len(variables)):
        row, low, size = variables[place, 0], variables[place, 1], variables[place, 2]
        bounds[row, 0], bounds[row, 1] = low, low + size - 1
    update_bounds(graph, parts, computed, 0, len(computed), bounds)
    current[:], tried[0], reached = 0, 0, (0, 0, 0)
    for _ in range(_SEARCH_STEPS // _STEPS_AT_ONCE):
        reached = resume_search(
            graph,
            parts,
            bounds,
            is_rule,
            cones,
            variables,
            most,
            _STEPS_AT_ONCE,
            tried,
            current,
            found,
            reached,
        )
        machine.meter[0].work += _STEPS_AT_ONCE * (5 + 5 * len(cones) // (1 + len(variables)))
        if reached[0] or reached[1] < 0:
            break
    if not reached[0]:
        return False
    for place in range(len(fields)):
        word, shift, mask, low = fields[place]
        lend(machine, settings[place].cell, np.float64((found[0, word] >> shift & mask) + low))
    settle(machine)
    return True
