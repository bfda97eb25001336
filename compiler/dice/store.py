"""Value tables on disk: a folder for each game, and in it a file for each layer.

A file is the header (magic, format version, layer, the game's SHA-256), the values as little-endian float32,
and a CRC-32 of both.
"""

import hashlib
import json
import struct
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from ..files.cache import CheckedStore, cache_folder
from .scoring import Floats
from .space import Space

FORMAT_VERSION = 1  # also stands for the rules of scoring and the order of states

_MAGIC = b"plancdie"
_HEADER = struct.Struct("<8sII32s")
_VALUE = np.dtype("<f4")


class Store(CheckedStore):
    def __init__(self, space: Space, notify: Callable[[str], None]) -> None:
        super().__init__(notify, "the table", "it is computed again")
        content = [asdict(replace(space.game, name="")), asdict(space.reductions)]
        self._key = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).digest()
        self._sizes = space.layer_sizes
        self.folder = cache_folder("dice") / f"v{FORMAT_VERSION}-{self._key.hex()[:24]}"

    def load(self, layer: int) -> Floats | None:
        length = self._sizes[layer] * _VALUE.itemsize
        body = self.read(self._path(layer), self._header(layer), lambda found: found == length)
        return None if body is None else np.frombuffer(body, _VALUE).astype(np.float32, copy=False)

    def save(self, layer: int, values: Floats) -> None:
        self.write(self._path(layer), self._header(layer), values.astype(_VALUE, copy=False).data)

    def _path(self, layer: int) -> Path:
        return self.folder / f"layer-{layer:02}.bin"

    def _header(self, layer: int) -> bytes:
        return _HEADER.pack(_MAGIC, FORMAT_VERSION, layer, self._key)
