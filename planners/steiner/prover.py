"""Lower bounds on a hypergraph's trees, ever tighter, and the trees that attain them."""

import math
from collections import Counter

import numpy as np

from ..runtime.budget import Budget
from .ascent import Ascent, ascend
from .certificate import Certificate, certify, certify_slack
from .graph import NOWHERE, Floats, Hypergraph, Integers
from .relaxation import Relaxation
from .search import BYTES_PER_LABEL, MAX_TRACKED, cheapest_tree

_MAX_POTENTIALS = 12 * 10**6  # nodes times targets
_BYTES_PER_POTENTIAL = 40
_MAX_RELAXATION = 2_200_000  # nodes times (targets + 30), which is the work of one step
_BYTES_PER_RELAXED = 90
_STEPS = 1000
_WEIGHTS = (20, 12, 7, 3)  # of the relaxation's runs, over and over, and lower each time
_SHRINKAGES = (1, 0.998, 0.995, 0.99, 0.98, 0.97, 0.96, 0.95, 0.93, 0.9, 0.85, 0.8)
_MAX_LABELS = 12 * 10**6
_CUTOFFS = 6  # the search raises its cut-off to the ceiling in about this many steps
_TRIFLE = 10**5  # the work of setting a search up


class Prover:
    """Looks only at trees that cost at most a ceiling, which may fall from one call to the next.

    None of those costs less than `bound`, which is infinite once it is proven that there are none. The
    stock is heeded only through its prices, which come from `certificate.rounded` and are not negative.
    """

    def __init__(self, graph: Hypergraph, prices: Floats, ceiling: float, budget: Budget) -> None:
        self.graph, self._prices, self._budget = graph, prices, budget
        self._proof: Certificate | None = None
        self._relaxation: Relaxation | None = None
        self._runs, self._guarded = 0, list[int]()
        self.bound = 0.0
        ascent = self._ascend(ceiling)
        if not self._is_open(ceiling):
            return
        if proof := certify_slack(graph, ascent.paid, ascent.slack, ascent.potentials, prices):
            self._raise(proof.bound, ceiling)
            self.graph = graph = graph.only(proof.arcs_within(graph, ceiling))
        del ascent, proof
        size = graph.nodes * len(graph.debts)
        if self._is_open(ceiling) and size <= min(
            _MAX_POTENTIALS, budget.free_memory() / _BYTES_PER_POTENTIAL
        ):
            potentials = self._ascend(ceiling, with_potentials=True).potentials
            self._take(certify(graph, potentials, prices), ceiling)

    @property
    def can_search(self) -> bool:
        return self._proof is not None and len(self.graph.debts) + len(self._guarded) <= MAX_TRACKED

    def sites_within(self, ceiling: float) -> Integers:
        """All the sites of all the trees."""
        arcs = self._proof.arcs_within(self.graph, ceiling) if self._proof else slice(None)
        return np.setdiff1d(self.graph.sites[self.graph.tails[arcs]], [NOWHERE])

    def tighten(self, ceiling: float) -> None:
        """One more run of the linear relaxation, if that is small enough."""
        if self._proof is None or not self._is_open(ceiling):
            return
        if self._relaxation is None:
            size = self.graph.nodes * (len(self.graph.debts) + 30)
            if size > min(_MAX_RELAXATION, self._budget.free_memory() / _BYTES_PER_RELAXED):
                return
            self._relaxation = Relaxation(self.graph, self._proof.potentials, self._prices)
        cycles, place = divmod(self._runs, len(_WEIGHTS))
        self._relaxation.improve(_STEPS, _WEIGHTS[place] / (1 + cycles), self._budget)
        self._runs += 1
        potentials = self._relaxation.potentials
        for share in _SHRINKAGES:  # rough potentials overload some arcs
            proof = certify(self.graph, share * potentials, self._prices)
            self._take(proof, ceiling)
            if (proof and proof.bound > 0 and proof is not self._proof) or self._budget.expired():
                break

    def search(self, ceiling: float, work: int) -> dict[int, int] | None:
        """Raises the bound, and returns a tree if it gets as far as the cheapest under the stock's prices.

        The tree is the kind of arc at each of its sites. It may overdraw the stock.
        """
        if not self._is_open(ceiling):
            return None
        step = math.ceil((min(ceiling - self.bound, self.bound / 4) + 1) / _CUTOFFS)
        cutoff = self.bound + step - 1
        while self._proof and self.can_search and self._is_open(ceiling) and work > 0:
            cutoff = min(cutoff, ceiling)
            labels = min(_MAX_LABELS, work // 20 + 1000, self._budget.free_memory() // (2 * BYTES_PER_LABEL))
            outcome = cheapest_tree(
                self.graph, self._proof, cutoff, self._guarded, labels + 1, work, self._budget
            )
            work -= outcome.work + self.graph.nodes * len(self.graph.debts) + _TRIFLE
            if outcome.bound is None:
                break
            if outcome.tree is None:
                self._raise(cutoff + 1, ceiling)
                step *= 2 if outcome.work < _TRIFLE else 1
                cutoff += step
                continue
            self._raise(outcome.bound, ceiling)
            arcs = [arc for arc in outcome.tree if self.graph.sites[self.graph.tails[arc]] != NOWHERE]
            sites = self.graph.sites[self.graph.tails[arcs]].tolist()
            if len(set(sites)) == len(sites):
                return dict(zip(sites, self.graph.kinds[arcs].tolist(), strict=True))
            self._guarded += [site for site, count in Counter(sites).items() if count > 1]
        return None

    def _ascend(self, ceiling: float, with_potentials: bool = False) -> Ascent:
        ascent = ascend(self.graph, self._prices, self._budget, with_potentials)
        self._raise(float(ascent.paid.sum() - self._prices @ self.graph.stock), ceiling)
        return ascent

    def _is_open(self, ceiling: float) -> bool:
        return self.bound <= ceiling and not self._budget.expired()

    def _take(self, proof: Certificate | None, ceiling: float) -> None:
        if proof and (self._proof is None or proof.bound > self._proof.bound):
            self._proof = proof
            self._raise(proof.bound, ceiling)

    def _raise(self, bound: float, ceiling: float) -> None:
        """Costs are whole."""
        self.bound = math.inf if bound > ceiling else max(self.bound, math.ceil(bound))
