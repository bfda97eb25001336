"""Turns any potentials and prices into a proven bound, and into a reduced cost for each arc.

A target's potential falls to 0 along the path that leads to it. An arc's *load* is the sum, over the
targets, of the largest fall from its tail to a head; its *slack* is its priced cost less its load. So a tree
costs at least the root's potentials, each capped by its debt, plus the slack of its arcs, less the price of
the whole stock. Slack may be negative: what counts is the least slack of a tree below each node.

All numbers are multiples of 1/4096, which floats add without rounding.
"""

from dataclasses import dataclass

import numpy as np

from ..runtime.heap import drop_first, push
from ..runtime.jit import kernel
from .graph import MAX_HEADS, NOWHERE, ROOT, Flags, Floats, Hypergraph, Integers, wide

_GRAIN = 4096
_MAX_PASSES = 60  # the slack of trees has no minimum if some cycle's is negative
_MAX_EXACT = 2.0**40


@dataclass(frozen=True, kw_only=True, eq=False)
class Certificate:
    """Every tree costs at least `bound` and the `reduced` costs of its arcs, none of which is negative."""

    bound: float
    reduced: Floats  # of each arc
    above: Floats  # the least reduced cost of a path from the root to each node
    below: Floats  # the least slack of a tree from each node
    potentials: Floats
    prices: Floats

    def arcs_within(self, graph: Hypergraph, cost: float) -> Flags:
        """All the arcs of all the trees that cost this much or less."""
        least = self.bound + self.above[graph.tails] + self.reduced
        return (least <= cost) & np.isfinite(least)


def rounded(numbers: Floats) -> Floats:
    return np.round(numbers * _GRAIN) / _GRAIN


def certify(graph: Hypergraph, potentials: Floats, prices: Floats) -> Certificate | None:
    """None if these potentials prove nothing; smaller ones may. No price may be negative."""
    potentials, prices = rounded(potentials), rounded(prices)
    if not np.abs(potentials).max(axis=0).sum() + prices @ graph.stock < _MAX_EXACT:
        return None
    slack = graph.arc_costs(prices)
    _take_off_loads(graph.tails, graph.heads, graph.targets, potentials, slack)
    return certify_slack(graph, np.minimum(potentials[ROOT], graph.debts), slack, potentials, prices)


def certify_slack(
    graph: Hypergraph, paid: Floats, slack: Floats, potentials: Floats, prices: Floats
) -> Certificate | None:
    below, reduced = np.full(graph.nodes + 1, np.inf), np.full(len(slack), np.inf)
    below[NOWHERE] = 0
    queue, queued = np.empty(graph.nodes, dtype=np.int32), np.zeros(graph.nodes, dtype=bool)
    arrays = (graph.tails, graph.heads, *graph.incoming)
    if not _least_slack(*arrays, slack, -paid.sum(), queue, queued, below, reduced):
        return None
    above, room = np.full(graph.nodes, np.inf), len(graph.incoming[1]) + 1
    _distances(graph.first_arcs, graph.heads, reduced, np.empty(room), np.empty(room, dtype=np.int32), above)
    bound = float(paid.sum() + below[ROOT] - prices @ graph.stock)
    return Certificate(
        bound=bound, reduced=reduced, above=above, below=below, potentials=potentials, prices=prices
    )


@kernel
def _take_off_loads(
    tails: Integers, heads: Integers, targets: Integers, potentials: Floats, slack: Floats
) -> None:
    for arc in range(len(tails)):
        tail, load = tails[arc], 0.0
        for target in range(potentials.shape[1]):
            lowest = potentials[tail, target]
            for slot in range(MAX_HEADS):
                if heads[arc, slot] == NOWHERE:
                    break
                lowest = min(lowest, potentials[heads[arc, slot], target])
            load += potentials[tail, target] - (0.0 if targets[tail] == target else lowest)
        slack[arc] -= load


@kernel
def _least_slack(
    tails: Integers,
    heads: Integers,
    first_in: Integers,
    arcs_in: Integers,
    slack: Floats,
    floor: float,
    queue: Integers,
    queued: Flags,
    below: Floats,
    reduced: Floats,
) -> bool:
    """Bellman and Ford's method. Returns whether it settled, with no node under the floor."""
    first = last = 0
    for arc in range(len(tails)):
        tail = tails[arc]
        if heads[arc, 0] == NOWHERE:
            below[tail] = min(below[tail], slack[arc])
            if not queued[tail]:
                queue[last], queued[tail] = tail, True
                last += 1
    while first < last:
        node = queue[first % len(queue)]
        queued[node] = False
        first += 1
        if below[node] < floor or first > _MAX_PASSES * len(queue):
            return False
        for index in range(first_in[node], first_in[node + 1]):
            arc = arcs_in[index]
            tail, total = tails[arc], slack[arc]
            for slot in range(MAX_HEADS):
                total += below[heads[arc, slot]]
            if total < below[tail]:
                below[tail] = total
                if not queued[tail]:
                    queue[last % len(queue)], queued[tail] = tail, True
                    last += 1
    for arc in range(len(tails)):
        total = slack[arc]
        for slot in range(MAX_HEADS):
            total += below[heads[arc, slot]]
        if total < np.inf:
            reduced[arc] = total - below[tails[arc]]
    return True


@kernel
def _distances(
    first_arcs: Integers, heads: Integers, reduced: Floats, keys: Floats, items: Integers, above: Floats
) -> None:
    above[ROOT] = keys[0] = items[0] = 0
    size = wide(1)
    while size:
        distance, node = keys[0], items[0]
        size = drop_first(keys, items, size)
        if distance > above[node]:
            continue
        for arc in range(first_arcs[node], first_arcs[node + 1]):
            for slot in range(MAX_HEADS):
                head = wide(heads[arc, slot])
                if head != NOWHERE and distance + reduced[arc] < above[head]:
                    above[head] = distance + reduced[arc]
                    size = push(keys, items, size, above[head], head)
