"""The tracked part of a split: backward induction over its live sets, the stock and the semesters left.

A semester is relaxed into one decision for each course, dependants first, so no set of courses is enumerated.
"""

from dataclasses import dataclass

import numpy as np

from ..mdp.effort import Effort
from ..mdp.live_sets import Lattice
from ..mdp.process import Flags, Floats, Integers
from .course_split import MAX_CREDIT, Prices, Split, Usage

SECONDS_PER_CELL = 1.6e-9  # for each tracked course and semester
PASSES_BESIDES = 4  # what a semester takes besides its courses
_SECONDS_PER_STAGE = 1.5e-4  # of sampling, in each semester
_BARRED = 1e30
_SETTLED = 2e-3  # a semester that adds less ends the induction: a shorter horizon never costs more
_PARTICLES = 3000
_UNRECORDED = np.empty((0, 0), dtype=np.int16)


@dataclass(frozen=True)
class _Stage:
    course: int
    states: Integers  # where it is live
    children: Integers  # for each of these states
    bonus: Floats  # to its chance there, from tracked prerequisites
    edges: Integers  # inbound
    choices: Integers  # in the recorded semester


@dataclass(frozen=True)
class _Offers:
    """The ways to attempt a tracked course: one for each set of outside prerequisites worth a thought."""

    fee: float
    uses: Flags  # a row for each offer, a column for each inbound edge
    chances: Floats
    works: Integers  # needed in stock, and used up on passing
    prices: Floats  # due on passing
    blocked: Floats  # a row for each offer, which bars it where the stock is short or full


class TrackedPart:
    def __init__(self, split: Split, lattice: Lattice) -> None:
        self._split, self._width = split, split.full_stock + 1
        self._rows = np.empty((len(lattice.masks), (split.process.slots + 1) * self._width))
        self._jumps = np.zeros(self._rows.shape, dtype=_UNRECORDED.dtype)
        children = lattice.children()
        self._stages = [self._stage(lattice, children, index) for index in range(len(split.courses))]
        required = sum(1 << int(index) for index in np.flatnonzero(split.process.required[split.courses]))
        self._may_finish = lattice.masks & required == 0

    def solve(self, prices: Prices, costs: Floats, effort: Effort) -> tuple[float, Usage] | None:
        """A lower bound on the whole expected cost, given `outside_costs`. None if the time ran out."""
        horizon, finish = self._split.process.horizon, costs[:-1]
        offers = [self._offers(stage, prices) for stage in self._stages]
        values, before = np.full((len(self._rows), self._width), costs[-1]), -np.inf
        for left in range(1, horizon + 1):
            if effort.expired():
                return None
            effort.spend(SECONDS_PER_CELL * self._rows.size * (len(self._stages) + PASSES_BESIDES))
            is_last = left == horizon or abs(values[-1, 0] - before) < _SETTLED
            before = values[-1, 0]
            self._play_semester(values, offers, records=is_last)
            np.add(self._rows[:, -self._width :], 1, out=values)
            values[self._may_finish] = np.minimum(values[self._may_finish], finish)
            if is_last:
                break
        usage = self._sample(offers, self._may_finish[:, None] & (values == finish), effort)
        return float(values[-1, 0] - prices.discounts.sum()), usage

    def _stage(self, lattice: Lattice, children: Integers, index: int) -> _Stage:
        split, course = self._split, self._split.courses[index]
        states, edges = np.flatnonzero(lattice.holds(index)), split.edges_into(course)
        bonus = split.process.step[course] * np.bitwise_count(lattice.before[index] & ~lattice.masks[states])
        inbound = edges[split.inbound[edges]]
        return _Stage(course, states, children[states, index], bonus, inbound, np.zeros_like(self._jumps))

    def _offers(self, stage: _Stage, prices: Prices) -> _Offers:
        split, course = self._split, stage.course
        edge_works, edge_prices = split.work[stage.edges], prices.edges[0, stage.edges]
        uses = _undominated_sets(edge_works, edge_prices)
        works = np.minimum(uses @ edge_works, split.full_stock)
        stock = np.arange(self._rows.shape[1] - self._width) % self._width
        sold = split.edges_from(course)
        return _Offers(
            split.fee[course] + prices.discounts[course],
            uses,
            split.process.base[course] + split.process.step[course] * uses.sum(axis=1),
            works,
            uses @ edge_prices + split.on_pass[course] - prices.edges[0, sold].sum(),
            _BARRED * ((stock < works[:, None]) | (stock == split.full_stock)),
        )

    def _play_semester(self, values: Floats, offers: list[_Offers], records: bool) -> None:
        from .tracked_kernels import offer_course, spend_free_slots

        def record(choices: Integers) -> Integers:
            if records:
                choices.fill(0)
            return choices if records else _UNRECORDED

        spend_free_slots(values, self._rows, np.empty(self._width + MAX_CREDIT), record(self._jumps))
        scratch = np.empty(self._rows.shape[1] - self._width)
        for stage, offer in zip(self._stages, offers, strict=True):
            terms = offer.fee, offer.chances, offer.works, offer.prices, offer.blocked
            offer_course(
                self._rows, stage.states, stage.children, stage.bonus, *terms, scratch, record(stage.choices)
            )

    def _sample(self, offers: list[_Offers], finishes: Flags, effort: Effort) -> Usage:
        """Plays the recorded semester over and over. This only steers the prices, so it need not be exact."""
        split, width, random = self._split, self._width, np.random.default_rng(0)
        process = split.process
        edges, attempts, ends = np.zeros(len(split.sources)), np.zeros(process.size), np.zeros(width + 1)
        state, stock = np.full(_PARTICLES, len(self._rows) - 1), np.zeros(_PARTICLES, dtype=np.int64)
        for _ in range(process.horizon):
            free = np.full(len(state), process.slots)
            for stage, offer in zip(self._stages[::-1], offers[::-1], strict=True):
                taken = stage.choices[state, free * width + stock]
                takers = np.flatnonzero(taken)
                taken, rows = taken[takers] - 1, np.searchsorted(stage.states, state[takers])
                free[takers] -= 1
                attempts[stage.course] += len(takers)
                passes = random.random(len(takers)) < offer.chances[taken] + stage.bonus[rows]
                takers, taken = takers[passes], taken[passes]
                state[takers] = stage.children[rows[passes]]
                stock[takers] -= offer.works[taken] * (stock[takers] < split.full_stock)
                edges[stage.edges] += offer.uses[taken].sum(axis=0)
                edges[split.edges_from(stage.course)] -= len(takers)
            for slot in range(process.slots):
                jumps = self._jumps[state, np.maximum(0, free - slot) * width + stock]
                stock = np.minimum(stock + jumps * (random.random(len(state)) * jumps < 1), split.full_stock)
            effort.spend(_SECONDS_PER_STAGE * (len(self._stages) + process.slots))
            done = finishes[state, stock]
            ends += np.bincount(stock[done], minlength=len(ends))
            state, stock = state[~done], stock[~done]
            if not len(state) or effort.expired():
                break
        ends[-1] = len(state)
        return Usage(edges / _PARTICLES, attempts / _PARTICLES - 1, ends / _PARTICLES)


def _undominated_sets(works: Integers, prices: Floats) -> Flags:
    """The sets of edges, as rows, that no other set of the same size beats in both work and price."""
    sets = np.zeros((1, len(works)), dtype=bool)
    for edge in range(len(works)):
        sets = np.vstack([sets, sets | (np.arange(len(works)) == edge)])
        sizes, costs = sets.sum(axis=1), sets @ prices
        cheapest: dict[int, float] = {}
        kept = []
        for row in np.lexsort((costs, sets @ works, sizes)):
            if costs[row] < cheapest.get(sizes[row], np.inf):
                cheapest[sizes[row]] = costs[row]
                kept.append(row)
        sets = sets[kept]
    return sets
