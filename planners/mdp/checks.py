"""Checks of a model's chances, and of the budget; and warnings about a model."""

import inspect
import math
import warnings
from dataclasses import dataclass

from ..errors import InputError, InputWarning, shown
from ..runtime.budget import Budget

MAX_PAYOFF = 1e100  # far from overflow, however many steps add it up
SUM_TOLERANCE = 1e-6  # admits probabilities in single precision; rows are then rescaled


@dataclass(frozen=True)
class Reading:
    """How the numbers of a model are taken."""

    objective: str
    rescale: bool

    def __post_init__(self) -> None:
        if self.rescale not in (True, False):
            raise InputError(f"expected rescale to be True or False, found {shown(self.rescale)}")

    @property
    def forbidding(self) -> float:
        """The payoff that forbids an action."""
        return math.inf if self.objective == "cost" else -math.inf

    @property
    def greatest_chance(self) -> float:
        return MAX_PAYOFF if self.rescale else 1 + SUM_TOLERANCE

    def check_row(self, total: float) -> None:
        if total == 0:
            check_sum(total, f": a {self.objective} of {self.forbidding} marks an action that is not allowed")
        elif not 0 < total < math.inf:
            check_sum(total)
        elif not self.rescale:
            check_sum(total, ": rescale=True divides them by their sum")

    def all_forbidden(self) -> str:
        return f"expected an action that is allowed, found a {self.objective} of {self.forbidding} for each"


def check_sum(total: float, advice: str = "") -> None:
    if not abs(total - 1) <= SUM_TOLERANCE:
        raise InputError(f"expected probabilities that sum to 1, found the sum {total:.9g}{advice}")


def check_memory(budget: Budget, needed: int, what: str) -> None:
    if (budget.memory is not None or needed > 2**28) and needed > budget.free_memory():
        raise MemoryError(f"{what} needs {needed >> 20:,} MB more than is in use, which is not free")


def warn(message: str) -> None:
    """Points at the line that called into this package, past the decorators of `solve` and `evaluate`."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).startswith((f"{__package__}.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
