"""Discounted problems."""

import numpy as np

from .arrays import Arrays, Floats
from .bounds import Enclosure, discounted_enclosure
from .iteration import SHORT_WINDOW, Iteration, Steps
from .linear import SMALL, is_narrow
from .reachability import distances
from .stopping import Stopping

THIN_BAND = 6
LONG_WINDOW = 700
SHORT_SIGHTED = 0.995  # up to this discount, the discount alone gains a digit within the long window


class Discounted(Iteration):
    def __init__(self, model: Arrays, stopping: Stopping) -> None:
        super().__init__(model, stopping, model.least(model.costs), model.first[:-1])

    def enclosure(self) -> Enclosure:
        return discounted_enclosure(self.model, self.backup)

    def distance_left(self) -> float:
        low, high = self.backup.extremes
        return self.backup.residual if len(self.model.goals) else high - low

    def mixed_steps(self) -> Steps:
        if self.model.size > SMALL:
            banded = is_narrow(self.model, THIN_BAND, columns=0)
            step = self._evaluate_and_follow if banded else self.follow_policy
            yield from self.while_quick(step, SHORT_WINDOW)
            if self.model.discount <= SHORT_SIGHTED or not self.suits_sweeps:
                yield from self.while_quick(step, LONG_WINDOW)
            self._rise_above_optimum()
        yield from self.sweeps_then_policy_steps()

    def sweeping_distances(self) -> Floats:
        """From the goals and the best state, since good policies head for those."""
        return distances(self.model, np.append(self.model.goals, self.backup.values.argmin()))

    def _evaluate_and_follow(self) -> int:
        """For where an exact evaluation costs no more than a step of sweeps."""
        self.evaluate_policy()
        return 1 if self.settled else self.follow_policy()

    def _rise_above_optimum(self) -> None:
        """From below, the states that a sweep has not yet reached look best and mislead the policy."""
        rise = max(self.backup.extremes[1], 0) / (1 - self.model.discount)
        values = self.backup.values + rise
        values[self.model.goals] = 0
        self.back_up(values, self.backup.policy)
