"""When an iteration has converged, and what it says when it cannot."""

from dataclasses import dataclass

from ..errors import LimitError
from ..runtime.budget import Budget

# Without a tolerance from the user, as shares of the largest value:
AIM = 1e-10
LEAST_ACCEPTED = 1e-4  # where rounding puts the aim out of reach


class PrecisionError(LimitError):
    """Double precision cannot prove the tolerance, usually because episodes are astronomically long."""


@dataclass(frozen=True)
class Stopping:
    tolerance: float | None
    max_iterations: int
    budget: Budget

    def aim(self, scale: float) -> float:
        return AIM * scale if self.tolerance is None else self.tolerance

    def check_final(self, error: float, scale: float) -> None:
        """For an error that more work cannot shrink."""
        needed = LEAST_ACCEPTED * scale if self.tolerance is None else self.tolerance
        if not error <= needed:
            raise PrecisionError(
                f"rounding leaves an error bound of {error:.3g}, above the {needed:.3g} needed"
            )

    def check_limits(self, iterations: int, error: float) -> None:
        if self.budget.expired() or iterations >= self.max_iterations:
            limit = "the time limit" if self.budget.expired() else "max_iterations"
            raise LimitError(
                f"{limit} came after {iterations:,} iterations, at an error bound of {error:.3g}"
            )
