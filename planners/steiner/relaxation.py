"""Good potentials, from the linear relaxation with a flow for each target.

The relaxation has a share of each arc. As much leaves a node as enters it, so a tree branches only by arcs
with several heads. A *link* is a tail and one head; no flow on it exceeds the shares of its arcs.

It is solved roughly, by primal-dual hybrid gradient steps with Halpern's anchor and restarts. Nothing here
is trusted: `certificate` works out what the potentials prove.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.jit import kernel
from .graph import MAX_HEADS, NOWHERE, ROOT, Floats, Hypergraph, Integers

Singles = NDArray[np.float32]

_FIXED_POINT = np.float32(2**16)  # whole numbers add up alike on every processor, in any order
_TOLL_SCALE = 0.3  # of the rows that limit the flows, since many of them share each arc


class _Point(NamedTuple):
    shares: Singles  # of each arc
    flows: Singles  # by link and target
    unpaid: Singles  # the share of each target that is missed
    balances: Singles  # the dual of each node's "as much leaves as enters"
    tolls: Singles  # the dual of each flow's limit
    potentials: Singles  # by node and target


class Relaxation:
    def __init__(self, graph: Hypergraph, potentials: Floats, prices: Floats) -> None:
        self._graph, count = graph, len(graph.debts)
        self._unit = graph.typical_cost / 2.3  # the steps are tuned to costs in this unit
        self._costs = _singles(graph.arc_costs(prices) / self._unit)
        present = graph.heads != NOWHERE
        pairs = (graph.tails.astype(np.int64)[:, None] * graph.nodes + graph.heads)[present]
        pairs, numbers = np.unique(pairs, return_inverse=True)
        self._links = np.full(graph.heads.shape, NOWHERE, dtype=np.int32)
        self._links[present] = numbers
        self._link_tails, self._link_heads = tails, heads = np.divmod(pairs, graph.nodes)
        start = _singles(potentials / self._unit)
        self._point = _Point(
            _zeros(len(graph.tails)),
            _zeros(len(pairs), count),
            _zeros(count),
            _zeros(graph.nodes),
            np.maximum(start[tails] - start[heads], 0),
            start,
        )

        # Pock and Chambolle's step sizes: one over the number of entries in each column and row.
        arcs_at = np.diff(graph.first_arcs) + np.diff(graph.incoming[0])
        links_at = np.bincount(np.concatenate((tails, heads)), minlength=graph.nodes)
        covering = np.where(graph.targets == NOWHERE, 0, np.diff(graph.first_arcs))
        self._sizes = _Point(
            _singles(1 / (2 + present.sum(axis=1) * (count * _TOLL_SCALE + 1))),
            _singles(np.full(len(pairs), 1 / (2 + _TOLL_SCALE))),
            _singles(np.ones(count)),
            _singles(1 / np.maximum(arcs_at, 1)),
            _singles(_TOLL_SCALE / (1 + np.bincount(numbers, minlength=len(pairs)))),
            _singles(1 / np.maximum(links_at + covering + (np.arange(graph.nodes) == ROOT), 1)),
        )

    @property
    def potentials(self) -> Floats:
        return self._point.potentials.astype(np.float64) * self._unit

    def improve(self, steps: int, weight: float, budget: Budget) -> None:
        """One run from a restart. A high weight moves the potentials faster, and a low one calms them."""
        graph, point = self._graph, self._point
        anchor = _Point(*(array.copy() for array in point))
        sizes = _Point(*(size / weight for size in self._sizes[:3]), *(s * weight for s in self._sizes[3:]))
        link_tolls, surplus = point.tolls.sum(axis=1), np.zeros_like(point.potentials)
        debts = _singles(graph.debts / self._unit)
        arcs = (graph.tails, graph.heads, self._links, self._costs, graph.targets)
        for step in range(steps):
            if budget.expired():
                return
            pull = np.float32(1 / (step + 2))
            # The new point mixes the step's end, its beginning and the anchor. The last is a plain step.
            mix = (2 - 2 * pull, pull - 1, pull) if step < steps - 1 else (1, 0, 0)
            room, balance = _zeros(len(link_tolls)), _zeros(graph.nodes)
            state = (point, anchor, sizes, _singles(mix))
            _step_shares(*arcs, *state, link_tolls, room, balance, surplus)
            _step_flows(self._link_tails, self._link_heads, *state, room, link_tolls, surplus)
            _step_nodes(*state, debts, balance, surplus)


def _zeros(*shape: int) -> Singles:
    return np.zeros(shape, dtype=np.float32)


def _singles(numbers: object) -> Singles:
    return np.asarray(numbers, dtype=np.float32)


@kernel
def _step_shares(
    tails: Integers,
    heads: Integers,
    links: Integers,
    costs: Singles,
    targets: Integers,
    point: _Point,
    anchor: _Point,
    sizes: _Point,
    mix: Singles,
    link_tolls: Singles,
    room: Singles,
    balance: Singles,
    surplus: Singles,
) -> None:
    shares, balances, potentials, zero = point.shares, point.balances, point.potentials, np.float32(0)
    for arc in range(len(tails)):
        tail, old = tails[arc], shares[arc]
        slope = costs[arc] - balances[tail]
        if targets[tail] != NOWHERE:
            slope -= potentials[tail, targets[tail]]
        for slot in range(MAX_HEADS):
            if heads[arc, slot] == NOWHERE:
                break
            slope += balances[heads[arc, slot]] - link_tolls[links[arc, slot]]
        new = max(zero, old - sizes.shares[arc] * slope)
        shares[arc] = mix[0] * new + mix[1] * old + mix[2] * anchor.shares[arc]
        ahead = new + new - old
        if ahead == 0:
            continue
        balance[tail] -= ahead
        if targets[tail] != NOWHERE:
            surplus[tail, targets[tail]] -= ahead
        for slot in range(MAX_HEADS):
            if heads[arc, slot] == NOWHERE:
                break
            balance[heads[arc, slot]] += ahead
            room[links[arc, slot]] += ahead


@kernel.using(allocates=True)
def _step_flows(
    link_tails: Integers,
    link_heads: Integers,
    point: _Point,
    anchor: _Point,
    sizes: _Point,
    mix: Singles,
    room: Singles,
    link_tolls: Singles,
    surplus: Singles,
) -> None:
    flows, tolls, potentials, zero = point.flows, point.tolls, point.potentials, np.float32(0)
    first_flows, first_tolls = anchor.flows, anchor.tolls
    of_new, of_old, of_anchor = mix[0], mix[1], mix[2]
    ahead = np.empty(flows.shape[1], dtype=np.float32)
    for link in range(len(room)):
        tail, head = np.uint32(link_tails[link]), np.uint32(link_heads[link])
        flow_size, toll_size, limit, total = sizes.flows[link], sizes.tolls[link], room[link], np.int32(0)
        for k in range(len(ahead)):
            old = flows[link, k]
            new = max(zero, old - flow_size * (tolls[link, k] + potentials[head, k] - potentials[tail, k]))
            flows[link, k] = of_new * new + of_old * old + of_anchor * first_flows[link, k]
            ahead[k] = new + new - old
        for k in range(len(ahead)):
            old = tolls[link, k]
            new = max(zero, old + toll_size * (ahead[k] - limit))
            toll = tolls[link, k] = of_new * new + of_old * old + of_anchor * first_tolls[link, k]
            total = np.int32(total + np.int32(toll * _FIXED_POINT))
        link_tolls[link] = total / _FIXED_POINT
        for k in range(len(ahead)):
            surplus[tail, k] -= ahead[k]
        for k in range(len(ahead)):
            surplus[head, k] += ahead[k]


@kernel
def _step_nodes(
    point: _Point,
    anchor: _Point,
    sizes: _Point,
    mix: Singles,
    debts: Singles,
    balance: Singles,
    surplus: Singles,
) -> None:
    potentials, first, unpaid, balances = point.potentials, anchor.potentials, point.unpaid, point.balances
    of_new, of_old, of_anchor = mix[0], mix[1], mix[2]
    balance[ROOT] += 1
    for k in range(len(debts)):
        old = unpaid[k]
        new = max(np.float32(0), old - sizes.unpaid[k] * (debts[k] - potentials[ROOT, k]))
        unpaid[k] = of_new * new + of_old * old + of_anchor * anchor.unpaid[k]
        surplus[ROOT, k] += 1 - (new + new - old)
    for node in range(len(balance)):
        old, size = balances[node], sizes.potentials[node]
        new = old + sizes.balances[node] * balance[node]
        balances[node] = of_new * new + of_old * old + of_anchor * anchor.balances[node]
        for k in range(len(debts)):
            old = potentials[node, k]
            new = old + size * surplus[node, k]
            potentials[node, k] = of_new * new + of_old * old + of_anchor * first[node, k]
            surplus[node, k] = 0
