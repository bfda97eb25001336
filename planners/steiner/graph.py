"""The problem: a cheapest tree in a directed hypergraph, with optional targets and a stock of parts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[Any]  # of any width
Flags = NDArray[np.bool_]

# A kernel is compiled again for each width of an argument and for each literal. This spares that.
wide = cast(Callable[[Any], int], np.int64)

ROOT = 0
NOWHERE = -1  # pads an arc's heads; also "no target" and "no site"
MAX_HEADS = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class Hypergraph:
    """A tree holds the root, and leaves each of its nodes by exactly one arc, whose heads it holds too.

    It has at most one node at each site, and all the nodes of a target are at one site. Each arc uses up
    one part that fits its kind. The tree costs its parts, and the debt of each target that it misses.
    """

    tails: Integers  # of each arc, ascending
    heads: Integers  # MAX_HEADS for each arc, with the padding last
    kinds: Integers  # of each arc
    sites: Integers  # of each node
    targets: Integers  # of each node
    debts: Floats  # of each target: whole, or infinite if it must be reached
    part_costs: Floats  # by kind and part: whole, or infinite if the part does not fit
    stock: Floats  # of each part

    @property
    def nodes(self) -> int:
        return len(self.sites)

    @property
    def typical_cost(self) -> float:
        """Of an arc; never 0."""
        costs = self.part_costs.min(axis=1)
        return float(costs[np.isfinite(costs)].mean()) or 1.0

    @cached_property
    def first_arcs(self) -> Integers:
        """The arcs that leave node v are those from first_arcs[v] up to first_arcs[v + 1]."""
        return _offsets(self.tails, self.nodes)

    @cached_property
    def incoming(self) -> tuple[Integers, Integers]:
        """Offsets by node, and the arcs that have that node as a head."""
        present = self.heads != NOWHERE
        heads = self.heads[present]
        arcs = np.repeat(np.arange(len(self.tails), dtype=np.int32), present.sum(axis=1))
        return _offsets(heads, self.nodes), arcs[np.argsort(heads, kind="stable")]

    def arc_costs(self, prices: Floats) -> Floats:
        """Each arc takes its cheapest part, when the parts' prices are added to their costs."""
        costs: Floats = (self.part_costs + prices).min(axis=1)[self.kinds]
        return costs

    def only(self, arcs: Flags) -> "Hypergraph":
        """With these arcs, and the nodes that they touch."""
        tails, heads = self.tails[arcs], self.heads[arcs]
        kept = np.zeros(self.nodes + 1, dtype=bool)  # the last entry is NOWHERE's
        kept[tails] = kept[heads] = kept[ROOT] = True
        numbers = np.cumsum(kept, dtype=np.int32) - np.int32(1)
        numbers[NOWHERE] = NOWHERE
        return replace(
            self,
            tails=numbers[tails],
            heads=numbers[heads],
            kinds=self.kinds[arcs],
            sites=self.sites[kept[:-1]],
            targets=self.targets[kept[:-1]],
        )


def _offsets(nodes: Integers, count: int) -> Integers:
    return np.concatenate(([0], np.cumsum(np.bincount(nodes, minlength=count))))
