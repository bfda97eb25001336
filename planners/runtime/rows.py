"""Numbers for distinct rows of 64-bit words, by sorting, so that no kernel has to load."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


def sortable(rows: Ints) -> NDArray[Any]:
    """Each row as one item."""
    rows = np.ascontiguousarray(rows)
    return (rows if rows.shape[1] == 1 else rows.view(f"V{8 * rows.shape[1]}")).ravel()


class RowIndex:
    """`rows[n]` has the number n. `order` lists the numbers by their rows, and is found if not given."""

    def __init__(self, rows: Ints | None = None, order: NDArray[Any] | None = None) -> None:
        self.rows = np.empty((0, 1), np.int64) if rows is None else rows
        self.order = np.argsort(sortable(self.rows)) if order is None else order
        self._keys = sortable(self.rows)[self.order]

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, rows: Ints) -> Ints:
        """-1 for a row without a number."""
        if not len(self):
            return np.full(len(rows), -1)
        keys = sortable(rows)
        places = np.searchsorted(self._keys, keys).clip(max=len(self) - 1)
        return np.where(self._keys[places] == keys, self.order[places].astype(np.int64), -1)

    def numbers(self, rows: Ints) -> Ints:
        """New rows get the next numbers."""
        numbers = self.find(rows)
        if (new := numbers < 0).any():
            keys, firsts, kinds = np.unique(sortable(rows[new]), return_index=True, return_inverse=True)
            if not len(self):
                self.rows, self._keys = rows[:0], keys[:0]
            places, numbers[new] = np.searchsorted(self._keys, keys), len(self) + kinds
            self._keys = np.insert(self._keys, places, keys)
            self.order = np.insert(self.order, places, len(self) + np.arange(len(keys)))
            self.rows = np.concatenate([self.rows, rows[new][firsts]])
        return numbers
