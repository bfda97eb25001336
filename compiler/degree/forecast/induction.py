"""The least expected terms for tracked courses and pools, by backward induction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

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
        return 8 * lattice.task.period * (len(lattice.sizes) * self._stocks + scratch)

    @cached_property
    def work(self) -> float:
        """About the number of expectations to compute."""
        if self._mixes is None:
            return math.inf
        lattice, task = self.lattice, self.lattice.task
        fitting = np.searchsorted(self._mixes @ self._column("size"), task.cap - lattice.sizes, "right")
        stocks = np.prod(self._column("count") - self._locked + 1.0, axis=1)
        return float(stocks[lattice.state_of] @ (fitting + _NODE_WORK)) * task.period

    def expected_terms(self, by_waste: bool = False) -> float:
        """At most those of any student. Without pools, and with every course tracked, exactly the best.

        A pool's courses are passed at its best rate. With `by_waste`, their expected credits are charged in
        advance at their true rates, each attempt is refunded its share of the term, and the student may pick
        any of the pool's rates for it. That loses less where the rates differ widely.
        """
        task = self.lattice.task
        shares = [pool.size / task.cap if by_waste and pool.courses else 0.0 for pool in self.pools]
        charged = math.fsum(
            share / task.courses[key].pass_probability
            for pool, share in zip(self.pools, shares, strict=True)
            for key in pool.courses
        )
        rates = [task.courses[key].pass_probability for key in self.lattice.tracked]
        return charged + float(self.table(rates, shares)[0, 0, -1])

    def table(self, rates: Sequence[float], refunds: Sequence[float] = ()) -> NDArray[np.float64]:
        """By node, season and stock: the terms to expect once the node's attempts are graded."""
        from .kernels import induct

        lattice, pools, task, mixes = self.lattice, self.pools, self.lattice.task, self._mixes
        assert mixes is not None
        course, passed, failed = lattice.outcomes
        place = {tuple(mix): number for number, mix in enumerate(mixes.tolist())}
        steps = np.zeros((len(mixes), 4), np.int64)  # a pool, the mix with one less of it, how many, the size
        for mix, number in list(place.items())[1:]:
            pool = next(pool for pool, times in enumerate(mix) if times)
            steps[number, :3] = pool, place[*mix[:pool], mix[pool] - 1, *mix[pool + 1 :]], mix[pool]
        steps[:, 3] = mixes @ self._column("size")
        closed = np.array([[season not in pool.seasons for pool in pools] for season in range(task.period)])
        lows = [pool.low if refund else pool.high for pool, refund in zip(pools, refunds, strict=True)]
        table = np.empty((len(course), task.period, self._stocks))
        induct(
            (lattice.first, passed, failed, task.cap - lattice.sizes),
            np.array([*rates, 1.0])[course],
            lattice.legal,
            lattice.graduated,
            self._locked,
            self._column("count"),
            np.array([bool(pool.groups) for pool in pools], np.bool_),
            np.array([lows, [pool.high for pool in pools]], np.float64),
            steps,
            np.maximum(1 - mixes @ np.array(refunds, np.float64), 0),
            closed @ mixes.T == 0,
            np.empty((self._ring, task.period, int(np.diff(lattice.first).max()), len(mixes))),
            table,
        )
        return table
