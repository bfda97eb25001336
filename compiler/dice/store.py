"""Value tables on disk: a folder for each game, and in it a file for each layer.

A file is the header (magic, format version, layer, the game's SHA-256), the values as little-endian float32,
and a CRC-32 of both.
"""

import hashlib
import json
import struct
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files.cache import cache_folder
from ..files.output import replacing
from .scoring import Floats
from .space import Space

FORMAT_VERSION = 1  # also stands for the rules of scoring and the order of states

_MAGIC = b"plancdie"
_HEADER = struct.Struct("<8sII32s")
_CHECKSUM = struct.Struct("<I")


class Store:
    """A store that fails only costs time, so it complains through `notify` and never raises."""

    def __init__(self, space: Space, notify: Callable[[str], None]) -> None:
        content = [asdict(replace(space.game, name="")), asdict(space.reductions)]
        self._key = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).digest()
        self._sizes, self._notify, self._writable = space.layer_sizes, notify, True
        self.folder = cache_folder("dice") / f"v{FORMAT_VERSION}-{self._key.hex()[:24]}"

    def load(self, layer: int) -> Floats | None:
        values, expected = np.empty(self._sizes[layer], dtype="<f4"), self._header(layer)
        try:
            with self._path(layer).open("rb") as file:
                header = file.read(len(expected))
                file.readinto(values.data)
                rest = file.read(_CHECKSUM.size + 1)  # so that a wrong length shows too
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            self._notify(f"cannot read {self._path(layer)} ({error.strerror}), so it is computed again")
            return None
        if header != expected or rest != _checksum(header, values):
            self._notify(f"{self._path(layer)} is damaged, so it is computed again")
            return None
        return values.astype(np.float32, copy=False)

    def save(self, layer: int, values: Floats) -> None:
        if not self._writable:
            return
        header, values = self._header(layer), values.astype("<f4", copy=False)
        try:
            with replacing(self._path(layer)) as scratch, scratch.open("wb") as file:
                file.writelines((header, values.data, _checksum(header, values)))
        except InputError as error:
            self._writable = False
            self._notify(f"{error}; going on without saving the table")

    def _path(self, layer: int) -> Path:
        return self.folder / f"layer-{layer:02}.bin"

    def _header(self, layer: int) -> bytes:
        return _HEADER.pack(_MAGIC, FORMAT_VERSION, layer, self._key)


def _checksum(header: bytes, values: Floats) -> bytes:
    return _CHECKSUM.pack(zlib.crc32(values.data, zlib.crc32(header)))
