"""The least regret of a degree in which some given required courses come last."""

import math
from typing import NamedTuple

import numpy as np

from ...planners.runtime.effort import Effort
from ..mdp.process import Floats
from .charges import Charges, Ledger
from .end_game_kernels import Courses, Sheet, Table, best_entry, fill_values
from .end_game_slope_kernels import Tally, tally_play
from .open_courses import OpenCourses

_SECONDS_PER_STATE = 1e-8  # for each course
_SECONDS_TO_SOLVE = 3e-4
_SECONDS_TO_BUILD = 6e-4


class Solution(NamedTuple):
    regret: float  # the certainty equivalent, -scale ln E[exp(-regret / scale)]
    slopes: Ledger  # of the regret, roughly
    trade: Floats  # how often each untracked course is passed or bought in the end game


class EndGame:
    def __init__(self, charges: Charges, states: OpenCourses, effort: Effort) -> None:
        self._charges, self._states = charges, states
        process, lattice = charges.attempts.split.process, states.lattice
        first_rows = np.concatenate([[0], np.cumsum(np.bitwise_count(lattice.masks) + 1, dtype=np.int64)])
        values = np.empty((first_rows[-1], process.slots), np.float32)
        self._table = Table(lattice.masks, lattice.children(), first_rows, values)
        self._sheet = _blank_sheet(len(lattice.roots), process.slots, len(charges.worths))
        if states.tracked[process.required].all():  # then the end game is the whole degree
            self._entries, self._most_free = np.array([states.count - 1]), 0
        else:
            last = states.bit[states.tracked & process.required].sum()
            self._entries, self._most_free = np.flatnonzero(lattice.masks & last == last), process.slots - 1
        effort.spend(_SECONDS_TO_BUILD)

    def solve(self, ledger: Ledger, effort: Effort) -> Solution:
        courses, table, sheet = self._priced(ledger), self._table, self._sheet
        size, edges = len(courses.bit), len(courses.edges)
        effort.spend(_SECONDS_TO_SOLVE + _SECONDS_PER_STATE * size * len(table.masks))
        fill_values(courses, table, sheet)
        value, state, free = best_entry(courses, table, sheet, self._entries, self._most_free)
        tally = Tally(
            prices=np.zeros(edges),
            shares=np.zeros(size),
            surcharges=np.zeros(size),
            trade=np.zeros(size),
            arrivals=np.zeros_like(table.values),
            flows=np.empty((2, *sheet.values.shape)),
        )
        tally_play(courses, table, sheet, tally, state, free)
        slopes = Ledger(tally.prices, tally.shares, tally.surcharges)
        regret = -self._charges.scale * math.log(max(value, 1e-300))
        return Solution(regret, slopes, tally.trade * (self._states.bit == 0))

    def _priced(self, ledger: Ledger) -> Courses:
        charges, states, scale = self._charges, self._states, self._charges.scale
        attempts, split = charges.attempts, charges.attempts.split
        edges, sales = attempts.by_price(ledger.prices), np.argsort(split.sources, kind="stable")
        return Courses(
            tracked=np.flatnonzero(states.tracked),
            outside=np.flatnonzero((states.bit == 0) & (states.open_with & states.lattice.masks[-1] != 0)),
            bit=states.bit,
            needed_by=states.needed_by,
            open_with=states.open_with,
            shares=ledger.shares / scale,
            proceeds=(ledger.shares + attempts.sales(ledger.prices)) / scale,
            surcharges=ledger.surcharges / scale,
            starts=split.process.starts,
            sale_starts=np.searchsorted(split.sources[sales], np.arange(split.process.size + 1)),
            edges=edges,
            sources=split.sources[edges],
            prices=ledger.prices[edges] / scale,
            sales=sales,
            buyers=states.open_with[split.targets[sales]],
            sale_prices=ledger.prices[sales] / scale,
            owners=attempts.courses,
            chances=attempts.chances,
            worths=charges.worths / scale,
            factors=np.exp(-(charges.regrets + ledger.surcharges[attempts.courses]) / scale),
            tolls=charges.tolls / scale,
            idle=math.exp(-1 / split.process.slots / scale),
        )


def _blank_sheet(places: int, slots: int, attempts: int) -> Sheet:
    rows = places + 1, slots + 1
    return Sheet(
        fillers=np.empty(slots + 1, np.int64),
        filled=np.empty(slots + 1),
        first_attempts=np.empty(places, np.int64),
        last_attempts=np.empty(places, np.int64),
        next_rows=np.empty(places, np.int64),
        bills=np.zeros(attempts),
        passing=np.zeros(attempts),
        failing=np.zeros(attempts),
        values=np.empty(rows),
        slopes=np.empty(rows),
        choices=np.empty(rows, np.int64),
    )
