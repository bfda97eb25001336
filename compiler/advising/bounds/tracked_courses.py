"""The tracked part of a split: backward induction over its live sets, the stock and the semesters left.

A semester is relaxed into one decision for each course, dependants first, so no set of courses is enumerated.
"""

from dataclasses import dataclass

import numpy as np

from ...planners.runtime.effort import Effort
from ...planners.runtime.lanes import LANES
from ...planners.runtime.machine import usable_threads
from ...planners.runtime.threads import Threads
from ..mdp.live_sets import Lattice
from ..mdp.process import Flags, Floats, Integers
from .course_split import MAX_CREDIT, Prices, Split, Usage
from .tracked_kernels import Terms, play_semester
from .tracked_states import TrackedStates

SECONDS_PER_CELL = 3e-10  # for each tracked course and semester
PASSES_BESIDES = 4  # what a semester takes besides its courses
_SECONDS_PER_STAGE = 1.5e-4  # of sampling, in each semester
_BARRED = 1e30
_SETTLED = 3e-3  # a semester that adds less ends the induction: a shorter horizon never costs more
_PARTICLES = 3000
_THREADED_CELLS = 2**19
_UNRECORDED = np.empty(0, dtype=np.uint8)


@dataclass(frozen=True)
class _Offers:
    """The ways to attempt a tracked course: one for each set of outside prerequisites worth a thought."""

    edges: Integers  # inbound
    uses: Flags  # a row for each offer, a column for each inbound edge
    chances: Floats
    works: Integers  # needed in stock, and used up on passing
    prices: Floats  # due on passing


class TrackedPart:
    def __init__(self, split: Split, lattice: Lattice) -> None:
        self._split, self._width, self._states = split, split.full_stock + 1, TrackedStates(split, lattice)
        count, shape = self._states.count, (split.process.slots, self._width)
        self._flat = np.zeros((count + 1) * split.row_length + LANES, np.float32)
        self._rows = self._flat[split.row_length : -LANES].reshape(count, -1, self._width)
        self._jumps = np.empty((count, *shape), np.uint8)
        self._choices = np.empty((len(self._states.moves.states), *shape), np.uint8)
        self._threads = usable_threads() if self._rows.size >= _THREADED_CELLS else 1

    def solve(self, prices: Prices, costs: Floats, effort: Effort) -> tuple[float, Usage] | None:
        """A lower bound on the whole expected cost, given `outside_costs`. None if the time ran out."""
        split, states, finish = self._split, self._states, costs[:-1].astype(np.float32)
        offers = [self._offers(course, prices) for course in split.courses]
        terms, process = self._terms(offers, prices), split.process
        self._rows[:, -1] = costs[-1] - 1
        value, before = float(costs[-1]), -np.inf
        for left in range(1, process.horizon + 1):
            if effort.expired():
                return None
            effort.spend(SECONDS_PER_CELL * self._rows.size * (len(offers) + PASSES_BESIDES))
            jumps = choices = _UNRECORDED
            if is_last := left == process.horizon or abs(value - before) < _SETTLED:
                jumps, choices = self._jumps.ravel(), self._choices.ravel()
                jumps[:], choices[:] = 0, 0
            self._add_semester(terms, finish, jumps, choices)
            value, before = (
                min(float(self._rows[-1, -1, 0]) + 1, costs[0] if states.may_finish[-1] else np.inf),
                value,
            )
            if is_last:
                break
        # No number in the rows exceeds `size`, and a semester rounds each result only so many times.
        size = np.abs(costs).max() + left + sum(np.abs(offer.prices).max() for offer in offers)
        size += process.slots * terms.fees.max(initial=0)
        rounding = left * (16 * process.slots + 2) * 2.0**-24 * size
        return float(value - rounding - prices.discounts.sum()), self._sample(offers, finish, effort)

    def _add_semester(self, terms: Terms, finish: Floats, jumps: Integers, choices: Integers) -> None:
        states, slots = self._states, self._split.process.slots

        def play(tasks: Integers) -> None:
            play_semester(
                self._flat, slots, states.moves, terms, finish, states.may_finish, tasks, jumps, choices
            )

        with Threads(self._threads) as pool:
            pool.each(play, states.jobs)
        play(states.last_job)

    def _offers(self, course: int, prices: Prices) -> _Offers:
        split, edges = self._split, self._split.edges_into(course)
        edges = edges[split.inbound[edges]]
        uses = _undominated_sets(split.work[edges], prices.edges[0, edges])
        return _Offers(
            edges,
            uses,
            split.process.base[course] + split.process.step[course] * uses.sum(axis=1),
            np.minimum(uses @ split.work[edges], split.full_stock),
            uses @ prices.edges[0, edges]
            + split.on_pass[course]
            - prices.edges[0, split.edges_from(course)].sum(),
        )

    def _terms(self, offers: list[_Offers], prices: Prices) -> Terms:
        split, stock = self._split, np.arange(self._width)
        fees = np.where(split.remembered, [split.first_fee, split.retake_fee], split.fee + prices.discounts)
        return Terms(
            np.ascontiguousarray(fees.T[split.courses], np.float32),
            split.process.step[split.courses].astype(np.float32),
            np.cumsum([0, *(len(offer.works) for offer in offers)]),
            np.array([chance for offer in offers for chance in offer.chances], np.float32),
            np.array([work for offer in offers for work in offer.works], np.int64),
            np.array([price for offer in offers for price in offer.prices], np.float32),
            (_BARRED * (stock < stock[:, None])).astype(np.float32).ravel(),
            (stock + np.arange(MAX_CREDIT + 1)[:, None] < self._width).astype(np.float32).ravel(),
        )

    def _sample(self, offers: list[_Offers], finish: Floats, effort: Effort) -> Usage:
        """Plays the recorded semester over and over. This only steers the prices, so it need not be exact."""
        split, states, moves, random = self._split, self._states, self._states.moves, np.random.default_rng(0)
        process = split.process
        edges, attempts, ends = (
            np.zeros(len(split.sources)),
            np.zeros(process.size),
            np.zeros(self._width + 1),
        )
        state, stock = np.full(_PARTICLES, states.count - 1, np.int32), np.zeros(_PARTICLES, dtype=np.int64)
        tried, running = np.zeros((process.size, _PARTICLES), dtype=bool), np.arange(_PARTICLES)
        for _ in range(process.horizon):
            free = np.full(len(state), process.slots)
            for stage in reversed(range(len(offers))):
                course, offer, span = split.courses[stage], offers[stage], states.span(stage)
                if span.start == span.stop:  # never live: it helps only outside, and for free
                    continue
                move = span.start + np.searchsorted(moves.states[span][:-1], state)
                taken = self._choices[move, free - 1, stock] * ((moves.states[move] == state) & (free > 0))
                takers = np.flatnonzero(taken)
                taken, move = taken[takers] - 1, move[takers]
                free[takers] -= 1
                attempts[course] += len(takers)
                tried[course, running[takers]] = True
                chances = offer.chances[taken] + process.step[course] * moves.helpers[move]
                passes = random.random(len(takers)) < chances
                state[takers] = np.where(passes, moves.passed[move], moves.failed[move])
                takers, taken = takers[passes], taken[passes]
                stock[takers] -= np.minimum(stock[takers], offer.works[taken]) * (
                    stock[takers] < split.full_stock
                )
                edges[offer.edges] += offer.uses[taken].sum(axis=0)
                edges[split.edges_from(course)] -= len(takers)
            for slot in range(process.slots):
                jumps = self._jumps[state, np.maximum(0, free - slot - 1), stock] * (free > slot)
                stock = np.minimum(stock + jumps * (random.random(len(state)) * jumps < 1), split.full_stock)
            effort.spend(_SECONDS_PER_STAGE * (len(offers) + process.slots))
            done = states.may_finish[state] & (finish[stock] <= self._rows[state, -1, stock] + 1)
            ends += np.bincount(stock[done], minlength=len(ends))
            state, stock, running = state[~done], stock[~done], running[~done]
            if not len(state) or effort.expired():
                break
        ends[-1] = len(state)
        return Usage(edges / _PARTICLES, attempts / _PARTICLES - 1, ends / _PARTICLES, 1 - tried.mean(axis=1))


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
