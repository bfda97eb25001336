"""A division of the courses: some are tracked exactly, and the rest, outside, only as a stock of work done.

docs/methods/advising-proofs.md has the argument. Money is counted in penalties here.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...planners.runtime.lanes import padded
from ..mdp.live_sets import Lattice
from ..mdp.process import Flags, Floats, Integers, Process
from .flat_fees import capped_fees

MAX_CREDIT = 5  # the most work that one pass adds to the stock
_MAX_ATTEMPTS = 1e4  # charging for fewer attempts than expected is sound, and keeps the numbers tame
_SPARE_STOCK = 4
_KNOTS = (-2, 0, 1, 2, 4)  # around the stock that the plan ends with


@dataclass(frozen=True)
class Prices:
    """Lagrange multipliers. Any give a sound bound, if none is negative and no discount exceeds its rise."""

    edges: Floats  # a row for each line of `Split.spans`; the rows agree on edges that cross the divide
    slots: Floats  # for each line, the price of a unit of stock; zero for the last two
    discounts: Floats  # each attempt costs this more than a first try, and the course gets it back once


@dataclass(frozen=True)
class Usage:
    """What the tracked part does on average, which is the slope of its cost in the prices."""

    edges: Floats
    discounts: Floats
    endings: Floats  # the chance of each final stock, and of giving up
    skipped: Floats  # the chance that a tracked course is never tried


class Split:
    """An edge leads from a prerequisite (its source) to a course (its target).

    The state says whether a tracked course that is `remembered` was tried, so its fees are the true ones.
    """

    def __init__(
        self, process: Process, planned: Flags, tracked: Flags, remembered: Flags | None = None
    ) -> None:
        self.process, self.planned, self.tracked = process, planned, tracked
        self.remembered = tracked & (False if remembered is None else remembered)
        # Each tracked course's bit in a live set. Below a remembered one's is a bit for being untried.
        self.bits = np.cumsum(1 * tracked + self.remembered) - 1
        self.courses: list[int] = np.flatnonzero(tracked).tolist()
        self.outside: list[int] = np.flatnonzero(~tracked).tolist()
        self.sources, self.targets = process.sources, np.repeat(np.arange(process.size), process.counts)
        # A root stays live, so it can be paid for helping outside. Others help for free, as most are passed.
        feeds_outside = self.sources[
            ~tracked[self.targets] & (planned[self.targets] | ~planned[self.sources])
        ]
        self.roots = tracked & (process.required | np.isin(np.arange(process.size), feeds_outside))
        self.inbound = ~tracked[self.sources] & tracked[self.targets]
        self.outbound = (self.roots & ~process.required)[self.sources] & ~tracked[self.targets]
        self.internal = ~tracked[self.sources] & ~tracked[self.targets]
        self.first_fee, self.retake_fee = (fees / process.penalty for fees in capped_fees(process))
        self.fee = np.minimum(self.first_fee, self.retake_fee)
        self.rise = (self.retake_fee - self.fee) * ~self.remembered
        self.on_pass = (self.first_fee - self.fee) * ~self.remembered

    def edges_into(self, course: int) -> Integers:
        return np.arange(*self.process.starts[course : course + 2])

    def edges_from(self, course: int) -> Integers:
        return self._edges_from[course]

    def attempts(self, course: int) -> Floats:
        """Expected, for each number of passed prerequisites."""
        process = self.process
        chances = process.base[course] + process.step[course] * np.arange(process.counts[course] + 1)
        return np.asarray(1 / np.maximum(chances, 1 / _MAX_ATTEMPTS))

    def lattice(self, limit: float) -> Lattice | None:
        before: list[list[int]] = []
        for course in self.courses:
            others = [
                int(self.bits[other]) for other in self.process.prerequisites[course] if self.tracked[other]
            ]
            before += [[], [*others, len(before)]] if self.remembered[course] else [others]
        return Lattice.within(limit, before, np.isin(np.arange(len(before)), self.bits[self.roots]))

    @cached_property
    def full_stock(self) -> int:
        """From here on the stock counts as endless."""
        return padded(math.ceil(1.1 * self._planned_work) + _SPARE_STOCK + 1) - 1

    @property
    def row_length(self) -> int:
        """A state has a cell for each number of free slots and each stock."""
        return (self.process.slots + 1) * (self.full_stock + 1)

    @cached_property
    def planned_stock(self) -> int:
        """What the plan ends with."""
        used = self.work @ (self.planned[self.sources] & self.planned[self.targets])
        return max(0, math.floor(self._planned_work - used))

    @cached_property
    def spans(self) -> list[range]:
        """The final stocks for which each line bounds the outside cost. One past the last is giving up."""
        full = self.full_stock
        knots = np.unique(np.clip([0, *(self.planned_stock + offset for offset in _KNOTS), full], 0, full))
        spans = [range(low, high + 1) for low, high in pairwise(knots)]
        return [*spans, range(full, full + 1), range(full + 1, full + 2)]

    @cached_property
    def _planned_work(self) -> float:
        return float(self.process.planned_attempts(self.planned, MAX_CREDIT) @ (self.planned & ~self.tracked))

    @cached_property
    def work(self) -> Integers:
        """The stock that each inbound edge uses up. Whatever is passed outside, the stock covers its edges.

        Each course hands on the least work that passing it can take, to the dependants likeliest to use it.
        """
        shares, leads_in = np.zeros(len(self.sources)), self.tracked.copy()
        for course in self.outside[::-1]:
            targets = self.targets[self.edges_from(course)]
            leads_in[course] = np.any(leads_in[targets] & (self.planned[targets] | ~self.planned[course]))
        for course in self.outside:
            least = np.min(
                np.minimum(self.attempts(course), MAX_CREDIT) + cheapest(shares[self.edges_into(course)])
            )
            edges = self.edges_from(course)
            targets = self.targets[edges]
            claims = leads_in[targets] * (
                self.planned[targets] if self.planned[course] else 1 + self.tracked[targets]
            )
            heirs = edges[claims == claims.max(initial=1)]
            shares[heirs] = least / max(1, len(heirs))
        return np.asarray(np.floor(shares * self.inbound), dtype=np.int64)

    @cached_property
    def _edges_from(self) -> list[Integers]:
        order = np.argsort(self.sources, kind="stable")
        return np.split(order, np.searchsorted(self.sources[order], np.arange(1, self.process.size)))


def cheapest(amounts: Floats | Integers) -> Floats:
    """The sum of the smallest none, one, two and so on."""
    return np.concatenate([[0], np.cumsum(np.sort(amounts))])
