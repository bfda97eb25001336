"""Bounds that were dear to prove, on disk: a file for each board. Importing this loads numba.

A file is the header (magic, format version, width, height, run length), rows of the type `kernel.ROW`, and a
CRC-32 of both.
"""

import struct
import zlib
from collections.abc import Callable

import numpy as np

from ...errors import InputError
from ...files.cache import cache_folder
from ...files.output import write_file
from .board import Board
from .kernel import ROW
from .table import Rows

FORMAT_VERSION = 1  # also stands for the meaning of keys and scores
MAX_ROWS = 2**17

_MAGIC = b"plancfou"
_HEADER = struct.Struct("<8sIIII")
_CHECKSUM = struct.Struct("<I")
_MAX_BYTES = _HEADER.size + MAX_ROWS * ROW.itemsize + _CHECKSUM.size


class Store:
    """A store that fails only costs time, so it complains through `notify`, once, and never raises."""

    def __init__(self, board: Board, notify: Callable[[str], None]) -> None:
        name = f"connect-{board.run}-{board.width}x{board.height}-v{FORMAT_VERSION}.bin"
        self.path = cache_folder("games") / name
        self._header = _HEADER.pack(_MAGIC, FORMAT_VERSION, board.width, board.height, board.run)
        self._notify, self._writable = notify, True
        self.damaged = False

    def load(self) -> Rows:
        try:
            with self.path.open("rb") as file:
                content = file.read(_MAX_BYTES + 1)
        except (FileNotFoundError, NotADirectoryError):
            return np.empty(0, ROW)
        except OSError as error:
            return self._do_without(f"cannot read {self.path} ({error.strerror})")
        body = content[_HEADER.size : -_CHECKSUM.size]
        if len(body) % ROW.itemsize or content != self._sealed(body):
            return self._do_without(f"{self.path} is damaged")
        return np.frombuffer(body, ROW).copy()

    def add(self, rows: Rows) -> None:
        """Reads the file again first, since another process may have added to it."""
        if not self._writable:
            return
        try:
            write_file(self.path, self._sealed(_merged(np.concatenate([self.load(), rows])).tobytes()))
            self.damaged = False
        except InputError as error:
            self._writable = False
            self._notify(f"{error}; going on without saving positions")

    def _sealed(self, body: bytes) -> bytes:
        return self._header + body + _CHECKSUM.pack(zlib.crc32(self._header + body))

    def _do_without(self, cause: str) -> Rows:
        if not self.damaged:
            self._notify(f"{cause}, so its positions are searched again")
        self.damaged = True
        return np.empty(0, ROW)


def _merged(rows: Rows) -> Rows:
    """One row for each position, with all that is known of it. The dearest are kept."""
    rows = rows[np.argsort(rows["key"])]
    _, starts = np.unique(rows["key"], return_index=True)
    merged = rows[starts]
    for field, tightest in (("lower", np.maximum), ("upper", np.minimum), ("work", np.maximum)):
        merged[field] = tightest.reduceat(rows[field], starts)
    return merged[np.argsort(merged["work"], kind="stable")[-MAX_ROWS:]]
