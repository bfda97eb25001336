"""The loop that every method shares: back up, test the bounds, take the method's next step."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Arrays, Floats, Indices
from .bounds import Backup, Enclosure
from .extrapolation import extrapolate
from .linear import LinearSystem, is_narrow
from .stopping import Stopping

if TYPE_CHECKING:
    from .gauss_seidel import GaussSeidel

LARGE = 5000  # states from which compiled sweeps repay loading numba
BLOCKS, BLOCK_SWEEPS = 5, 4
UNSETTLED, UNSETTLED_BLOCKS = 0.002, 3  # while a larger share of states switch, fewer blocks pay
SHORT_WINDOW = 60  # sweeps that a digit may take, where a quicker method is at hand
PATIENCE = 10  # exact evaluations between two rounds of sweeps

Steps = Iterator[int]  # each step yields the number of sweeps that it took


class Iteration:
    """Subclasses give the bounds and the order of steps for one kind of problem."""

    def __init__(self, model: Arrays, stopping: Stopping, values: Floats, policy: Indices) -> None:
        self.model, self.stopping = model, stopping
        self.iterations = 0
        self.skip_krylov = False
        self.followed = policy
        self.back_up(values, policy)

    def run(self, method: str) -> Enclosure:
        """Leaves the policy in `backup`. Raises rather than return short of the tolerance."""
        schedules = {"auto": self.mixed_steps, "value": self.value_steps, "policy": self.policy_steps}
        for _ in schedules[method]():
            self.iterations += 1
            enclosure = self.enclosure()
            if enclosure.error <= self.stopping.aim(self.model.scale(enclosure.values)):
                return enclosure
            self.stopping.check_limits(self.iterations, enclosure.error)
        enclosure = self.final_enclosure()
        self.stopping.check_final(enclosure.error, self.model.scale(enclosure.values))
        return enclosure

    def enclosure(self) -> Enclosure:
        raise NotImplementedError

    def final_enclosure(self) -> Enclosure:
        """For when the steps have run out, because only rounding is left."""
        return self.enclosure()

    def mixed_steps(self) -> Steps:
        raise NotImplementedError

    def sweeping_distances(self) -> Floats:
        raise NotImplementedError

    def distance_left(self) -> float:
        """A figure that falls to zero with the error."""
        return self.backup.residual

    def back_up(self, values: Floats, policy: Indices) -> None:
        of_rows = self.model.lookahead(values)
        least, rounding = self.model.least(of_rows), self.model.rounding(values)
        self.backup = Backup(
            values, of_rows, least, self.model.improved(policy, of_rows, least, rounding), rounding
        )

    @property
    def settled(self) -> bool:
        return self.distance_left() <= 2 * self.backup.rounding

    def value_steps(self) -> Steps:
        while not self.settled:
            self.back_up(self.backup.chosen, self.backup.policy)
            yield 1

    def follow_policy(self) -> int:
        """A step of modified policy iteration: sweeps of the policy alone, until they stop mattering."""
        policy = self.backup.policy
        matrix = self.model.transitions[policy]
        matrix.data *= self.model.discount
        costs, iterates = self.model.costs[policy], [self.backup.chosen]
        # The more states have just switched, the sooner this policy will be replaced too.
        switched = np.count_nonzero(policy != self.followed) / len(policy)
        needed = (1 - self.model.discount) * self.stopping.aim(self.model.scale(iterates[0]))
        enough = max(self.distance_left() * switched / 2, needed)
        # With goals, the level of the values steers the policy, and only a full step extrapolates it.
        early_end = UNSETTLED_BLOCKS if switched > UNSETTLED and not len(self.model.goals) else None
        self.followed = policy
        for block in range(1, BLOCKS + 1):
            values = iterates[-1]
            for _ in range(BLOCK_SWEEPS):
                values = matrix @ values
                values += costs
            if block == early_end or np.ptp(values - iterates[-1]) <= enough:
                break
            iterates.append(values)
        else:
            values = extrapolate(iterates)
        self.back_up(values, policy)
        return len(iterates) * BLOCK_SWEEPS

    def policy_steps(self) -> Steps:
        """Howard's policy iteration. In exact arithmetic only the last policy comes twice."""
        seen = set()
        while (key := hash(self.next_policy().tobytes())) not in seen:
            seen.add(key)
            self.evaluate_policy()
            yield 1

    def next_policy(self) -> Indices:
        return self.backup.policy

    def evaluate_policy(self) -> None:
        policy = self.backup.policy
        system = LinearSystem(self.model.following(policy), self.stopping.budget, self.skip_krylov)
        self.adopt(system, system.solve(system.chain.costs, self.backup.values), policy)
        self.skip_krylov = system.skip_krylov

    def adopt(self, system: LinearSystem, values: Floats, policy: Indices) -> None:
        """Goes on from the exact values of a policy."""
        self.back_up(values, policy)

    @cached_property
    def suits_sweeps(self) -> bool:
        return self.model.size >= LARGE and not is_narrow(self.model)

    @cached_property
    def sweeper(self) -> "GaussSeidel":
        from .gauss_seidel import GaussSeidel

        return GaussSeidel(self.model, self.sweeping_distances())

    def sweep(self) -> int:
        self.back_up(*self.sweeper.improve(self.backup.values, self.backup.policy))
        return self.sweeper.SWEEPS

    def sweeps_then_policy_steps(self) -> Steps:
        if self.suits_sweeps:
            # News of the goal may have to cross the whole model before the residual starts to fall.
            yield from self.while_quick(self.sweep, self.sweeper.depth + self.sweeper.SWEEPS)
        for evaluations, sweeps in enumerate(self.policy_steps()):
            yield sweeps
            # On a long chain, policy iteration alone can mend as little as one state each time.
            if self.model.size >= LARGE and evaluations % PATIENCE == PATIENCE - 1 and not self.settled:
                yield self.sweep()

    def while_quick(self, step: Callable[[], int], window: int) -> Steps:
        """Repeats a step for as long as each window of sweeps gains a decimal digit."""
        before, used = self.distance_left(), 0
        while not self.settled:
            sweeps = step()
            yield sweeps
            used += sweeps
            if self.distance_left() < before / 10:
                before, used = self.distance_left(), 0
            elif used >= window:
                return
