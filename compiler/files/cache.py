"""Where work that was dear is kept for later runs, and how."""

import os
import zlib
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_cache_path

from ..errors import InputError
from .output import replacing

_CHECKSUM_BYTES = 4


def cache_folder(domain: str) -> Path:
    return Path(os.environ.get("PLANC_CACHE_DIR") or user_cache_path("planc", appauthor=False)) / domain


class CheckedStore:
    """Files of a header, a body, and a little-endian CRC-32 of both.

    A store that fails only costs time, so it complains through `notify`, once for a file, and never raises.
    """

    def __init__(self, notify: Callable[[str], None], contents: str, remedy: str) -> None:
        self._notify, self._contents, self._remedy = notify, contents, remedy
        self.writable = True
        self.damaged: set[Path] = set()

    def read(self, path: Path, header: bytes, is_length: Callable[[int], bool]) -> memoryview | None:
        """The body, if the file is there and whole. `is_length` says how many bytes a body may have."""
        try:
            with path.open("rb") as file:
                length = os.fstat(file.fileno()).st_size - len(header) - _CHECKSUM_BYTES
                if length >= 0 and is_length(length) and file.read(len(header)) == header:
                    file.readinto(body := memoryview(bytearray(length)))
                    if file.read() == _checksum(header, body):
                        return body
            cause = f"{path} is damaged"
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            cause = f"cannot read {path} ({error.strerror})"
        if path not in self.damaged:
            self._notify(f"{cause}, so {self._remedy}")
        self.damaged.add(path)
        return None

    def write(self, path: Path, header: bytes, body: bytes | memoryview) -> None:
        if not self.writable:
            return
        try:
            with replacing(path) as scratch, scratch.open("wb") as file:
                file.writelines((header, body, _checksum(header, body)))
            self.damaged.discard(path)
        except InputError as error:
            self.writable = False
            self._notify(f"{error}; going on without saving {self._contents}")


def _checksum(header: bytes, body: bytes | memoryview) -> bytes:
    return zlib.crc32(body, zlib.crc32(header)).to_bytes(_CHECKSUM_BYTES, "little")
