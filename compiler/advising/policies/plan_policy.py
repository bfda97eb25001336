"""The policy of a classical plan: its courses in prerequisite order, the longest chain first."""

from typing import Any

import numpy as np

from ..mdp.process import Flags, Floats, Integers, Process
from .policy import Policy

LEAST_CHANCE = 1e-9  # keeps expected attempts finite


class PlanPolicy(Policy):
    """`process` holds the planned courses only. With `fills`, free slots go to courses that are not ready."""

    def __init__(self, process: Process, fills: bool) -> None:
        super().__init__(process)
        self._fills = fills
        attempts = 1 / np.maximum(process.best, LEAST_CHANCE)
        _, chain = process.chains(attempts)
        self._order = np.argsort(-chain, kind="stable")
        self._chain = chain[self._order]
        fees = process.first_fee + (attempts - 1) * process.retake_fee
        self._totals = np.array([attempts, attempts * (attempts - 1), fees], dtype=np.float32)
        self._surcharge = (process.retake_fee - process.first_fee).astype(np.float32)

    def data(self) -> dict[str, Any]:
        return {"kind": "plan", "courses": self.process.names, "fills": self._fills}

    def choose(self, live: Flags, tried: Flags, left: int) -> Flags:
        process, order = self.process, self._order
        missing = process.needs @ live
        ready = (live & (missing == 0))[order]
        rank = np.cumsum(ready, axis=0, dtype=np.int32)
        chosen = np.empty_like(live)
        chosen[order] = ready & (rank <= process.slots)
        # Not by BLAS, whose rounding may depend on its number of threads.
        attempts, variance, fees = np.einsum("tc,cs->ts", self._totals, live.astype(np.float32))
        fees = fees + np.einsum("c,cs->s", self._surcharge, (live & tried).astype(np.float32))
        chosen &= is_worth_going_on(
            process, left, attempts, variance, fees, self._chain[ready.argmax(axis=0)]
        )
        if self._fills:
            self._fill(chosen, live, missing, np.flatnonzero(chosen.any(axis=0) & (rank[-1] < process.slots)))
        return chosen

    def _fill(self, chosen: Flags, live: Flags, missing: Floats, columns: Integers) -> None:
        process = self.process
        chances = process.best[:, None] - process.step[:, None] * missing[:, columns]
        chances[chosen[:, columns] | ~live[:, columns]] = 0
        free = process.slots - chosen[:, columns].sum(axis=0)
        rank = np.argsort(np.argsort(-chances, axis=0, kind="stable"), axis=0)
        chosen[:, columns] |= (rank < free) & (chances > LEAST_CHANCE)


def is_worth_going_on(
    process: Process, left: int, attempts: Floats, variance: Floats, fees: Floats, chain: Floats
) -> Flags:
    """Compares the fees to come with the penalty saved, for a logistic time to graduation."""
    semesters = np.maximum(attempts / process.slots, chain)
    scale = 0.55 * np.sqrt(variance) * semesters / attempts + LEAST_CHANCE
    saved = process.penalty * scale * np.logaddexp(0, (left - semesters) / scale)
    return np.asarray(fees <= saved * (left > 1))
