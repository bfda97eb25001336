"""Sweeps that use each new value at once, nearest the goal first. Only large models load this and numba."""

import numpy as np

from ..runtime.jit import inlined, kernel
from .arrays import Arrays, Floats, Indices, compact_csr, starts
from .extrapolation import extrapolate

ROUNDS, BLOCKS, BLOCK_SWEEPS = 2, 5, 3


class GaussSeidel:
    """Holds the model renumbered in sweeping order, so that a sweep reads memory straight through."""

    SWEEPS = ROUNDS * (1 + BLOCKS * BLOCK_SWEEPS)

    def __init__(self, model: Arrays, distances: Floats) -> None:
        self.depth = int(distances[np.isfinite(distances)].max())
        self.order = np.argsort(distances, kind="stable")
        self.places = np.empty(model.size, dtype=np.int32)
        self.places[self.order] = np.arange(model.size)
        rows = model.rows_of(self.order)
        matrix = model.transitions[rows]
        transitions = compact_csr(matrix.data, self.places[matrix.indices], matrix.indptr, model.size)
        self.model = Arrays(starts(model.counts[self.order]), transitions, model.costs[rows], model.discount)
        self.row_shift = self.model.first[:-1] - model.first[self.order]

    def improve(self, values: Floats, policy: Indices) -> tuple[Floats, Indices]:
        """Each round is one sweep over all actions, then cheaper ones over those of the policy."""
        values, policy = values[self.order], policy[self.order] + self.row_shift
        for _ in range(ROUNDS):
            _improve(*_flat(self.model), values, self.model.first, policy, self.model.rounding(values))
            chain, iterates = _flat(self.model.following(policy)), [values]
            for _ in range(BLOCKS):
                iterates.append(iterates[-1].copy())
                _follow(*chain, iterates[-1])
            # Without a discount, a guess below the optimum could settle on a free loop.
            values = extrapolate(iterates) if self.model.discount < 1 else iterates[-1]
        return values[self.places], (policy - self.row_shift)[self.places]


def _flat(model: Arrays) -> tuple[Indices, Indices, Floats, Floats, float]:
    """Unsigned indices spare numba its test for negative ones."""
    matrix = model.transitions
    return (
        matrix.indptr.view(np.uint32),
        matrix.indices.view(np.uint32),
        matrix.data,
        model.costs,
        model.discount,
    )


@inlined
def _until_leaving(
    row_starts: Indices,
    successors: Indices,
    chances: Floats,
    cost: float,
    discount: float,
    values: Floats,
    state: int,
    row: int,
) -> float:
    """The cost of repeating a row until it leaves its state."""
    onward = staying = 0.0
    for entry in range(row_starts[row], row_starts[row + 1]):
        if successors[entry] == state:
            staying += chances[entry]
        else:
            onward += chances[entry] * values[successors[entry]]
    if staying == 0:
        return cost + discount * onward
    leaving = 1 - discount * staying
    return (cost + discount * onward) / leaving if leaving > 1e-15 else np.inf


@kernel
def _improve(
    row_starts: Indices,
    successors: Indices,
    chances: Floats,
    costs: Floats,
    discount: float,
    values: Floats,
    first: Indices,
    policy: Indices,
    margin: float,
) -> None:
    for state in range(len(values)):
        least, kept, best_row = np.inf, np.inf, policy[state]
        for row in range(first[state], first[state + 1]):
            total = _until_leaving(row_starts, successors, chances, costs[row], discount, values, state, row)
            if row == policy[state]:
                kept = total
            if total < least:
                least, best_row = total, row
        if least < kept - margin:
            kept, policy[state] = least, best_row
        if kept < np.inf:
            values[state] = kept


@kernel
def _follow(
    row_starts: Indices, successors: Indices, chances: Floats, costs: Floats, discount: float, values: Floats
) -> None:
    for _ in range(BLOCK_SWEEPS):
        for state in range(len(values)):
            total = _until_leaving(
                row_starts, successors, chances, costs[state], discount, values, state, state
            )
            if total < np.inf:
                values[state] = total
