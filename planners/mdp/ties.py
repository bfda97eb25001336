"""A proof of optimality for shortest paths with free steps, which holds however long episodes may be."""

import math

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from ..errors import InputError
from ..runtime.budget import Budget
from .arrays import Arrays, Floats, Indices
from .loops import end_components
from .model import MDP
from .solver import solve
from .stopping import PrecisionError

CLEAR_LOSS = 1e-3  # of a row, against the best of its state


def least_costs(model: Arrays, costs: Floats, budget: Budget) -> Floats:
    """Lower bounds on the optimal costs, from nearly optimal ones. No step may have a negative cost.

    A policy's cost is U at its start plus the losses `cost + U(next) - U(here)` of its steps, for any U.
    Where states reach one another for free, U is their least cost, so those steps lose exactly nothing.
    Any other step gains at most `slip`, a run of steps without a clear loss has at most `run` of them on
    average, and the clear loss that ends one run pays for the next. So no policy costs less than
    U - slip * run.
    """
    finite = np.isfinite(costs)
    rows = np.flatnonzero(finite[model.owners] & np.isfinite(model.lookahead(costs)))
    groups, inner = end_components(model, rows[model.costs[rows] == 0], budget)
    least = np.full(groups.max() + 1, np.inf)
    np.minimum.at(least, groups, costs)
    levelled = np.where(finite, least[groups], 0)
    rows = np.setdiff1d(rows[np.diff(model.transitions.indptr)[rows] > 0], inner)
    losses = (model.lookahead(levelled) - levelled[model.owners])[rows]
    slip = model.rounding(levelled) - losses.min(initial=0)
    doubt = slip * _longest_run(model, rows[losses < 2 * CLEAR_LOSS], groups, budget)
    return np.where(finite, levelled - doubt if doubt + slip <= CLEAR_LOSS else 0, np.inf)


def _longest_run(model: Arrays, rows: Indices, groups: Indices, budget: Budget) -> float:
    """At least the most steps that these rows can be expected to go on for, with each group as one state."""
    count = int(groups.max()) + 1  # also the number of a new goal, to which every group may go at once
    merging = eye_array(count + 1, format="csr")
    transitions: csr_array = vstack(
        [model.transitions[rows] @ merging[groups], merging[np.full(count, count)]]
    )
    steps = np.concatenate((np.ones(len(rows)), np.zeros(count)))
    owners = np.concatenate((groups[model.owners[rows]], np.arange(count)))
    try:
        longest = solve(MDP.from_arrays(transitions, steps, owners), method="policy", budget=budget)
    except (InputError, PrecisionError):  # endless, or as good as that
        return math.inf
    # Each step pays 1, far more than the residual of that solve, so twice its values are a strict bound.
    return 2 * float(longest.values.max()) + 1
