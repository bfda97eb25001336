"""The hot loop of the index policy."""

import math
from typing import NamedTuple

from ...planners.runtime.jit import inlined, kernel
from ..mdp.process import Flags, Floats, Integers
from .plan_policy import LEAST_CHANCE

WHILE_UNTRIED, UNTIL_PASSED = 1, 2  # how long an optional course is waited for; 0 is not at all


class Courses(NamedTuple):
    starts: Integers  # of each course's prerequisites
    before: Integers
    required: Flags
    best: Floats
    step: Floats
    first_fee: Floats
    retake_fee: Floats
    slots: int
    penalty: float


class Knobs(NamedTuple):
    """Factors, each of which suits most curricula near 1."""

    softness: float = 1.0  # how far below the longest chain another is still urgent
    caution: float = 1.0  # weight of a course's spread in the length of a chain
    crowding: float = 1.0  # weight of the total work against the longest chain
    haste: float = 1.0  # worth of passing a course before the prerequisites that it waits for
    relief: float = 1.0  # worth of no longer needing those
    curiosity: float = 1.0  # worth of a course that nothing waits for
    lateness: float = 1.0  # what is left of that worth once its dependant is under way
    slot_price: float = 1.0  # the least that a slot is worth


class Sheet(NamedTuple):
    """Scratch, with an entry for each course. A course is needed if it is required or waited for."""

    needed: Integers  # a list, dependants first
    waiters: Integers
    chance: Floats  # now
    attempts: Floats  # expected once it waits for nothing
    length: Floats  # its part in a chain
    head: Floats  # the longest chain that ends with it
    tail: Floats  # the longest chain after it
    worth: Floats  # of passing it now
    gain: Floats  # of attempting it now


@inlined.using(fastmath=True)
def _list_needed(
    courses: Courses, sheet: Sheet, waits: Integers, caution: float, live: Flags, tried: Flags
) -> int:
    count = 0
    for course in range(len(waits)):
        sheet.waiters[course], sheet.tail[course], sheet.worth[course], sheet.gain[course] = 0, 0.0, 0.0, 0.0
    for course in range(len(waits) - 1, -1, -1):
        if not (sheet.waiters[course] or (live[course] and courses.required[course])):
            continue
        sheet.needed[count], count = course, count + 1
        missing = skipped = 0
        for edge in range(courses.starts[course], courses.starts[course + 1]):
            other = courses.before[edge]
            is_awaited = live[other] & (waits[other] > tried[other])
            sheet.waiters[other] += is_awaited
            missing, skipped = missing + live[other], skipped + (live[other] ^ is_awaited)
        sheet.chance[course] = courses.best[course] - courses.step[course] * missing
        attempts = 1 / max(courses.best[course] - courses.step[course] * skipped, LEAST_CHANCE)
        sheet.attempts[course] = attempts
        sheet.length[course] = attempts + 0.3 * caution * max(0.0, attempts - 1)
        for edge in range(courses.starts[course], courses.starts[course + 1]):
            other = courses.before[edge]
            sheet.tail[other] = max(sheet.tail[other], sheet.tail[course] + sheet.length[course])
    return count


@inlined.using(fastmath=True)
def _measure_chains(courses: Courses, sheet: Sheet, count: int) -> float:
    longest = 0.0
    for index in range(count - 1, -1, -1):
        course, head = sheet.needed[index], 0.0
        for edge in range(courses.starts[course], courses.starts[course + 1]):
            other = courses.before[edge]
            head = max(head, sheet.head[other] if sheet.waiters[other] else 0.0)
        sheet.head[course] = head + sheet.length[course]
        longest = max(longest, sheet.head[course])
    return longest


@inlined.using(fastmath=True)
def _price_attempts(
    courses: Courses, sheet: Sheet, knobs: Knobs, count: int, longest: float, crowd: float, live: Flags
) -> None:
    """Shares the penalty among the chains and the total work, most to whichever will end last."""
    top, softness = max(longest, crowd), 4 * knobs.softness
    total = crowd_share = math.exp((crowd - top) / softness)
    for index in range(count):
        course = sheet.needed[index]
        sheet.gain[course] = math.exp((sheet.head[course] + sheet.tail[course] - top) / softness)
        total += 0.0 if sheet.waiters[course] else sheet.gain[course]
    slot = (crowd_share / total + 0.1 * knobs.slot_price) / courses.slots
    for index in range(count - 1, -1, -1):
        course = sheet.needed[index]
        price = courses.retake_fee[course] + courses.penalty * (sheet.gain[course] / total + slot)
        attempts, is_ready = sheet.attempts[course], sheet.head[course] == sheet.length[course]
        worth, saving = price * attempts, price * (attempts - 1 / (1 / attempts + courses.step[course]))
        saving *= knobs.curiosity * (knobs.lateness * (1 - 1 / attempts) if is_ready else 1.0)
        for edge in range(courses.starts[course], courses.starts[course + 1]):
            other = courses.before[edge]
            if not sheet.waiters[other]:
                sheet.worth[other] += saving * live[other]
            elif sheet.waiters[other] == 1 and not courses.required[other]:
                worth += 0.6 * knobs.relief * sheet.worth[other]
        sheet.worth[course] = worth
        gain = sheet.chance[course] * worth * (1.0 if is_ready else knobs.haste) - courses.retake_fee[course]
        sheet.gain[course] = max(gain, LEAST_CHANCE * courses.penalty) if is_ready else gain


@kernel.using(fastmath=True)
def choose_by_index(
    courses: Courses,
    sheet: Sheet,
    knobs: Knobs,
    waits: Integers,
    favour: Floats,
    live_rows: Flags,
    tried_rows: Flags,
    chosen: Flags,
    outlook: Floats,
) -> None:
    """A row for each state. `outlook` gets the attempts, their variance, the fees and the chain to come."""
    for row in range(len(live_rows)):
        live, tried = live_rows[row], tried_rows[row]
        count = _list_needed(courses, sheet, waits, knobs.caution, live, tried)
        longest, work, variance, fees = _measure_chains(courses, sheet, count), 0.0, 0.0, 0.0
        for index in range(count):
            course = sheet.needed[index]
            attempts, retake = sheet.attempts[course], courses.retake_fee[course]
            work, variance = work + attempts, variance + attempts * max(0.0, attempts - 1)
            fees += (retake if tried[course] else courses.first_fee[course]) + max(0.0, attempts - 1) * retake
        outlook[0, row], outlook[1, row], outlook[2, row], outlook[3, row] = work, variance, fees, longest
        _price_attempts(courses, sheet, knobs, count, longest, knobs.crowding * work / courses.slots, live)
        count = 0
        for course in range(len(waits)):
            if not sheet.worth[course]:
                continue
            if not (sheet.waiters[course] or courses.required[course]):
                chance = courses.best[course]
                for edge in range(courses.starts[course], courses.starts[course + 1]):
                    chance -= courses.step[course] * live[courses.before[edge]]
                fee = courses.retake_fee[course] if tried[course] else courses.first_fee[course]
                sheet.gain[course] = chance * sheet.worth[course] * favour[course] - fee
            elif sheet.head[course] == sheet.length[course]:
                sheet.gain[course] *= favour[course]
            else:
                sheet.gain[course] += (favour[course] - 1) * (sheet.gain[course] + courses.retake_fee[course])
            if sheet.gain[course] > 0:
                sheet.needed[count], count = course, count + 1
        for _ in range(min(count, courses.slots)):
            pick = sheet.needed[0]
            for index in range(1, count):
                pick = sheet.needed[index] if sheet.gain[sheet.needed[index]] > sheet.gain[pick] else pick
            chosen[row, pick], sheet.gain[pick] = True, 0.0
