"""A binary heap in two arrays, for kernels. The caller keeps its size, and sees to it that there is room."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .jit import helper

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]


@helper
def push(keys: Floats, items: Integers, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    at = size
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], items[at] = keys[parent], items[parent]
        at = parent
    keys[at], items[at] = key, item
    return size + 1


@helper
def drop_first(keys: Floats, items: Integers, size: int) -> int:
    """Removes the least entry, which is at index 0. Returns the new size."""
    size -= 1
    at, child = 0, 1
    while child < size:
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = keys[size], items[size]
    return size
