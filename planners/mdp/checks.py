"""Checks of a model's chances, and of the budget."""

from ..budget import Budget
from ..errors import InputError, LimitError

MAX_PAYOFF = 1e100  # far from overflow, however many steps add it up
SUM_TOLERANCE = 1e-6  # admits probabilities in single precision; rows are then rescaled


def check_sum(total: float) -> None:
    if not abs(total - 1) <= SUM_TOLERANCE:
        raise InputError(f"expected probabilities that sum to 1, found the sum {total:.9g}")


def check_time(budget: Budget) -> None:
    if budget.expired():
        raise LimitError("the time limit ended the work on the MDP")


def check_memory(budget: Budget, needed: int, what: str) -> None:
    if (budget.memory is not None or needed > 2**28) and needed > budget.free_memory():
        raise MemoryError(f"{what} needs {needed >> 20:,} MB more than is in use, which is not free")
