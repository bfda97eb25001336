"""The policy of the exact solver: in each state, the action of least upper bound."""

import numpy as np

from ..mdp.process import Flags, Floats
from ..policies.policy import Policy
from .solver import ExactSolver


class ExactPolicy(Policy):
    def __init__(self, solver: ExactSolver) -> None:
        super().__init__(solver.process)
        self.solver = solver

    def choose(self, live: Flags, tried: Flags, left: int) -> Flags:
        return self.choose_and_save(live, tried, left)[0]

    def choose_and_save(self, live: Flags, tried: Flags, left: int) -> tuple[Flags, Floats]:
        """Also how far the bound on each choice lies below the bound on its state."""
        process, (chosen, savings) = self.process, self.solver.best_actions(live, tried, left)
        # Where giving up is as good as anything, a free attempt may still bring a degree at the very end.
        free = live & (process.fees(tried) == 0) & process.required[:, None] & ~chosen.any(axis=0)
        return chosen | (free & (np.cumsum(free, axis=0) <= process.slots)), savings

    def _advise(self, live: Flags, tried: Flags, left: int) -> Flags:
        if self.solver.solved:
            self.solver.study(live, tried, left)
        return self.choose(live, tried, left)
