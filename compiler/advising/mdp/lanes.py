"""Eight neighbouring numbers of a flat array, which a kernel holds in a vector register.

numba vectorises only long loops, and ours are short. compiled_lanes.py teaches it these functions, and to add
and multiply their results. Positions are not checked there.
"""

import numpy as np

from .process import Floats, Integers

LANES = 8


def load(array: Floats, start: int) -> Floats:
    return array[start : start + LANES].copy()


def store(array: Floats, start: int, lanes: Floats) -> None:
    array[start : start + LANES] = lanes


def lesser(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.minimum(first, second))


def any_negative(lanes: Floats) -> bool:
    return bool((lanes < 0).any())


def mark_negative(marks: Integers, start: int, lanes: Floats, mark: int) -> None:
    """`marks` holds bytes."""
    marks[start : start + LANES][lanes < 0] = mark


def padded(length: int) -> int:
    return -(-length // LANES) * LANES
