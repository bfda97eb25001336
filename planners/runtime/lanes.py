"""Neighbouring numbers of a contiguous array, which a kernel holds in vector registers.

numba vectorises only long loops, and ours are short. These definitions serve kernels that run as plain
Python. compiled_lanes.py teaches them to numba, with `+`, `-` and `*`. There a count must be a constant,
positions are not checked, and a single number stands for itself in every lane.
"""

from typing import Any

import numpy as np

Lanes = Any
Array = Any
LANES = 8


def load(array: Array, start: Any, count: int = LANES) -> Lanes:
    return array.ravel()[start : start + count].copy()


def store(array: Array, start: Any, lanes: Lanes) -> None:
    array.ravel()[start : start + len(lanes)] = lanes


def spread(number: float, count: int) -> Lanes:
    return np.full(count, number, np.float32)


def add_product(total: Lanes, weight: Lanes, lanes: Lanes) -> Lanes:
    return total + weight * lanes


def lesser(new: Lanes, old: Lanes) -> Lanes:
    """Passes over a NaN in `new`, as `greater` does."""
    return np.where(new < old, new, old)


def greater(new: Lanes, old: Lanes) -> Lanes:
    return np.where(new > old, new, old)


def larger(first: Lanes, second: Lanes) -> Lanes:
    """For numbers of 0 or more, which sort like their bits. That leaves the float units free for the sums."""
    return np.maximum(first, second)


def any_negative(lanes: Lanes) -> bool:
    return bool((lanes < 0).any())


def mark_negative(marks: Array, start: Any, lanes: Lanes, mark: int) -> None:
    marks[start : start + len(lanes)][lanes < 0] = mark


def prefetch(address: Any) -> None:
    """Asks for memory that will soon be read, without waiting for it."""


def padded(length: int) -> int:
    return -(-length // LANES) * LANES
