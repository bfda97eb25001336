"""How much work a step may still do. Without a time limit the work is counted, so that no clock decides.

Work is measured in the seconds that it would take on a quiet machine of reference.
"""

import math
from dataclasses import dataclass, field, replace

from .budget import Budget


@dataclass
class _Meter:
    spent: float = 0.0


@dataclass(frozen=True)
class Effort:
    """Under a time limit this is the budget's clock. All shares of one effort count on one meter."""

    budget: Budget = field(default_factory=Budget)
    allowance: float = math.inf  # the meter's reading at the end
    _meter: _Meter = field(default_factory=_Meter)

    def spend(self, seconds: float) -> None:
        self._meter.spent += seconds

    def remaining(self) -> float:
        return self.budget.remaining() if self.budget.timed else max(0.0, self.allowance - self._meter.spent)

    def expired(self) -> bool:
        return not self.remaining()

    def capped(self, seconds: float) -> "Effort":
        if self.budget.timed:
            return replace(self, budget=self.budget.capped(seconds))
        return replace(self, allowance=min(self.allowance, self._meter.spent + seconds))

    def share(self, fraction: float) -> "Effort":
        """This much of what is left."""
        return self.capped(fraction * self.remaining())

    def extended(self, seconds: float) -> "Effort":
        """What is left, if anything, and this much more."""
        seconds += self.remaining()
        if self.budget.timed:
            return replace(self, budget=Budget.start(seconds, self.budget.memory))
        return replace(self, allowance=self._meter.spent + seconds)
