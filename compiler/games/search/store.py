"""Bounds that were dear to prove, on disk: a file for each board. Importing this loads numba.

A file is the header (magic, format version, width, height, run length), rows of the type `kernel.ROW`, and a
CRC-32 of both, all little-endian. A row is a position's key, in 64 bits, and a byte each for a lower and an
upper bound on its score and for the binary digits in the count of positions that its proof took.

A set of cells is a number with height + 1 bits for each column, from the bottom left. A key is the sum of
two: the stones of the side to move, and all stones. With fewer than 12 stones, a position and its mirror
image share the smaller of their keys.
"""

import struct
from collections.abc import Callable

import numpy as np

from ...files.cache import CheckedStore, cache_folder
from .board import Board
from .kernel import ROW
from .table import Rows

FORMAT_VERSION = 1  # also stands for the meaning of keys and scores
MAX_ROWS = 2**17

_MAGIC = b"plancfou"
_HEADER = struct.Struct("<8sIIII")


class Store(CheckedStore):
    def __init__(self, board: Board, notify: Callable[[str], None]) -> None:
        super().__init__(notify, "positions", "its positions are searched again")
        name = f"connect-{board.run}-{board.width}x{board.height}-v{FORMAT_VERSION}.bin"
        self.path = cache_folder("games") / name
        self._header = _HEADER.pack(_MAGIC, FORMAT_VERSION, board.width, board.height, board.run)

    def load(self) -> Rows:
        lengths = range(0, MAX_ROWS * ROW.itemsize + 1, ROW.itemsize)
        body = self.read(self.path, self._header, lambda found: found in lengths)
        return np.frombuffer(body, ROW) if body else np.empty(0, ROW)

    def add(self, rows: Rows) -> None:
        """Reads the file again first, since another process may have added to it."""
        if self.writable:
            self.write(self.path, self._header, _merged(np.concatenate([self.load(), rows])).tobytes())


def _merged(rows: Rows) -> Rows:
    """One row for each position, with all that is known of it. The dearest are kept."""
    rows = rows[np.argsort(rows["key"])]
    _, starts = np.unique(rows["key"], return_index=True)
    merged = rows[starts]
    for field, tightest in (("lower", np.maximum), ("upper", np.minimum), ("work", np.maximum)):
        merged[field] = tightest.reduceat(rows[field], starts)
    return merged[np.argsort(merged["work"], kind="stable")[-MAX_ROWS:]]
