"""The policy of the exact solver: in each state, the action of least upper bound."""

from typing import Any

import numpy as np

from ..mdp.process import Flags, Floats, Process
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

    def data(self) -> dict[str, Any]:
        return {"kind": "exact", "courses": self.process.names, **self.solver.data()}

    def _optima(self, live: Flags, tried: Flags, left: int) -> Any:
        """A shortlist's optima are not those of the curriculum."""
        is_whole = self.solver.solved and self.process.size == Process(self.problem).size
        costs = self.solver.least_costs(live, tried, left) if is_whole else None
        return None if costs is None else 0 - costs

    def _advise(self, live: Flags, tried: Flags, left: int) -> Flags:
        if self.solver.solved:
            self.solver.study(live, tried, left)
        return self.choose(live, tried, left)
