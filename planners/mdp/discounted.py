"""Discounted problems."""

import numpy as np

from .arrays import Arrays, Floats
from .bounds import Enclosure, discounted_enclosure
from .iteration import Iteration, Steps
from .linear import SMALL
from .reachability import distances
from .stopping import Stopping

MAX_POLICY_SWEEPS = 30
# Sweeps that a digit may take, when the next resort is Gauss-Seidel and when it is a factorisation.
WINDOW_BEFORE_SWEEPS, WINDOW_BEFORE_FACTORS = 30, 120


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
            yield from self.while_quick(self._follow_policy, WINDOW_BEFORE_SWEEPS)
            if self.suits_sweeps:
                self._rise_above_optimum()
            else:
                yield from self.while_quick(self._follow_policy, WINDOW_BEFORE_FACTORS)
        yield from self.sweeps_then_policy_steps()

    def sweeping_distances(self) -> Floats:
        """From the goals and the best state, since good policies head for those."""
        return distances(self.model, np.append(self.model.goals, self.backup.values.argmin()))

    def _follow_policy(self) -> int:
        """A step of modified policy iteration: sweeps of the policy alone, which gain about two digits."""
        policy, values = self.backup.policy, self.backup.chosen
        chain = self.model.following(policy)
        change, enough = values - self.backup.values, self.distance_left() / 100
        values, sweeps = values.copy(), 1
        chain.transitions.data *= chain.discount
        while sweeps < MAX_POLICY_SWEEPS and (sweeps % 2 == 0 or np.ptp(change) > enough):
            change = chain.transitions @ change
            values += change
            sweeps += 1
        self.back_up(values, policy)
        return sweeps

    def _rise_above_optimum(self) -> None:
        """From below, the states that a sweep has not yet reached look best and mislead the policy."""
        rise = max(self.backup.extremes[1], 0) / (1 - self.model.discount)
        values = self.backup.values + rise
        values[self.model.goals] = 0
        self.back_up(values, self.backup.policy)
