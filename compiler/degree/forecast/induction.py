"""The least expected terms for tracked courses and pools, by backward induction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .arrays import Mixes, Nodes, Pools, Sums
from .lattice import Bits, Lattice
from .pools import Pool

_MOST_MIXES = 5000
_NODE_WORK = 6  # of a node and a stock, beside one mix


@dataclass(frozen=True)
class Induction:
    """A *stock* says how many courses are left in each pool, and a *mix* how many of each are attempted."""

    lattice: Lattice
    pools: Sequence[Pool] = ()

    @cached_property
    def _mixes(self) -> Bits | None:
        """The smallest first, and each after those that it contains."""
        cap = self.lattice.task.cap
        mixes, sizes = np.zeros((1, 0), np.int64), np.zeros(1, np.int64)
        for pool in self.pools:
            wider = sizes[:, None] + np.arange(pool.most_at_once(cap) + 1) * pool.size
            rows, times = np.nonzero(wider <= cap)
            if len(rows) > _MOST_MIXES:
                return None
            mixes, sizes = np.column_stack([mixes[rows], times]), wider[rows, times]
        return mixes[np.argsort(sizes, kind="stable")]

    @cached_property
    def _locked(self) -> Bits:
        locked = np.zeros((len(self.lattice.states), len(self.pools)), np.int64)
        for place, pool in enumerate(self.pools):
            locked[:, place] = pool.locked(self.lattice)
        return locked

    def _column(self, name: str) -> Bits:
        return np.array([getattr(pool, name) for pool in self.pools], np.int64)

    @property
    def _stocks(self) -> int:
        return math.prod(pool.count + 1 for pool in self.pools)

    @property
    def _ring(self) -> int:
        """How far back a stock can lie from one with a course more."""
        return math.prod(pool.count + 1 for pool in self.pools[:-1]) + 1

    @property
    def bytes(self) -> int:
        lattice, mixes = self.lattice, 1 if self._mixes is None else len(self._mixes)
        scratch = (self._ring + 2) * int(np.diff(lattice.first).max()) * mixes
        return 8 * lattice.task.phases * (len(lattice.sizes) * self._stocks + scratch)

    @cached_property
    def work(self) -> float:
        """About the number of expectations to compute."""
        if self._mixes is None:
            return math.inf
        lattice, task = self.lattice, self.lattice.task
        fitting = np.searchsorted(self._mixes @ self._column("size"), task.cap - lattice.sizes, "right")
        stocks = np.prod(self._column("count") - self._locked + 1.0, axis=1)
        return float(stocks[lattice.state_of] @ (fitting + _NODE_WORK)) * task.phases

    def expected_terms(self, refund: float = 0) -> float:
        """At most those of any student. Without pools, and with every course tracked, exactly the best.

        A pool's attempts in a term are passed at its best rates. With a `refund`, that part of its courses'
        expected credits is charged in advance at their true rates, each attempt is refunded as much of its
        share of the term, and the student may pick a lower rate for it. That loses less where rates differ.
        """
        task = self.lattice.task
        shares = [refund * pool.size / task.cap if pool.courses else 0.0 for pool in self.pools]
        charged = math.fsum(
            share / task.courses[key].pass_probability
            for pool, share in zip(self.pools, shares, strict=True)
            for key in pool.courses
        )
        rates = [task.courses[key].pass_probability for key in self.lattice.tracked]
        return charged + float(self.table(rates, shares)[0, 0, -1])

    def table(self, rates: Sequence[float], refunds: Sequence[float] = ()) -> NDArray[np.float64]:
        """By node, phase and stock: the terms to expect once the node's attempts are graded."""
        from .kernels import induct

        lattice, phases, mixes = self.lattice, self.lattice.task.phases, self._mix_arrays(refunds)
        course, passed, failed = lattice.outcomes
        caps, rate = np.array(lattice.task.caps), np.array([*rates, 1.0])[course]
        terms = np.empty((len(course), phases, self._stocks))
        nodes = Nodes(
            caps,
            lattice.task.lead,
            lattice.first,
            lattice.graduated,
            lattice.legal,
            lattice.sizes,
            rate,
            passed,
            failed,
            terms,
        )
        shape = phases, int(np.diff(lattice.first).max()), len(mixes.size)
        gain, stay = np.empty((2, *shape))
        sums = Sums(gain, stay, np.empty((self._ring, *shape)), *np.empty((3, phases)))
        induct(nodes, self._pool_arrays(mixes), mixes, sums)
        return terms

    def _pool_arrays(self, mixes: Mixes) -> Pools:
        pools, count = self.pools, self._column("count")
        stride = np.cumprod([1, *count + 1])[:-1]
        has_spares = np.array([bool(pool.groups) for pool in pools], np.bool_)
        scratch = np.empty((2, len(pools)), np.int64)
        return Pools(count, stride, has_spares, bool((mixes.low < mixes.high).any()), self._locked, *scratch)

    def _mix_arrays(self, refunds: Sequence[float]) -> Mixes:
        mixes, phases = self._mixes, self.lattice.task.phases
        assert mixes is not None
        place = {tuple(mix): number for number, mix in enumerate(mixes.tolist())}
        pool, times, shorter = np.zeros((3, len(mixes)), np.int64)
        low, high = np.zeros((2, len(mixes)))
        for mix, number in list(place.items())[1:]:
            at = next(at for at, some in enumerate(mix) if some)
            pool[number], times[number] = at, mix[at]
            high[number] = self.pools[at].rates[mix[at] - 1]
            low[number] = self.pools[at].rates[-1] if refunds[at] else high[number]
            shorter[number] = place[*mix[:at], mix[at] - 1, *mix[at + 1 :]]
        closed = np.array([[phase not in pool.phases for pool in self.pools] for phase in range(phases)])
        price = np.maximum(1 - mixes @ np.array(refunds, np.float64), 0)
        scratch = (
            np.empty((phases, len(mixes)), np.int64),
            np.empty(phases, np.int64),
            np.empty(len(mixes), np.bool_),
        )
        return Mixes(
            pool,
            times,
            shorter,
            mixes @ self._column("size"),
            low,
            high,
            price,
            closed @ mixes.T == 0,
            *scratch,
        )
