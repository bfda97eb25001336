"""Fees that do not depend on whether a course was tried, and bound the true fees from one side.

They leave the live set as the whole state. docs/methods/advising-proofs.md has the argument.
"""

from dataclasses import dataclass

import numpy as np

from ..mdp.process import Flags, Floats, Process

_OFTEN = 1.5  # attempts: more is then lost on a course's retakes than on the chance that it is skipped


@dataclass(frozen=True)
class FlatFees:
    """The true cost is bounded by the flat cost, less `on_pass` for each live course and `credit` for each
    untried one."""

    attempt: Floats
    on_pass: Floats
    credit: Floats


def capped_fees(process: Process) -> tuple[Floats, Floats]:
    """First and retake fees. One above the cost of doing nothing is never paid, and would cost digits."""
    cap = 2 * process.idle_cost
    return np.minimum(process.first_fee, cap), np.minimum(process.retake_fee, cap)


def bounding_fees(process: Process, planned: Flags, few: bool = False) -> list[FlatFees]:
    """Three that bound from below, or one if `few`, and then one from above. A single one is exact."""
    first, retake = capped_fees(process)
    rise, none = retake - first, np.zeros(process.size)
    cheapest = FlatFees(np.minimum(first, retake), none, none)
    if not rise.any():
        return [cheapest]

    def mixed(settled_on_pass: Flags, expected: Flags) -> FlatFees:
        credit = rise * (settled_on_pass | expected)
        return FlatFees(first + credit, -rise * settled_on_pass, credit)

    often_retaken = planned & (process.planned_attempts(planned, 2) >= _OFTEN)
    # The search screens actions by the first table alone, so that must be the tightest.
    tightest, upper = mixed(rise < 0, process.required | often_retaken), mixed(rise > 0, planned)
    return [tightest, upper] if few else [tightest, cheapest, mixed(rise < 0, planned), upper]


def late_fees(process: Process, tightest: FlatFees) -> FlatFees:
    """Bounds from below near the horizon, where a student who gives up would keep all of `tightest`'s credit.

    With no credit at all, free first attempts would make every retake free. So half a retake's fee is due.
    """
    first, retake = capped_fees(process)
    credit = np.clip(retake / 2 - first, 0, np.maximum(0, tightest.credit))
    return FlatFees(np.minimum(first, retake) + credit, np.zeros(process.size), credit)
