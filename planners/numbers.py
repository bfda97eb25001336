"""Checks of the numbers that users hand over. numpy's count as numbers, and True and False do not."""

import math
from numbers import Integral, Real

from .errors import InputError, shown


def real_number(value: object, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real) or not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"expected {what} from {low:g} to {high:g}, found {shown(value)}")
    return float(value)


def whole_number(value: object, what: str, low: int, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f"of {low} or more" if high == math.inf else f"from {low:,} to {high:,}"
        whole = "" if isinstance(value, Integral) else " (a whole number)"
        raise InputError(f"expected {what} {span}{whole}, found {shown(value)}")
    return int(value)
