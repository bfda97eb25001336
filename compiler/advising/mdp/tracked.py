"""The tracked part of a split: backward induction over its live sets, the stock and the semesters left.

A semester is relaxed into one decision for each course, dependants first, so no set of courses is enumerated.
"""

from dataclasses import dataclass

import numpy as np

from ...planners.budget import Budget
from .lattice import Lattice
from .process import Flags, Floats, Integers
from .split import MAX_CREDIT, Prices, Split, cheapest

_BARRED = 1e30
_SETTLED = 2e-3  # a semester that adds less ends the induction: a shorter horizon never costs more
_PARTICLES = 3000
_UNRECORDED = np.empty((0, 0), dtype=np.int8)


@dataclass(frozen=True)
class Usage:
    """The slope of the bound in each price and outside cost, from sampled play."""

    edges: Floats
    discounts: Floats
    endings: Floats


@dataclass(frozen=True)
class _Stage:
    """A tracked course, with one offer for each number of its outside prerequisites that are passed."""

    course: int
    states: Integers  # where it is live
    children: Integers  # for each of these states
    bonus: Floats  # to its chance there, from tracked prerequisites
    edges: Integers  # inbound
    chances: Floats
    works: Integers
    blocked: Floats  # for each offer, a row that bars it where the stock is short or full
    choices: Integers


class TrackedPart:
    def __init__(self, split: Split, lattice: Lattice) -> None:
        self._split, self._width = split, split.full_stock + 1
        self._rows = np.empty((len(lattice.masks), (split.process.slots + 1) * self._width))
        self._jumps = np.zeros(self._rows.shape, dtype=np.int8)
        children = lattice.children()
        self._stages = [self._stage(lattice, children, index) for index in range(len(split.courses))]
        required = sum(1 << int(index) for index in np.flatnonzero(split.process.required[split.courses]))
        self._may_finish = lattice.masks & required == 0

    def solve(self, prices: Prices, costs: Floats, budget: Budget) -> tuple[float, Usage] | None:
        """A lower bound on the whole expected cost, given `outside_costs`. None if the time ran out."""
        split = self._split
        finish = costs[:-1]
        values, before = np.full((len(self._rows), self._width), costs[-1]), -np.inf
        for left in range(1, split.process.horizon + 1):
            if budget.expired():
                return None
            is_last = left == split.process.horizon or values[-1, 0] - before < _SETTLED
            before = values[-1, 0]
            self._play_semester(values, prices, records=is_last)
            values = self._rows[:, -self._width :] + 1
            values[self._may_finish] = np.minimum(values[self._may_finish], finish)
            if is_last:
                break
        usage = self._sample(prices, self._may_finish[:, None] & (values == finish), budget)
        return float(values[-1, 0] - prices.discounts.sum()), usage

    def _stage(self, lattice: Lattice, children: Integers, index: int) -> _Stage:
        split, course = self._split, int(self._split.courses[index])
        states, edges = np.flatnonzero(lattice.holds(index)), split.edges_into(course)
        edges, step = edges[split.inbound[edges]], split.process.step[course]
        works = np.minimum(cheapest(split.work[edges]), split.full_stock).astype(np.int64)
        stock = np.arange(self._rows.shape[1] - self._width) % self._width
        return _Stage(
            course,
            states,
            children[states, index],
            step * np.bitwise_count(lattice.before[index] & ~lattice.masks[states]),
            edges,
            split.process.base[course] + step * np.arange(len(edges) + 1),
            works,
            _BARRED * ((stock < works[:, None]) | (stock == split.full_stock)),
            np.zeros_like(self._jumps),
        )

    def _play_semester(self, values: Floats, prices: Prices, records: bool) -> None:
        from .tracked_kernels import offer_course, spend_free_slots

        def record(choices: Integers) -> Integers:
            if records:
                choices.fill(0)
            return choices if records else _UNRECORDED

        split, edge_prices = self._split, prices.edges[0]
        spend_free_slots(values, self._rows, np.empty(self._width + MAX_CREDIT), record(self._jumps))
        rewards = np.bincount(split.sources, edge_prices * split.outbound, split.process.size)
        for stage in self._stages:
            offer_course(
                self._rows,
                stage.states,
                stage.children,
                stage.bonus,
                split.fee[stage.course] + prices.discounts[stage.course],
                stage.chances,
                stage.works,
                cheapest(edge_prices[stage.edges]) + split.on_pass[stage.course] - rewards[stage.course],
                stage.blocked,
                np.empty(stage.blocked.shape[1]),
                record(stage.choices),
            )

    def _sample(self, prices: Prices, finishes: Flags, budget: Budget) -> Usage:
        """Plays the recorded semester over and over. This only steers the prices, so it need not be exact."""
        split, width, random = self._split, self._width, np.random.default_rng(0)
        process = split.process
        edges, attempts, ends = np.zeros(len(split.sources)), np.zeros(process.size), np.zeros(width + 1)
        state, stock = np.full(_PARTICLES, len(self._rows) - 1), np.zeros(_PARTICLES, dtype=np.int64)
        for _ in range(process.horizon):
            free = np.full(len(state), process.slots)
            for stage in reversed(self._stages):
                offers = stage.choices[state, free * width + stock]
                takers = np.flatnonzero(offers)
                offers, rows = offers[takers] - 1, np.searchsorted(stage.states, state[takers])
                free[takers] -= 1
                attempts[stage.course] += len(takers)
                passes = random.random(len(takers)) < stage.chances[offers] + stage.bonus[rows]
                takers, offers = takers[passes], offers[passes]
                state[takers] = stage.children[rows[passes]]
                stock[takers] -= stage.works[offers] * (stock[takers] < split.full_stock)
                by_price = stage.edges[np.argsort(prices.edges[0, stage.edges], kind="stable")]
                edges[by_price] += (offers[:, None] > np.arange(len(by_price))).sum(axis=0)
                edges[split.edges_from(stage.course)] -= len(takers)
            for slot in range(process.slots):
                jumps = self._jumps[state, np.maximum(0, free - slot) * width + stock]
                stock = np.minimum(stock + jumps * (random.random(len(state)) * jumps < 1), split.full_stock)
            done = finishes[state, stock]
            ends += np.bincount(stock[done], minlength=len(ends))
            state, stock = state[~done], stock[~done]
            if not len(state) or budget.expired():
                break
        ends[-1] = len(state)
        return Usage(edges / _PARTICLES, attempts / _PARTICLES - 1, ends / _PARTICLES)
