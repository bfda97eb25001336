"""The hot loops of the end game. A value is the greatest E[exp(-regret to come)], so more is better.

Regrets and prices are in units of the end game's scale. A state is the number of a mask of open courses. It
has rows of values for none, one, two and more of them still undecided in the semester, by free slots.
"""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...planners.runtime.jit import helper, inlined, kernel
from ..mdp.process import Floats, Integers

NO_ATTEMPT = -1
_SETTLED = 1 + 1e-13
_UNDERFLOW = 1e-30  # more than single precision can lose near zero
_ROUND_UP = 1 + 2.0**-23  # so that single precision never lowers a value


class Courses(NamedTuple):
    tracked: Integers  # the course of each bit
    outside: Integers  # the untracked courses that are ever open
    # For each course:
    bit: Integers  # these three are those of `OpenCourses`
    needed_by: Integers
    open_with: Integers
    shares: Floats
    proceeds: Floats  # its share and its sales
    surcharges: Floats
    starts: Integers  # of the edges into it, cheapest first
    sale_starts: Integers  # of the edges from it
    # For each edge into a course:
    edges: Integers  # its number
    sources: Integers
    prices: Floats
    # For each edge from a course:
    sales: Integers  # its number
    buyers: Integers  # `open_with` of its target
    sale_prices: Floats
    # For each attempt:
    owners: Integers  # its course
    chances: Floats
    worths: Floats
    factors: Floats  # exp(-regret - surcharge)
    tolls: Floats
    idle: float  # the factor of an empty slot


class Table(NamedTuple):
    masks: Integers
    children: Integers
    first_rows: Integers
    values: Floats


class Sheet(NamedTuple):
    """Scratch for one state, whose open tracked courses have a place each."""

    # For each number of slots that go to no tracked course:
    fillers: Integers  # the attempt that takes the last of them
    filled: Floats  # the factor of them all
    # For each place:
    first_attempts: Integers  # of those that its course can make
    last_attempts: Integers
    next_rows: Integers  # after a pass
    # For each attempt:
    bills: Floats  # the least that its prerequisites cost
    passing: Floats  # its weight on the value after a pass
    failing: Floats
    # For each row and number of free slots:
    values: Floats
    slopes: Floats  # in the state's value at the start of the next semester
    choices: Integers


@inlined
def _count(mask: int) -> int:
    count = 0
    while mask:
        mask, count = mask & mask - 1, count + 1
    return count


@inlined
def is_passed(courses: Courses, course: int, mask: int) -> bool:
    """For certain. A course that can no longer matter may be passed or not."""
    return bool((courses.bit[course] & ~mask != 0) & (courses.needed_by[course] & mask != 0))


@inlined.using(fastmath=True)
def list_attempts(courses: Courses, sheet: Sheet, course: int, mask: int) -> tuple[int, int]:
    """The first attempt has the help that is certain, and each further one buys the cheapest that is not."""
    first, bill = courses.starts[course] + course, 0.0
    for edge in range(courses.starts[course], courses.starts[course + 1]):
        helps = is_passed(courses, courses.sources[edge], mask)
        first, bill = first + helps, bill + courses.prices[edge] * helps
    last, sheet.bills[first] = first, bill
    for edge in range(courses.starts[course], courses.starts[course + 1]):
        source = courses.sources[edge]
        if not (courses.bit[source] & mask or is_passed(courses, source, mask)):
            last, sheet.bills[last] = last + 1, sheet.bills[last] + courses.prices[edge]
    return first, last


@inlined.using(fastmath=True)
def _proceeds(courses: Courses, course: int, mask: int) -> float:
    """A pass is credited only with the edges to courses that are still open."""
    proceeds = courses.proceeds[course]
    for edge in range(courses.sale_starts[course], courses.sale_starts[course + 1]):
        proceeds -= courses.sale_prices[edge] * (courses.buyers[edge] & mask == 0)
    return float(proceeds)


@inlined.using(fastmath=True)
def _weigh(courses: Courses, sheet: Sheet, attempt: int, proceeds: float) -> None:
    chance, on_pass = courses.chances[attempt], courses.worths[attempt] + sheet.bills[attempt] - proceeds
    sheet.passing[attempt] = courses.factors[attempt] * chance * math.exp(-on_pass)
    sheet.failing[attempt] = courses.factors[attempt] * (1 - chance)


@inlined.using(fastmath=True)
def _rank_fillers(courses: Courses, sheet: Sheet, mask: int) -> None:
    fillers, filled = sheet.fillers, sheet.filled
    for slot in range(len(filled)):
        fillers[slot], filled[slot] = NO_ATTEMPT, courses.idle if slot else 1.0
    for course in courses.outside:
        if not courses.open_with[course] & mask:
            continue
        best, most = NO_ATTEMPT, filled[-1]
        first, last = list_attempts(courses, sheet, course, mask)
        for attempt in range(first, last + 1):
            if courses.factors[attempt] > most:
                _weigh(courses, sheet, attempt, _proceeds(courses, course, mask))
                if sheet.passing[attempt] + sheet.failing[attempt] > most:
                    best, most = attempt, sheet.passing[attempt] + sheet.failing[attempt]
        for slot in range(1, len(filled)):
            if most > filled[slot]:
                fillers[slot], filled[slot], best, most = best, most, fillers[slot], filled[slot]
    for slot in range(1, len(filled)):
        filled[slot] *= filled[slot - 1]


@inlined.using(fastmath=True)
def _list_places(courses: Courses, table: Table, sheet: Sheet, state: int) -> int:
    """Returns their number."""
    mask = rest = table.masks[state]
    place = 0
    while rest:
        bit = trailing_zeros(rest)
        course, child = courses.tracked[bit], table.children[state, bit]
        proceeds, dropped = _proceeds(courses, course, mask), mask ^ table.masks[child] ^ 1 << bit
        while dropped:
            other = courses.tracked[trailing_zeros(dropped)]
            proceeds += courses.shares[other] - sheet.bills[list_attempts(courses, sheet, other, mask)[0]]
            dropped &= dropped - 1
        first, last = list_attempts(courses, sheet, course, mask)
        for attempt in range(first, last + 1):
            _weigh(courses, sheet, attempt, proceeds)
        sheet.first_attempts[place], sheet.last_attempts[place] = first, last
        sheet.next_rows[place] = table.first_rows[child] + _count(table.masks[child] & (1 << bit) - 1)
        rest, place = rest & rest - 1, place + 1
    return place


@inlined.using(fastmath=True)
def _play_semester(table: Table, sheet: Sheet, places: int, later: float) -> None:
    """Fills the sheet's rows, if the state is worth `later` at the start of the next semester."""
    values, slopes = sheet.values, sheet.slopes
    for free in range(len(sheet.filled)):
        values[0, free], slopes[0, free] = sheet.filled[free] * later, sheet.filled[free]
    for place in range(places):
        values[place + 1, 0], slopes[place + 1, 0] = later, 1.0
        for free in range(1, len(sheet.filled)):
            best, choice = values[place, free], NO_ATTEMPT
            passed, failed = table.values[sheet.next_rows[place], free - 1], values[place, free - 1]
            for attempt in range(sheet.first_attempts[place], sheet.last_attempts[place] + 1):
                value = sheet.passing[attempt] * passed + sheet.failing[attempt] * failed
                best, choice = max(best, value), attempt if value > best else choice
            values[place + 1, free], sheet.choices[place + 1, free] = best, choice
            slope = sheet.failing[choice] * slopes[place, free - 1]
            slopes[place + 1, free] = slopes[place, free] if choice == NO_ATTEMPT else slope


@helper.using(fastmath=True)
def solve_state(courses: Courses, table: Table, sheet: Sheet, state: int) -> int:
    """Fills the sheet, and returns the number of places.

    A state can follow itself, so Newton's method raises its value until no semester improves on it.
    """
    _rank_fillers(courses, sheet, table.masks[state])
    places, value = _list_places(courses, table, sheet, state), 1.0 * (state == 0)
    while True:
        _play_semester(table, sheet, places, value)
        better, slope = sheet.values[places, -1], sheet.slopes[places, -1]
        if better <= value * _SETTLED or value >= 1:
            return places
        value = min(1.0, value + (better - value) / max(1 - slope, 1e-300))


@kernel.using(fastmath=True)
def fill_values(courses: Courses, table: Table, sheet: Sheet) -> None:
    for state in range(len(table.masks)):
        for row in range(solve_state(courses, table, sheet, state) + 1):
            for free in range(table.values.shape[1]):
                table.values[table.first_rows[state] + row, free] = sheet.values[row, free] * _ROUND_UP


@inlined.using(fastmath=True)
def past_of(courses: Courses, sheet: Sheet, course: int, mask: int) -> tuple[float, int]:
    """The least regret that a closed course has caused, and the attempt by which it then passed."""
    first, last = list_attempts(courses, sheet, course, mask)
    least = 1e300 if is_passed(courses, course, mask) else sheet.bills[first] - courses.shares[course]
    best = NO_ATTEMPT
    for attempt in range(first, last + 1):
        regret = courses.tolls[attempt] + courses.worths[attempt] + sheet.bills[attempt]
        if regret - courses.proceeds[course] < least:
            least, best = regret - courses.proceeds[course], attempt
    return least, best


@kernel.using(fastmath=True)
def best_entry(
    courses: Courses, table: Table, sheet: Sheet, states: Integers, most_free: int
) -> tuple[float, int, int]:
    """The greatest value with which the end game can begin, past included, and its state and free slots."""
    best, entry, entry_free = 0.0, states[0], 0
    for state in states:
        mask, row, past = table.masks[state], table.first_rows[state + 1] - 1, 0.0
        for course in range(len(courses.bit)):
            is_open = courses.open_with[course] & mask
            past += -courses.surcharges[course] if is_open else past_of(courses, sheet, course, mask)[0]
        for free in range(most_free + 1):
            value = (table.values[row, free] + _UNDERFLOW) * math.exp(-past)
            if value > best:
                best, entry, entry_free = value, state, free
    return best, entry, entry_free
