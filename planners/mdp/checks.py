"""Checks of the numbers that users hand to the engine."""

import math
from numbers import Integral, Real

from ..budget import Budget
from ..errors import InputError, LimitError, shown

MAX_PAYOFF = 1e100  # far from overflow, however many steps add it up
SUM_TOLERANCE = 1e-6  # admits probabilities in single precision; rows are then rescaled


def real_number(value: object, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real) or not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"expected {what} from {low:g} to {high:g}, found {shown(value)}")
    return float(value)


def whole_number(value: object, what: str, low: int, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f"of {low} or more" if high == math.inf else f"from {low} to {high:,}"
        raise InputError(f"expected {what} {span}, found {shown(value)}")
    return int(value)


def check_sum(total: float) -> None:
    if not abs(total - 1) <= SUM_TOLERANCE:
        raise InputError(f"expected probabilities that sum to 1, found the sum {total:.9g}")


def check_time(budget: Budget) -> None:
    if budget.expired():
        raise LimitError("the time limit ended the work on the MDP")


def check_memory(budget: Budget, needed: int, what: str) -> None:
    if (budget.memory is not None or needed > 2**28) and needed > budget.free_memory():
        raise MemoryError(f"{what} needs {needed >> 20:,} MB more than is in use, which is not free")
