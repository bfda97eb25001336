"""What the linear programs that pick prices have in common."""

from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np

from ...planners.integer.milp import new_highs
from ...planners.runtime.effort import Effort
from ..mdp.process import Process

_SECONDS_PER_SQUARED_ROW = 2.5e-7
_MAX_PREREQUISITES = 100


def can_be_priced(process: Process, effort: Effort) -> bool:
    """Whether a program with rows for each course and number of passed prerequisites fits the time."""
    seconds = float(np.sum((process.counts + 1) ** 2)) ** 2 * _SECONDS_PER_SQUARED_ROW
    return bool(process.counts.max() <= _MAX_PREREQUISITES and seconds <= effort.remaining())


class LinearProgram:
    """To be maximised."""

    def __init__(self, **highs_options: Any) -> None:
        self._highs = new_highs(**highs_options)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def _cheapest(self, prices: list[int], count: int) -> list[tuple[int, float]]:
        """Terms whose maximum is the sum of the `count` smallest prices: a level, less the shortfalls."""
        if count in (0, len(prices)):
            return [(price, 1.0) for price in prices[:count]]
        level, shortfalls = self._variable(0), [self._variable(0) for _ in prices]
        for price, shortfall in zip(prices, shortfalls, strict=True):
            self._at_most(0, [(level, 1.0), (price, -1.0), (shortfall, -1.0)])
        return [(level, count), *((shortfall, -1.0) for shortfall in shortfalls)]

    def _variable(self, low: float = -np.inf, high: float = np.inf, weight: float = 0.0) -> int:
        self._highs.addCol(weight, low, high, 0, np.empty(0, np.int32), np.empty(0))
        return int(self._highs.getNumCol()) - 1

    def _at_most(self, limit: float, terms: Iterable[tuple[int, float]]) -> None:
        columns, factors = zip(*terms, strict=True)
        self._highs.addRow(
            -np.inf, limit, len(columns), np.array(columns, np.int32), np.array(factors, float)
        )
