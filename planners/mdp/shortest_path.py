"""Shortest-path problems: the cheapest among the policies that reach a goal for certain."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from .arrays import Arrays, Floats, Indices, largest
from .bounds import Enclosure, positive_cost_enclosure
from .discounted import Discounted
from .iteration import Iteration, Steps
from .linear import SMALL, LinearSystem, too_long
from .reachability import distances, policy_towards_goals, stranded
from .stopping import PrecisionError, Stopping

NEGLIGIBLE_COST = 1e-6  # of a typical one; bounds that divide by the least cost would be useless
RESCUE_DISCOUNT = 1 - 1e-9
SHALLOW = 30  # steps to a goal
SHALLOW_WINDOW, VALUE_WINDOW = 200, 300  # sweeps that a digit may take


class EndlessGainError(InputError):
    def __init__(self, state: int) -> None:
        super().__init__("a cycle from here gains without end: give a discount or a horizon")
        self.state = state


class ShortestPath(Iteration):
    """Every state must be able to reach a goal; `steps` are the distances."""

    def __init__(self, model: Arrays, stopping: Stopping, steps: Floats) -> None:
        self.steps = steps
        self.proper = policy_towards_goals(model, steps)  # the latest policy known to reach a goal
        costs = np.delete(model.costs, model.rows_of(model.goals))
        self.all_steps_cost = costs.size > 0 and costs.min() > max(0, NEGLIGIBLE_COST * np.median(costs))
        guess = steps * 10 * largest(model.costs[self.proper])  # sweeps converge faster from above
        super().__init__(model, stopping, guess, self.proper)

    def enclosure(self) -> Enclosure:
        if self.all_steps_cost:
            return positive_cost_enclosure(self.model, self.backup)
        return Enclosure(self.backup.values, np.inf)

    def final_enclosure(self) -> Enclosure:
        """With free or gainful steps, the proof is that no action improves on the policy beyond rounding.

        What is left of the residual can then add up over the steps of an episode.
        """
        if self.all_steps_cost:
            return self.enclosure()
        chain = _counting_steps(self.model.following(self.backup.policy))
        counting = ShortestPath(chain, replace(self.stopping, tolerance=None), distances(chain, chain.goals))
        length = counting.run("auto") if counting.all_steps_cost else Enclosure(chain.costs, 0.0)
        slip = self.backup.residual + self.backup.rounding
        return Enclosure(self.backup.values, slip * (largest(length.values) + length.error))

    def sweeping_distances(self) -> Floats:
        return self.steps

    def mixed_steps(self) -> Steps:
        # Where a goal is never far, the slow part of the error is one mode, which extrapolation removes.
        if self.all_steps_cost and self.model.size > SMALL and self.steps.max() < SHALLOW:
            yield from self.while_quick(self.follow_policy, SHALLOW_WINDOW)
        yield from self.sweeps_then_policy_steps()

    def value_steps(self) -> Steps:
        if self.all_steps_cost:
            yield from super().value_steps()
        else:  # value iteration alone can settle on a free loop, or follow a gainful one for ever
            sweeps = super().value_steps()
            yield from self.while_quick(lambda: next(sweeps), VALUE_WINDOW)
            yield from self.policy_steps()

    def policy_steps(self) -> Steps:
        if self.settled and not stranded(self.model.following(self.backup.policy)).any():
            return
        try:
            yield from super().policy_steps()
        except PrecisionError:
            if len(self.model.costs) == self.model.size:
                raise
            # One policy can be too slow to evaluate though the best is not. A slight discount tames them all.
            rescue = Discounted(
                replace(self.model, discount=RESCUE_DISCOUNT), replace(self.stopping, tolerance=None)
            )
            rescue.run("policy")
            self.backup = replace(self.backup, values=rescue.backup.values, policy=rescue.backup.policy)
            yield from super().policy_steps()

    def next_policy(self) -> Indices:
        """States that the improved policy would strand keep the action that they had."""
        policy = self.backup.policy
        self.proper = np.where(stranded(self.model.following(policy)), self.proper, policy)
        self.backup = replace(self.backup, policy=self.proper)
        return self.proper

    def adopt(self, system: LinearSystem, values: Floats, policy: Indices) -> None:
        if self.all_steps_cost:
            least_cost = system.chain.costs[system.chain.costs > 0].min()
            lengths = values / least_cost
        else:
            lengths = system.solve(_counting_steps(system.chain).costs, np.zeros_like(values))
        if not system.chain.rounding(lengths) < 0.01:
            raise too_long()
        self.back_up(values, policy)
        if self.model.costs.min() < 0:
            # A true improvement that strands a state has closed a cycle of negative mean cost.
            doubt = 8 * self.backup.rounding * largest(lengths)
            surely_better = self.model.improved(policy, self.backup.of_rows, self.backup.least, doubt)
            cycling = stranded(self.model.following(surely_better))
            if cycling.any():
                raise EndlessGainError(int(cycling.argmax()))


def _counting_steps(chain: Arrays) -> Arrays:
    costs = np.ones(chain.size)
    costs[chain.goals] = 0
    return replace(chain, costs=costs)
