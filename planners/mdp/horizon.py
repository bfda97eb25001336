"""Finite horizons, by backward induction. Only rounding separates these values from the exact ones."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ..runtime.budget import Budget
from .arrays import Arrays, Floats, Indices
from .bounds import Enclosure
from .checks import check_memory


def induce(model: Arrays, horizon: int, budget: Budget) -> tuple[Enclosure, Indices, Floats]:
    """The optimal costs, a policy for each step from the first, and the lookahead of the first step."""
    check_memory(budget, 4 * horizon * model.size, f"a policy for {horizon:,} steps")
    policies = np.empty((horizon, model.size), dtype=np.int32)
    values, error = np.zeros(model.size), 0.0
    for step in reversed(range(horizon)):
        budget.check()
        of_rows = model.lookahead(values)
        policies[step] = model.best_rows(of_rows)
        error = model.discount * error + model.rounding(values)
        values = of_rows[policies[step]]
        error += model.rounding(values)
    return Enclosure(values, error), policies, of_rows


def follow(model: Arrays, chances: Sequence[csr_array], budget: Budget) -> Enclosure:
    """The costs of a policy that gives each row a chance at each step."""
    values, error = np.zeros(model.size), 0.0
    most_actions = int(model.counts.max())
    for of_step in reversed(chances):
        budget.check()
        of_rows = model.lookahead(values)
        error = model.discount * error + model.rounding(values)
        values = of_step @ of_rows
        error += most_actions * model.rounding(of_rows[of_step.indices])
    return Enclosure(values, error)
