"""Which states can reach a goal, and a first policy that does."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from ..runtime.budget import Budget
from .arrays import Arrays, Floats, Indices, Mask, compact_csr, starts


def distances(model: Arrays, targets: Indices) -> Floats:
    """The fewest steps that can lead from each state to a target; infinite if none can."""
    size, matrix = model.size, model.transitions
    edges = (np.ones(matrix.nnz, dtype=bool), matrix.indices, matrix.indptr[model.first])
    backward = csr_array(edges, shape=(size, size)).tocsc()
    # One more node, joined to every target, lets a single search start from all of them.
    neighbours = np.concatenate((backward.indices, targets))
    row_starts = np.append(backward.indptr, len(neighbours))
    graph = compact_csr(np.ones(len(neighbours)), neighbours, row_starts, size + 1)
    _, parents = breadth_first_order(graph, size)
    depths = np.where(parents < 0, np.inf, 1.0)
    depths[size], parents[parents < 0] = 0, size
    while parents.min() < size:  # each round doubles the length of the jumps towards the root
        depths += depths[parents]
        parents = parents[parents]
    return depths[:size] - 1


def stranded(chain: Arrays) -> Mask:
    return np.isinf(distances(chain, chain.goals))


def without_dead_ends(model: Arrays, budget: Budget) -> tuple[Arrays, Indices, Mask, Floats]:
    """Leaves only the rows after which a goal can still be reached for certain.

    Returns that model, the old numbers of its rows, the doomed states (goals in it), and the distances.
    """
    rows: Indices = np.arange(len(model.costs))
    doomed = np.zeros(model.size, dtype=bool)
    goals = model.goals
    while True:
        budget.check()
        steps = distances(model, goals)
        newly = np.isinf(steps) & ~doomed
        if not newly.any():
            return model, rows, doomed, np.where(doomed, 0, steps)
        usable = _spread_doom(model, newly)
        doomed |= newly
        usable[model.first[:-1][doomed]] = True
        kept = np.flatnonzero(usable)
        alive = ~doomed[model.owners[kept]]
        matrix = model.transitions[kept[alive]]
        lengths = np.zeros(len(kept), dtype=int)
        lengths[alive] = np.diff(matrix.indptr)
        model = Arrays(
            starts(np.bincount(model.owners[kept])),
            compact_csr(matrix.data, matrix.indices, starts(lengths), model.size),
            model.costs[kept] * alive,
            model.discount,
        )
        rows = rows[kept]


def _spread_doom(model: Arrays, doomed: Mask) -> Mask:
    """Adds the states whose every way out risks a doomed state, and returns the rows that risk none.

    A new search for each such state would take quadratic time on a chain such as the gambler's ruin.
    """
    matrix = model.transitions
    usable: Mask = (matrix @ doomed.astype(float) == 0) & ~doomed[model.owners]
    entry_rows = np.repeat(np.arange(len(usable), dtype=np.int32), np.diff(matrix.indptr))
    leaves = np.zeros(len(usable), dtype=bool)
    leaves[entry_rows[matrix.indices != model.owners[entry_rows]]] = True
    ways_out = np.bincount(model.owners[usable & leaves], minlength=model.size)
    ways_out[model.goals] = 1
    queue = np.flatnonzero((ways_out == 0) & ~doomed).tolist()
    incoming = matrix.tocsc()
    # Python indexes a memoryview several times faster than an array.
    is_usable, is_leaving, ways, owners = usable.data, leaves.data, ways_out.data, model.owners.data
    sources, bounds = incoming.indices.data, incoming.indptr.data
    for state in queue:  # the list grows meanwhile
        for row in sources[bounds[state] : bounds[state + 1]]:
            if is_usable[row]:
                is_usable[row] = False
                if is_leaving[row]:
                    ways[owners[row]] -= 1
                    if not ways[owners[row]]:
                        queue.append(owners[row])
    doomed[queue] = True
    return usable


def policy_towards_goals(model: Arrays, steps: Floats) -> Indices:
    """Of the rows that can come nearer to a goal, the one that is nearest on average."""
    matrix = model.transitions
    nearest = np.minimum.reduceat(np.append(steps[matrix.indices], np.inf), matrix.indptr[:-1])
    return model.best_rows(np.where(nearest < steps[model.owners], matrix @ steps, np.inf))
