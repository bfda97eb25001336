"""Arrays and hash tables that grow within the memory budget."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.machine import free_address_space
from .errors import TooLargeError
from .layout import Ints
from .table_kernels import Keys, find_all, rehash

MAX_ENTRIES = 10**9  # they are numbered in 32 bits
_SMALL = 2**20  # bytes that are not worth asking about
_LARGE = 2**25


def require_memory(size: float, budget: Budget) -> None:
    if size > _SMALL and size > budget.free_memory():
        raise TooLargeError("the memory is full")


def with_room(array: NDArray[Any], length: int, budget: Budget) -> NDArray[Any]:
    """The array, or a longer copy.

    What is not yet written takes no memory, while copying takes much time. So a large array is given all the
    room that it could ever fill, and whoever fills it must watch the memory.
    """
    if length <= len(array):
        return array
    if length > MAX_ENTRIES:
        raise TooLargeError(f"its graph has more than {MAX_ENTRIES:,} parts")
    length, each = max(length, 2 * len(array)), array.itemsize * math.prod(array.shape[1:])
    require_memory(length * each, budget)
    longer = np.empty((length, *array.shape[1:]), array.dtype)
    if longer.nbytes > _LARGE and free_address_space() == math.inf:
        with suppress(MemoryError):
            most = min(budget.free_memory() // each, MAX_ENTRIES)
            longer = np.empty((max(length, most), *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


class Table:
    """Numbers distinct keys in the order in which they come."""

    def __init__(self, width: int, budget: Budget) -> None:
        self.keys: Ints = np.empty((0, width), np.int64)
        self._slots = np.zeros(1, np.int64)
        self._count = np.zeros(1, np.int64)
        self._budget = budget
        self.keyless = 0  # entries that have a number and are never looked up
        self.key = np.zeros(width, np.int64)  # for the kernels to work in

    def __len__(self) -> int:
        return int(self._count[0])

    @property
    def arrays(self) -> Keys:
        return Keys(self.keys, self._slots, self._count)

    @property
    def room(self) -> int:
        """How many keys it can hold."""
        return min(len(self.keys), self.keyless + len(self._slots) * 2 // 3)

    def reserve(self, more: int) -> None:
        needed = len(self) + more
        self.keys = with_room(self.keys, needed, self._budget)
        if needed > self.room:
            require_memory(24 * (needed - self.keyless), self._budget)
            slots = np.zeros(3 * (needed - self.keyless), np.int64)
            rehash(self._slots, slots)
            self._slots = slots

    def numbers(self, words: Ints, add: bool = True) -> Ints:
        """Of packed rows. Without `add`, an unknown row has -1."""
        self.reserve(words.shape[1] * add)
        numbers = np.empty(words.shape[1], np.int64)
        find_all(self.arrays, np.ascontiguousarray(words), add, self.key, numbers)
        return numbers

    def forget_keys(self) -> None:
        """Frees all but their count."""
        self.keys, self._slots = self.keys[:0].copy(), np.zeros(1, np.int64)

    def words(self, first: int, last: int) -> Ints:
        return np.ascontiguousarray(self.keys[first:last].T)
