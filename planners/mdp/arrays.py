"""The form that every algorithm works on: costs to minimise, in flat arrays."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False)
class Arrays:
    """A row is a state with one of its actions, and a policy is one row for each state.

    State s owns the rows `first[s]:first[s + 1]`. The rows of a goal have no cost and no successor.
    """

    first: Indices
    transitions: csr_array  # rows by states; a row may name a successor twice
    costs: Floats
    discount: float

    @property
    def size(self) -> int:
        return len(self.first) - 1

    @cached_property
    def counts(self) -> Indices:
        return np.diff(self.first)

    @cached_property
    def owners(self) -> Indices:
        return np.repeat(np.arange(self.size, dtype=np.int32), self.counts)

    @cached_property
    def goals(self) -> Indices:
        return np.flatnonzero(np.diff(self.transitions.indptr[self.first]) == 0)

    @cached_property
    def _longest_row(self) -> int:
        return int(np.diff(self.transitions.indptr).max())

    @cached_property
    def _least_cost(self) -> float:
        sizes = np.abs(self.costs[self.costs != 0])
        return float(sizes.min()) if sizes.size else 0.0

    def scale(self, values: Floats) -> float:
        """The size of the values. It has a floor, or values that tend to zero would never converge."""
        return max(largest(values), self._least_cost)

    def rounding(self, values: Floats) -> float:
        """The most that rounding can move the lookahead of a row that is near its state's value."""
        return (self._longest_row + 4) * EPSILON * self.scale(values)

    def lookahead(self, values: Floats) -> Floats:
        """Each row's cost, plus the discounted value of where it leads."""
        totals: Floats = self.transitions @ (self.discount * values)
        totals += self.costs
        return totals

    @cached_property
    def _width(self) -> int:
        """The number of rows of every state, if all have the same few, which allows faster paths; else 0."""
        most = int(self.counts.max())
        return most if most <= 12 and most * self.size == len(self.costs) else 0

    def least(self, of_rows: Floats) -> Floats:
        if self._width:
            return reduce(np.minimum, of_rows.reshape(-1, self._width).T)
        return np.minimum.reduceat(of_rows, self.first[:-1])

    def improved(self, policy: Indices, of_rows: Floats, least: Floats, margin: float) -> Indices:
        """Switches to a state's first least row, only where that gains more than the margin.

        Keeping the old row in a tie is what stops a policy from turning into a free endless loop.
        """
        states, switched = np.flatnonzero(of_rows[policy] > least + margin), policy.copy()
        if self._width:
            places = of_rows.reshape(-1, self._width).take(states, axis=0).argmin(axis=1)
            switched[states] = states * self._width + places
        else:
            rows = self.rows_of(states)
            hits = rows[of_rows[rows] == np.repeat(least[states], self.counts[states])]
            switched[states] = hits[np.diff(self.owners[hits], prepend=-1) > 0]
        return switched

    def best_rows(self, of_rows: Floats) -> Indices:
        return self.improved(self.first[:-1], of_rows, self.least(of_rows), 0.0)

    def rows_of(self, states: Indices) -> Indices:
        counts = self.counts[states]
        rows: Indices = np.repeat(self.first[states] - starts(counts)[:-1], counts)
        return rows + np.arange(len(rows))

    def following(self, policy: Indices) -> "Arrays":
        """The Markov chain that a policy leaves."""
        return Arrays(np.arange(self.size + 1), self.transitions[policy], self.costs[policy], self.discount)

    def mixing(self, chances: csr_array) -> "Arrays":
        """The Markov chain of a policy that gives each state's rows a chance."""
        return Arrays(
            np.arange(self.size + 1), chances @ self.transitions, chances @ self.costs, self.discount
        )


def starts(counts: Indices) -> Indices:
    """Where each of some consecutive runs begins, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts)))


def largest(values: Floats) -> float:
    return float(max(values.max(), -values.min()))


def compact_csr(chances: Floats, successors: Indices, row_starts: Indices, states: int) -> csr_array:
    """With 32-bit indices, which sweep faster."""
    indices = successors.astype(np.int32, copy=False), row_starts.astype(np.int32, copy=False)
    return csr_array((chances, *indices), shape=(len(row_starts) - 1, states))
