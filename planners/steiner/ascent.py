"""A quick lower bound at any size, by Wong's dual ascent (Mathematical Programming 28, 1984).

Each target keeps the set of nodes that reach it by arcs that are paid off. A tree must enter that set, so
the cheapest entering arc's cost can be taken off all of them and added to the bound. The target with the
fewest entering arcs goes next. It is done when its set holds the root, or when it has paid its debt.

Importing this does not load numba, so that it can serve where there is no memory for that.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..runtime.budget import Budget
from .graph import MAX_HEADS, NOWHERE, ROOT, Floats, Hypergraph, Integers

_MAX_WORK, _MAX_PLAIN_WORK = 10**9, 3 * 10**7  # arcs looked at: some seconds, with numba and without


@dataclass(frozen=True, eq=False)
class Ascent:
    """Every tree costs at least `paid.sum()` and the `slack` of its arcs, wherever the ascent stopped."""

    paid: Floats  # by each target; infinite if it must be reached and cannot be
    slack: Floats  # of each arc
    potentials: Floats  # by node and target, if asked for: what the target had paid when the node joined


def ascend(
    graph: Hypergraph, prices: Floats, budget: Budget, with_potentials: bool = False, plain: bool = False
) -> Ascent:
    """`plain` does without numba."""
    kernel, max_work = (_plain_raise, _MAX_PLAIN_WORK) if plain else (_compiled_raise(), _MAX_WORK)
    count = len(graph.debts)
    slack, paid = graph.arc_costs(prices), np.zeros(count)
    inside = np.zeros((count, graph.nodes // 8 + 1), dtype=np.uint8)
    potentials = np.full((graph.nodes if with_potentials else 0, count), np.inf)
    cuts = _covering_arcs(graph)
    room = np.empty(len(slack), dtype=np.int32)
    arrays = (graph.tails, graph.heads, *graph.incoming, graph.targets, graph.debts)
    queue, work = sorted((len(cut), target) for target, cut in enumerate(cuts)), 0
    while queue and work < max_work and not budget.expired():
        _, target = heapq.heappop(queue)
        size = len(cuts[target])
        room[:size] = cuts[target]
        rival = queue[0][0] if queue else len(slack)
        size, looked_at = kernel(*arrays, target, inside[target], room, size, rival, slack, paid, potentials)
        cuts[target], work = room[:size].copy(), work + looked_at + 1000
        if size:
            heapq.heappush(queue, (size, target))
    return Ascent(paid, slack, np.minimum(potentials, paid, out=potentials))


def _covering_arcs(graph: Hypergraph) -> list[Integers]:
    covered = graph.targets[graph.tails]
    arcs = np.flatnonzero(covered != NOWHERE)
    arcs = arcs[np.argsort(covered[arcs], kind="stable")]
    return np.split(arcs, np.searchsorted(covered[arcs], np.arange(1, len(graph.debts) + 1)))[:-1]


@cache
def _compiled_raise() -> Callable[..., tuple[int, int]]:
    from ..runtime.jit import kernel

    return kernel.using(allocates=True)(_raise)


def _plain_raise(*arguments: Any) -> tuple[int, int]:
    """Python reads a view several times faster than an array."""
    views: list[Any] = [value.data if isinstance(value, np.ndarray) else value for value in arguments]
    return _raise(*views)


def _raise(
    tails: Integers,
    heads: Integers,
    first_in: Integers,
    arcs_in: Integers,
    targets: Integers,
    debts: Floats,
    target: int,
    inside: Integers,
    cut: Integers,
    size: int,
    rival: int,
    slack: Floats,
    paid: Floats,
    potentials: Floats,
) -> tuple[int, int]:
    """Grows the target's set, and pays for one step unless its cut has outgrown the rival's.

    Returns the cut's size, which is 0 once the target is done, and the work.
    """
    at = 0
    while at < size:
        node = tails[cut[at]]
        if slack[cut[at]] == 0 and not inside[node >> 3] >> (node & 7) & 1:
            if len(potentials):
                potentials[node, target] = paid[target]
            if node == ROOT:
                return 0, size
            for index in range(first_in[node], first_in[node + 1]):
                arc = arcs_in[index]
                is_new = targets[tails[arc]] != target
                for slot in range(MAX_HEADS):
                    head = heads[arc, slot]
                    if head != NOWHERE and inside[head >> 3] >> (head & 7) & 1:
                        is_new = False
                if is_new:
                    cut[size] = arc
                    size += 1
            inside[node >> 3] |= 1 << (node & 7)
        at += 1
    kept, step = 0, debts[target] - paid[target]
    for at in range(size):
        arc = cut[at]
        if not inside[tails[arc] >> 3] >> (tails[arc] & 7) & 1:
            cut[kept] = arc
            kept += 1
            step = min(step, slack[arc])
    if kept <= rival + rival // 8:
        for at in range(kept):
            slack[cut[at]] -= step
        paid[target] += step
    return (kept if paid[target] < debts[target] else 0), size
