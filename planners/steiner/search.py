"""Exact search over subtrees, after Dreyfus and Wagner, in best-first order.

A *label* is the cheapest known tree that hangs from one node and holds one set of targets. An arc joins
labels at its heads, if their sets are disjoint, into a label at its tail. A label's *excess* is what it adds
to a certificate's bound, so a good certificate leaves few labels under the cut-off.

Two rules are relaxed: parts have the certificate's prices in place of a stock, and a tree may use a site
twice, unless the site holds a target or is *guarded*.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..runtime.budget import Budget
from ..runtime.heap import drop_first, push
from ..runtime.jit import kernel
from .certificate import Certificate
from .graph import MAX_HEADS, NOWHERE, ROOT, Floats, Hypergraph, Integers

MAX_TRACKED = 63  # targets and guarded sites: a bit for each
BYTES_PER_LABEL = 68
_WORK_AT_ONCE = 10**7  # between looks at the clock
_WORK_PER_LABEL = 20  # in units of one look at a sibling
_EMPTY = 0  # the label that stands at a head that is NOWHERE
_END = -1


@dataclass(frozen=True)
class Outcome:
    bound: float | None  # no tree costs less, if any costs at most the cut-off; None if stopped early
    tree: list[int] | None  # the arcs of a cheapest relaxed tree within the cut-off
    work: int


class _Labels(NamedTuple):
    sets: Integers
    costs: Floats
    excesses: Floats
    arcs: Integers
    children: Integers
    next_at_node: Integers  # among the settled labels, by rising excess
    next_in_bucket: Integers  # of the hash table, newest first
    buckets: Integers
    first_at_node: Integers
    last_at_node: Integers
    keys: Floats  # the heap
    items: Integers
    counts: Integers  # labels, heap entries, work, and the best label at the root


def cheapest_tree(
    graph: Hypergraph,
    proof: Certificate,
    cutoff: float,
    guarded: Sequence[int],
    max_labels: int,
    max_work: int,
    budget: Budget,
) -> Outcome:
    """The bound is infinite if no tree costs `cutoff` or less."""
    bits = np.where(graph.targets == NOWHERE, 0, np.int64(1) << np.maximum(graph.targets, 0))
    for number, site in enumerate(guarded, len(graph.debts)):
        bits[graph.sites == site] = 1 << number
    paid = np.minimum(proof.potentials[ROOT], graph.debts)
    # What a label owes for each of its targets, beside its cost.
    dues = proof.potentials[ROOT] - paid - proof.potentials
    labels = _no_labels(graph.nodes, max_labels)
    gap = np.array([cutoff - proof.bound])
    arrays = (graph.tails, graph.heads, *graph.incoming, bits, graph.arc_costs(proof.prices))
    guide = (proof.reduced, proof.above, proof.below, dues, graph.debts - paid)
    leaves = np.flatnonzero(graph.heads[:, 0] == NOWHERE).astype(np.int32)
    counts = labels.counts
    while True:
        has_room = _settle(*arrays, *guide, leaves, labels, gap, counts[2] + _WORK_AT_ONCE)
        if has_room and not counts[1]:
            break
        if not has_room or counts[2] > max_work or budget.expired():
            return Outcome(None, None, int(counts[2]))
    if counts[3] == _EMPTY:
        return Outcome(np.inf, None, int(counts[2]))
    subtrees = [int(counts[3])]
    for label in subtrees:
        subtrees += [child for child in labels.children[label].tolist() if child != _EMPTY]
    return Outcome(proof.bound + float(gap[0]), labels.arcs[subtrees].tolist(), int(counts[2]))


def _no_labels(nodes: int, room: int) -> _Labels:
    """But for the empty one, and an entry in the heap that stands for the arcs without heads."""

    def numbers(*shape: int) -> Integers:
        return np.zeros(shape, dtype=np.int32)

    labels = _Labels(
        sets=np.zeros(room, dtype=np.int64),
        costs=np.zeros(room),
        excesses=np.zeros(room),
        arcs=numbers(room),
        children=numbers(room, MAX_HEADS),
        next_at_node=numbers(room),
        next_in_bucket=numbers(room),
        buckets=numbers(room),
        first_at_node=np.full(nodes + 1, _END, dtype=np.int32),
        last_at_node=numbers(nodes),
        keys=np.zeros(room),
        items=numbers(room),
        counts=np.array([1, 1, 0, _EMPTY], dtype=np.int64),
    )
    labels.first_at_node[NOWHERE], labels.next_at_node[_EMPTY] = _EMPTY, _END
    return labels


@kernel.using(allocates=True)
def _settle(
    tails: Integers,
    heads: Integers,
    first_in: Integers,
    arcs_in: Integers,
    bits: Integers,
    arc_costs: Floats,
    reduced: Floats,
    above: Floats,
    below: Floats,
    dues: Floats,
    unpaid: Floats,
    leaves: Integers,
    labels: _Labels,
    gap: Floats,
    until: int,
) -> bool:
    """Settles labels until none is left or the work is done. Returns whether the arrays had room."""
    sets, costs, excesses, arcs, children, later, chain, buckets, first, last, keys, items, counts = labels
    count, size, work = counts[0], counts[1], counts[2]
    chosen, partners = np.zeros(MAX_HEADS, dtype=np.int32), np.zeros(MAX_HEADS, dtype=np.int32)
    unions, spare = np.zeros(MAX_HEADS, dtype=np.int64), np.zeros(MAX_HEADS)
    while size and work < until:
        key, label = keys[0], items[0]
        size = drop_first(keys, items, size)
        if key > gap[0] or arcs[label] == _END:
            continue
        node, entering = NOWHERE, leaves
        if label != _EMPTY:
            node = tails[arcs[label]]
            entering = arcs_in[first_in[node] : first_in[node + 1]]
            later[label] = _END
            if first[node] == _END:
                first[node] = label
            else:
                later[last[node]] = label
            last[node] = label
        for arc in entering:
            tail = tails[arc]
            spare[0] = gap[0] - above[tail] - reduced[arc] - excesses[label]
            if spare[0] < 0 or sets[label] & bits[tail]:
                continue
            width = 0
            for slot in range(MAX_HEADS):
                if heads[arc, slot] != NOWHERE and heads[arc, slot] != node:
                    partners[width] = heads[arc, slot]
                    width += 1
            if width == 0:
                partners[0], width = NOWHERE, 1

            # Every choice of one settled label at each partner, like an odometer.
            depth, unions[0], chosen[0] = 0, sets[label] | bits[tail], first[partners[0]]
            while depth >= 0:
                other = chosen[depth]
                while other != _END and sets[other] & unions[depth] and excesses[other] <= spare[depth]:
                    other = later[other]
                    work += 1
                if other == _END or excesses[other] > spare[depth]:
                    depth -= 1
                    if depth >= 0:
                        chosen[depth] = later[chosen[depth]]
                    continue
                chosen[depth], union = other, unions[depth] | sets[other]
                work += _WORK_PER_LABEL
                if depth + 1 < width:
                    depth += 1
                    unions[depth], spare[depth] = union, spare[depth - 1] - excesses[other]
                    chosen[depth] = first[partners[depth]]
                    continue
                chosen[depth] = later[other]

                cost = arc_costs[arc] + costs[label] + costs[other]
                for level in range(depth):
                    cost += costs[chosen[level]]
                excess = cost - below[tail]
                for target in range(len(unpaid)):
                    excess += dues[tail, target] * (union >> target & 1)
                if tail == ROOT:
                    for target in range(len(unpaid)):
                        if not union >> target & 1:
                            excess += unpaid[target]
                if excess + above[tail] > gap[0]:
                    continue
                mixed = np.uint64(union * 0x1E3779B97F4A7C15 + tail * 0x2545F4914F6CDD1D) >> np.uint64(32)
                bucket = np.int64(mixed) * len(buckets) >> 32
                rival = buckets[bucket]
                while rival != _EMPTY and (
                    sets[rival] != union or arcs[rival] == _END or tails[arcs[rival]] != tail
                ):
                    rival = chain[rival]
                if rival != _EMPTY:
                    if costs[rival] <= cost:
                        continue
                    arcs[rival] = _END
                if count == len(sets):
                    return False
                sets[count], costs[count], excesses[count], arcs[count] = union, cost, excess, arc
                children[count, 0], children[count, 1] = label, other
                for level in range(depth):
                    children[count, 2 + level] = chosen[level]
                chain[count], buckets[bucket] = buckets[bucket], count
                if tail == ROOT:
                    gap[0], counts[3] = excess, count
                else:
                    size = push(keys, items, size, excess + above[tail], count)
                count += 1
        counts[2] = work
    counts[0], counts[1] = count, size
    return True
