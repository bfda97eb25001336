"""A policy's file: a zip archive of policy.json and .npy arrays, which `numpy.load` opens too.

Its comment is a checksum of all that comes before, so damage shows at once, and yet an array is unpacked only
when it is needed.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, shown
from ...files.output import replacing

FORMAT, VERSION = "planc policy", 1
_HEADER, _SEAL = "policy.json", 8
_MAX_HEADER_BYTES = 2**28
# What zipfile, json, numpy and our own classes raise on data that is not what they expect.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError)


def write_archive(path: str | Path, header: Mapping[str, Any], data: Mapping[str, Any]) -> None:
    arrays = {name: item for name, item in data.items() if isinstance(item, np.ndarray)}
    others = {name: item for name, item in data.items() if name not in arrays}
    with replacing(path) as scratch, scratch.open("w+b") as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.comment = b"0" * _SEAL
            with archive.open(_HEADER, "w") as member:
                member.write(
                    json.dumps({"format": FORMAT, "version": VERSION, **header, "data": others}).encode()
                )
            for name, array in arrays.items():
                # Floats hardly shrink, and would take long to unpack.
                archive.compression = (
                    zipfile.ZIP_DEFLATED if array.dtype.kind in "biu" else zipfile.ZIP_STORED
                )
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
        left, checksum = file.seek(0, io.SEEK_END) - _SEAL, file.seek(0)
        while chunk := file.read(min(left, 2**24)):
            left, checksum = left - len(chunk), zlib.crc32(chunk, checksum)
        file.seek(-_SEAL, io.SEEK_END)
        file.write(b"%08x" % checksum)


class Archive(Mapping[str, Any]):
    """A file's `header`, and as a mapping the policy's data."""

    def __init__(self, path: str | Path) -> None:
        self.path = str(path)
        try:
            if Path(path).exists() and not Path(path).is_file():
                raise InputError("expected a policy's file, found a folder or a device", self.path)
            with Path(path).open("rb") as file:
                if file.read(2) != b"PK":
                    table = ": a CSV table is only for reading" * (Path(path).suffix.lower() == ".csv")
                    raise InputError(
                        f"expected a policy that planc saved, found another file{table}", self.path
                    )
            self._bytes = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror or error}", self.path) from None
        with self.as_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(self._bytes))
            if _HEADER not in self._zip.namelist():
                raise InputError("expected a policy that planc saved, found another archive", self.path)
            if self._zip.getinfo(_HEADER).file_size > _MAX_HEADER_BYTES:
                raise ValueError
            self.header = json.loads(self._zip.read(_HEADER))
            if self.header["version"] != VERSION:
                found = f"found version {shown(self.header['version'])}: upgrade planc"
                raise InputError(f"expected a policy of version {VERSION}, {found}", self.path)
            if self._bytes[-_SEAL:] != b"%08x" % zlib.crc32(memoryview(self._bytes)[:-_SEAL]):
                raise ValueError
            self._values = dict(self.header["data"])
        self._arrays = {name[:-4] for name in self._zip.namelist() if name.endswith(".npy")}

    def __getitem__(self, name: str) -> Any:
        if name in self._arrays and name not in self._values:
            with self.as_damage(), self._zip.open(f"{name}.npy") as member:
                self._values[name] = np.lib.format.read_array(member, allow_pickle=False)
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._arrays or name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(sorted({*self._values, *self._arrays}))

    def __len__(self) -> int:
        return len({*self._values, *self._arrays})

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    @contextmanager
    def as_damage(self) -> Iterator[None]:
        try:
            yield
        except (*_DAMAGE, AttributeError, ArithmeticError) as error:
            if isinstance(error, InputError) and error.source == self.path:
                raise
            raise InputError(
                "expected a whole policy, found a damaged file: save it again", self.path
            ) from None
