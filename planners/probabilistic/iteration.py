"""Policy iteration on the graph, for the least mean cost among the policies that are sure to end.

It starts from a policy that ends, and changes an action only for a better one, so a cycle that costs nothing
never traps it. Each policy is valued exactly. The last is optimal: no action improves on it beyond rounding.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ..mdp.arrays import Arrays
from ..mdp.linear import LinearSystem
from ..mdp.reachability import distances
from ..mdp.shortest_path import EndlessGainError
from ..runtime.budget import Budget
from ..runtime.jit import kernel
from .graph import NONE, Graph
from .rules import DONE, Floats, Numbers
from .table import Words

_MARGIN, _SETTLED = 1e-12, 1e-15  # of a value: the least improvement, and the change that is rounding
_SWEEPS = 4  # of all actions, between two valuations
_SETTLING_SWEEPS, _SETTLING_WORK = 60, 200_000  # beyond both, a component's equations are solved


class Costs(NamedTuple):
    of_rows: Floats  # infinite for a row that may not be used
    of_stopping: Floats  # by node; infinite where the policy must go on
    margin: float = 0.0  # an improvement must exceed this too


class _Chain(NamedTuple):
    starts: Numbers
    targets: Numbers
    chances: Floats
    costs: Floats
    leaving: Floats  # the chance of going to any other node


class Iteration:
    """A policy is a row for each node, or NONE to stop there."""

    def __init__(self, graph: Graph, work: Words, budget: Budget) -> None:
        self.graph, self._work, self._budget = graph, work, budget
        rows, edges = graph.counts[0]["rows"], graph.counts[0]["edges"]
        self._layout = graph.targets[:edges], graph.starts[: rows + 1]
        self._shape = rows, graph.states.size[0]
        self.chances = self.by_edge(graph.chances)

    def by_edge(self, numbers: Floats) -> csr_array:
        return csr_array((numbers[: len(self._layout[0])], *self._layout), shape=self._shape)

    def optimise(self, costs: Costs, nodes: Numbers, policy: Numbers, safe: Numbers, guess: Floats) -> Floats:
        """Improves the policy at these nodes, in place. Where it never ends, `safe` takes over."""
        values = self.value(costs, policy, guess, safe)
        while True:
            safe, improved, changes = policy.copy(), values.copy(), 0
            for sweep in range(_SWEEPS):
                order = nodes if sweep % 2 else nodes[::-1].copy()
                if not (changed := _improve(self.graph, costs, order, policy, improved, self._work)):
                    break
                changes += changed
            if not changes:
                return values
            if np.isinf(improved).any():
                raise EndlessGainError(int(np.isinf(improved).argmax()))
            improved = self.value(
                costs, policy, improved, safe, strictly=bool(costs.of_rows.min() < 0 < costs.margin)
            )
            if not (improved < values - _MARGIN * np.abs(values) / 2).any():
                return improved
            values = improved

    def value(
        self,
        costs: Costs,
        policy: Numbers,
        guess: Floats,
        safe: Numbers | None = None,
        strictly: bool = False,
    ) -> Floats:
        """With `strictly`, a policy that never ends has found a cycle that gains."""
        self._budget.check()
        moving = np.flatnonzero(policy != NONE)
        values = np.where(policy == NONE, costs.of_stopping, 0.0)
        if not len(moving):
            return values
        steps = self.chances[policy[moving]]
        steps.sum_duplicates()
        ending, inner = steps @ (policy == NONE), steps[:, moving]
        self._work[DONE] += 300_000 + 2 * len(policy) + 25 * steps.nnz + 60 * len(moving)
        _, groups = connected_components(inner, connection="strong")
        owners = np.repeat(np.arange(len(moving)), np.diff(inner.indptr))
        exits = np.concatenate((groups[ending > 0], groups[owners[groups[owners] != groups[inner.indices]]]))
        if safe is not None and not np.bincount(exits, minlength=groups.max() + 1).all():
            chain = Arrays(np.arange(len(moving) + 1), inner, ending, 1.0)
            stranded = moving[np.isinf(distances(chain, np.flatnonzero(ending)))]
            if strictly:
                raise EndlessGainError(int(stranded[0]))
            policy[stranded] = safe[stranded]
            return self.value(costs, policy, guess)
        leaving = ending + np.bincount(owners, inner.data * (inner.indices != owners), len(moving))
        layout = inner.indptr.astype(np.int32), inner.indices.astype(np.int32), inner.data
        flat = _Chain(*layout, costs.of_rows[policy[moving]] + steps @ values, leaving)
        if (groups[owners] < groups[inner.indices]).any():  # scipy numbers the components from the last
            groups[:] = 0
        values[moving] = self._solve(flat, inner, groups, guess[moving])
        return values

    def _solve(self, chain: _Chain, matrix: csr_array, groups: Numbers, values: Floats) -> Floats:
        order = np.argsort(groups, kind="stable")
        bounds, group = np.append(0, np.cumsum(np.bincount(groups))), 0
        while (group := _settle(chain, order, bounds, group, values, self._work)) != NONE:
            members = order[bounds[group] : bounds[group + 1]]
            guess, rows = values[members], matrix[members]
            values[members] = 0
            costs = chain.costs[members] + rows @ values
            part = Arrays(np.arange(len(members) + 1), rows[:, members], costs, 1.0)
            values[members] = LinearSystem(part, self._budget, False).solve(costs, guess)
            self._work[DONE] += 1_000_000 + 300 * rows.nnz
            group += 1
        return values


@kernel
def _settle(chain: _Chain, order: Words, bounds: Words, first: int, values: Floats, work: Words) -> int:
    """Sweeps each component until it rests. Returns the first that is too slow for that, or NONE."""
    for group in range(first, len(bounds) - 1):
        members, sweeps, done, moving = order[bounds[group] : bounds[group + 1]], 0, 0, True
        while moving:
            if sweeps >= _SETTLING_SWEEPS and done >= _SETTLING_WORK:
                return group
            sweeps, moving = sweeps + 1, False
            for node in members[::-1]:
                total = chain.costs[node]
                for edge in range(chain.starts[node], chain.starts[node + 1]):
                    if chain.targets[edge] != node:
                        total += chain.chances[edge] * values[chain.targets[edge]]
                total /= chain.leaving[node]
                moving |= len(members) > 1 and abs(total - values[node]) > _SETTLED * abs(total)
                values[node] = total
                done += 2 + chain.starts[node + 1] - chain.starts[node]
        work[DONE] += done
    return NONE


@kernel
def _improve(graph: Graph, costs: Costs, order: Numbers, policy: Numbers, values: Floats, work: Words) -> int:
    """One sweep, in place. A row is valued as if it were repeated until the state changes."""
    changes = 0
    for number in order:
        node, before = graph.nodes[number], policy[number]
        best, value, kept = NONE, costs.of_stopping[number], costs.of_stopping[number]
        for row in range(node.first_row, node.end_row):
            total, leaving = costs.of_rows[row], 0.0
            if total == np.inf:
                continue
            for edge in range(graph.starts[row], graph.starts[row + 1]):
                if graph.targets[edge] != number:
                    total += graph.chances[edge] * values[graph.targets[edge]]
                    leaving += graph.chances[edge]
            total /= leaving
            if total < value:
                best, value = row, total
            if row == before:
                kept = total
        if value < kept - _MARGIN * abs(kept) - costs.margin:
            policy[number], kept = best, value
            changes += 1
        values[number] = min(values[number], kept)
        work[DONE] += 10 + 4 * (graph.starts[node.end_row] - graph.starts[node.first_row])
    return changes
