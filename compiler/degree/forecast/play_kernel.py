"""The compiled loop that leads students through a degree. `policy.py` explains the rule."""

import math
from typing import Any

import numpy as np

from ...planners.runtime.jit import cached_kernel

_MOST_STEPS = 400  # of the search for one term's courses, once it has some
_SPARE_HORIZON = 2.5  # terms from the end, within which spare electives are worth a try
_SPARE_WORTH = 1e-4
_OPENING_WORTH = 1000.0
_LAST_TERMS = 0.8  # what failures near the end add to credits / cap
OPTIONAL, NEEDED, REQUIRED = 0, 1, 2


def _play(
    links: Any,
    courses: Any,
    cap: int,
    grid: int,
    worths: Any,
    chain: Any,
    offered: Any,
    knobs: Any,
    tries: Any,
    terms: Any,
    log: Any,
) -> None:
    """Fills `terms` for each student, and `log` with the first one's courses, by term."""
    unlocks_from, unlocks, beside_from, beside, members_from, members, choose = links
    size, role, waits_for, release, opens, order = courses
    count, period, scale = len(size), len(offered), grid / cap
    load, worth = worths[0], worths[1]
    urgency, spread, lead, finish = knobs[0], knobs[1], knobs[2], knobs[3]
    left, waiting = np.empty(count, np.int64), np.empty(count, np.int64)
    wanted, place = np.empty(count, np.int64), np.empty(count, np.int64)
    items, demand = np.empty(count, np.int64), np.empty(count, np.int64)
    tried, taken = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    chosen = np.empty(count, np.int64)
    gains, reached = np.empty(count), np.empty(count + 1)
    most = np.empty((count + 1, grid + 1))
    for student in range(len(tries)):
        for course in range(count):
            left[course], waiting[course] = tries[student, course], waits_for[course]
        term = 0
        while True:
            # What is still wanted: 2 for a course that is counted on, 1 for a spare elective.
            season, graduated = term % period, True
            for course in range(count):
                wanted[course] = 2 if left[course] and role[course] != OPTIONAL else 0
                graduated &= not left[course] or role[course] != REQUIRED
            for group in range(len(choose)):
                short = choose[group]
                for link in range(members_from[group], members_from[group + 1]):
                    short -= left[members[link]] == 0
                if short > 0:
                    graduated = False
                    for link in range(members_from[group], members_from[group + 1]):
                        course = members[link]
                        if left[course]:
                            wanted[course] = 2 if short > 0 or wanted[course] == 2 else 1
                            short -= 1
            if graduated:
                break
            by_load, horizon = _LAST_TERMS, 0.0
            for course in range(count):
                if wanted[course] == 2:
                    by_load += load[course]
                    if chain[0, season, course] > horizon:
                        horizon = chain[0, season, course]
            if by_load > horizon:
                horizon = by_load
            steepness = 1 / (spread * math.sqrt(horizon))

            found = 0
            for course in order:
                place[course] = -1
                if wanted[course] < (1 if horizon < _SPARE_HORIZON else 2) or waiting[course]:
                    continue
                if offered[season, course] and release[course] <= term:
                    now, delayed = chain[0, season, course], chain[1, season, course]
                    critical = 1 / (1 + math.exp((horizon - lead - (now + delayed - 1) / 2) * steepness))
                    gain = worth[course] + urgency * (delayed - now) * critical
                    gain += finish * worths[2, course] / (horizon * horizon)
                    gain += _OPENING_WORTH * (term == 0 and opens[course] == 1)
                    gains[found] = gain if wanted[course] == 2 else gain * _SPARE_WORTH
                    items[found], place[course], demand[found] = course, found, 0
                    found += 1

            # The knapsack without corequisites bounds a search that heeds them.
            for cell in range(grid + 1):
                most[found, cell] = 0.0
            for item in range(found - 1, -1, -1):
                cells, gain = int(size[items[item]] * scale + 1e-9), gains[item]
                for cell in range(cells):
                    most[item, cell] = most[item + 1, cell]
                for cell in range(cells, grid + 1):
                    without, within = most[item + 1, cell], most[item + 1, cell - cells] + gain
                    most[item, cell] = within if within > without else without
            best, item, room, steps, picked = 0.0, 0, cap, 0, 0
            tried[0], taken[0], reached[0] = 0, 0, 0.0
            while item >= 0 and (steps < _MOST_STEPS or not picked):
                steps += 1
                if item == found:
                    if reached[item] > best:
                        best, picked = reached[item], 0
                        for other in range(found):
                            chosen[picked] = items[other]
                            picked += taken[other]
                        if best >= most[0, grid] * (1 - 1e-12):
                            break
                    item -= 1
                    continue
                course = items[item]
                if taken[item]:
                    taken[item], room = 0, room + size[course]
                    for link in range(beside_from[course], beside_from[course + 1]):
                        if left[beside[link]]:
                            demand[place[beside[link]]] -= 1
                if tried[item] == 2:
                    item -= 1
                    continue
                without = -1.0 if demand[item] else most[item + 1, int(room * scale + 1e-6)]
                fits = size[course] <= room
                for link in range(beside_from[course], beside_from[course + 1]):
                    other = place[beside[link]]
                    fits &= not left[beside[link]] or other > item or (other >= 0 and taken[other] == 1)
                within = (
                    gains[item] + most[item + 1, int((room - size[course]) * scale + 1e-6)] if fits else -1.0
                )
                take = (within >= without) == (tried[item] == 0)
                tried[item] += 1
                hope = within if take else without
                if hope < 0 or reached[item] + hope <= best * (1 + 1e-12):
                    continue
                if take:
                    taken[item], room = 1, room - size[course]
                    for link in range(beside_from[course], beside_from[course + 1]):
                        if left[beside[link]]:
                            demand[place[beside[link]]] += 1
                reached[item + 1] = reached[item] + gains[item] * taken[item]
                item += 1
                tried[item], taken[item] = 0, 0

            for number in range(picked):
                course = chosen[number]
                left[course] -= 1
                if student == 0 and term < len(log):
                    log[term, course] = True
                if not left[course]:
                    for link in range(unlocks_from[course], unlocks_from[course + 1]):
                        waiting[unlocks[link]] -= 1
            term += 1
        terms[student] = term


play = cached_kernel(_play, nogil=True, error_model="numpy")
