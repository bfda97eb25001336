"""Follows the best play of a solved end game. That only steers the prices, so it need not be exact."""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...planners.runtime.jit import helper, kernel
from ..mdp.process import Floats
from .end_game_kernels import (
    NO_ATTEMPT,
    Courses,
    Sheet,
    Table,
    is_passed,
    list_attempts,
    past_of,
    solve_state,
)

_SELDOM = 1e-3


class Tally(NamedTuple):
    # How the regret grows with each of these:
    prices: Floats
    shares: Floats
    surcharges: Floats
    trade: Floats  # how often each course is passed or bought
    # Scratch:
    arrivals: Floats  # the chance of reaching each of the table's values by a pass
    flows: Floats  # how often the sheet's values are reached: from the arrivals, and from a new semester


@helper
def _close(courses: Courses, tally: Tally, course: int, mask: int, chance: float) -> None:
    """Passed or not, a course takes its share along, and the prices of its passed prerequisites."""
    tally.shares[course] -= chance
    for edge in range(courses.starts[course], courses.starts[course + 1]):
        tally.prices[courses.edges[edge]] += chance * is_passed(courses, courses.sources[edge], mask)


@helper
def _pass(courses: Courses, sheet: Sheet, tally: Tally, attempt: int, mask: int, chance: float) -> None:
    course = courses.owners[attempt]
    is_past = courses.open_with[course] & mask == 0
    _close(courses, tally, course, mask, chance)
    tally.trade[course] += chance * (not is_past)
    bought = attempt - list_attempts(courses, sheet, course, mask)[0]
    for edge in range(courses.starts[course], courses.starts[course + 1]):
        source = courses.sources[edge]
        if bought and not (courses.bit[source] & mask or is_passed(courses, source, mask)):
            tally.prices[courses.edges[edge]] += chance
            tally.trade[source] += chance * (courses.open_with[source] & mask != 0)
            bought -= 1
    for edge in range(courses.sale_starts[course], courses.sale_starts[course + 1]):
        tally.prices[courses.sales[edge]] -= chance * (is_past or courses.buyers[edge] & mask != 0)


@helper
def _spread(courses: Courses, sheet: Sheet, flow: Floats, places: int) -> float:
    """Carries a flow down the rows. Returns how much of it ends the semester in the same state."""
    for row in range(places, 0, -1):
        for free in range(len(sheet.filled)):
            attempt = sheet.choices[row, free] if free else NO_ATTEMPT
            if attempt != NO_ATTEMPT:
                flow[row - 1, free - 1] += flow[row, free] * (1 - courses.chances[attempt])
            else:
                flow[row - 1, free] += flow[row, free]
    return float(flow[0].sum())


@helper
def _visit(courses: Courses, table: Table, sheet: Sheet, tally: Tally, state: int) -> None:
    places, slots = solve_state(courses, table, sheet, state), len(sheet.filled) - 1
    mask, arrived, anew = table.masks[state], tally.flows[0], tally.flows[1]
    tally.flows[:] = 0
    anew[places, slots] = 1
    for row in range(places + 1):
        for free in range(slots):
            arrived[row, free] = tally.arrivals[table.first_rows[state] + row, free]
    semesters = _spread(courses, sheet, arrived, places) / max(
        1 - _spread(courses, sheet, anew, places), _SELDOM
    )
    rest, filling = mask, 0.0
    for place in range(places):
        bit = trailing_zeros(rest)
        rest &= rest - 1
        for free in range(1, slots + 1):
            attempt = sheet.choices[place + 1, free]
            if attempt == NO_ATTEMPT:
                continue
            times = arrived[place + 1, free] + semesters * anew[place + 1, free]
            chance = times * courses.chances[attempt]
            tally.surcharges[courses.tracked[bit]] += times
            tally.arrivals[sheet.next_rows[place], free - 1] += chance
            _pass(courses, sheet, tally, attempt, mask, chance)
            dropped = mask ^ table.masks[table.children[state, bit]] ^ 1 << bit
            while dropped:
                _close(courses, tally, courses.tracked[trailing_zeros(dropped)], mask, chance)
                dropped &= dropped - 1
    for slot in range(slots, 0, -1):
        filling += arrived[0, slot] + semesters * anew[0, slot]
        attempt = sheet.fillers[slot]
        if attempt != NO_ATTEMPT:
            tally.surcharges[courses.owners[attempt]] += filling
            _pass(courses, sheet, tally, attempt, mask, filling * courses.chances[attempt])


@kernel
def tally_play(courses: Courses, table: Table, sheet: Sheet, tally: Tally, entry: int, free: int) -> None:
    """From the state `entry`, with `free` slots left in the semester."""
    mask = table.masks[entry]
    for course in range(len(courses.bit)):
        if courses.open_with[course] & mask:
            tally.surcharges[course] -= 1
            continue
        attempt = past_of(courses, sheet, course, mask)[1]
        if attempt == NO_ATTEMPT:
            _close(courses, tally, course, mask, 1.0)
        else:
            _pass(courses, sheet, tally, attempt, mask, 1.0)
    tally.arrivals[table.first_rows[entry + 1] - 1, free] = 1
    for state in range(entry, 0, -1):
        if tally.arrivals[table.first_rows[state] : table.first_rows[state + 1]].sum() > _SELDOM:
            _visit(courses, table, sheet, tally, state)
