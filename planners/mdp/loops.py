"""Where play can go on for ever on some of the rows."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..runtime.budget import Budget
from .arrays import Arrays, Indices


def lasting_rows(model: Arrays, rows: Indices) -> Indices:
    """Those of the rows after which one of the rows can always be played again."""
    rows = rows[np.diff(model.transitions.indptr)[rows] > 0]
    owners, incoming = model.owners[rows], model.transitions[rows].tocsc()
    ways, usable = np.bincount(owners, minlength=model.size), np.ones(len(rows), dtype=bool)
    queue = np.flatnonzero((ways == 0) & (np.diff(incoming.indptr) > 0)).tolist()
    for state in queue:  # the list grows meanwhile
        for row in incoming.indices[incoming.indptr[state] : incoming.indptr[state + 1]].tolist():
            if usable[row]:
                usable[row] = False
                ways[owners[row]] -= 1
                if not ways[owners[row]]:
                    queue.append(owners[row])
    lasting: Indices = rows[usable]
    return lasting


def end_components(model: Arrays, rows: Indices, budget: Budget) -> tuple[Indices, Indices]:
    """Groups the states that can reach one another for certain by these rows.

    Returns the group of each state, and the rows that stay within their group.
    """
    while True:
        budget.check()
        rows = lasting_rows(model, rows)
        entries = model.transitions[rows].tocoo()
        sources = model.owners[rows][entries.row]
        graph = coo_array((entries.data, (sources, entries.col)), shape=(model.size, model.size))
        _, groups = connected_components(graph, connection="strong")
        leaving = entries.row[groups[sources] != groups[entries.col]]
        if not len(leaving):
            return groups, rows
        rows = np.delete(rows, leaving)
