"""Intervals that hold both the optimal cost and the cost of a policy, proven from one Bellman backup."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import EPSILON, Arrays, Floats, Indices, largest


@dataclass(frozen=True, eq=False)
class Backup:
    values: Floats
    of_rows: Floats  # the lookahead of `values`
    least: Floats
    policy: Indices
    rounding: float

    @cached_property
    def chosen(self) -> Floats:
        return self.of_rows[self.policy]

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least change that any action makes to a value, and the greatest that the policy makes."""
        return float((self.least - self.values).min()), float((self.chosen - self.values).max())

    @property
    def residual(self) -> float:
        return max(-self.extremes[0], self.extremes[1])


@dataclass(frozen=True, eq=False)
class Enclosure:
    """The optimal costs and those of the policy are within `error` of `values`."""

    values: Floats
    error: float


def discounted_enclosure(model: Arrays, backup: Backup) -> Enclosure:
    """MacQueen's bounds: the extreme changes shrink by the discount with each later backup."""
    low, high = backup.extremes
    if len(model.goals):  # the changes end at a goal
        low, high = min(low, 0), max(high, 0)
    later = model.discount / (1 - model.discount)
    values = backup.least + later * (low + high) / 2
    values[model.goals] = 0
    width = later * (high - low)
    rounding = (backup.rounding + 4 * EPSILON * backup.residual) / (1 - model.discount)
    return Enclosure(values, width / 2 + rounding + model.rounding(values))


def positive_cost_enclosure(model: Arrays, backup: Backup) -> Enclosure:
    """For a shortest path on which every step has a cost.

    Let d be the mean drop in V along a row with cost c. If t d <= c in every row, no policy that reaches
    a goal costs less than t V. If t d >= c in the policy's rows, it reaches a goal for at most t V.
    """
    drops = backup.values[model.owners] - backup.of_rows + model.costs
    paying = model.costs > 0
    steepest = np.divide(drops + backup.rounding, model.costs, out=np.zeros_like(drops), where=paying).max()
    rows = backup.policy[paying[backup.policy]]
    flattest = ((drops[rows] - backup.rounding) / model.costs[rows]).min()
    if flattest <= 0 or backup.values[model.goals].any():
        return Enclosure(backup.values, np.inf)
    return Enclosure(backup.values, float(max(1 - 1 / steepest, 1 / flattest - 1)) * largest(backup.values))
