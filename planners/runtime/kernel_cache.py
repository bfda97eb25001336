"""Machine code on disk. The cache may be damaged, full or read-only without harm, and is never stale."""

import enum
import hashlib
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

# No kernel names the code that turns its lanes into instructions, so that counts as part of every kernel.
_SET_UP = zlib.crc32(Path(__file__).with_name("compiled_lanes.py").read_bytes())
_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names} - {"__main__"}


class KernelCache(FunctionCache):
    """What cannot be loaded is compiled again, and what cannot be saved is not saved."""

    _cache_file: Any

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._cache_file = _SealedFile(self._cache_file, lambda: _fingerprint(kernel))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()  # saving reads the index too, so a damaged one would stay for good
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def awaits_compiling(kernel: Any) -> bool:
    """Whether it has a cache, and nothing in it."""
    with suppress(Exception):
        return not kernel._cache._cache_file._file._load_index()
    return False


class _SealedFile:
    """Stores machine code with a checksum, and with what it was compiled from.

    Damaged code crashes the process. And numba writes its index first, so after a full disk, or a race of two
    processes, the index can point to the code of an older source or of another signature.
    """

    def __init__(self, file: Any, source: Callable[[], bytes]) -> None:
        self._file, self._source, self.flush = file, source, file.flush

    def save(self, key: Any, code: Any) -> None:
        content = dumps((self._source(), key, code))
        self._file.save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        match self._file.load(key):
            case (int(checksum), bytes(content)) if checksum == zlib.crc32(content):
                source, saved_key, code = pickle.loads(content)
                if (source, saved_key) == (self._source(), key):
                    return code
        return None


def _fingerprint(kernel: Any) -> bytes:
    """Of all the code, constants and options that a kernel reaches. numba looks only at its own file."""
    return hashlib.sha256(repr((numba.__version__, _SET_UP, *_parts(kernel, (), set()))).encode()).digest()


def _parts(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[Any]:
    """`names` are those that the calling code spells, and so the only ones that it can take from a module."""
    inner: list[Any] = []
    if isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.partition(".")[0] not in _LIBRARIES and (value, names) not in seen:
            seen.add((value, names))
            inner = [vars(value)[name] for name in names if name in vars(value)]
    elif isinstance(value, FunctionType):
        yield value.__qualname__
        if str(value.__module__).partition(".")[0] not in _LIBRARIES and value not in seen:
            seen.add(value)
            names = tuple(_names(value.__code__))
            inner = [
                value.__code__,
                value.__defaults__,
                *(cell.cell_contents for cell in value.__closure__ or ()),
            ]
            inner += [value.__globals__[name] for name in names if name in value.__globals__]
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        inner = list(value.co_consts)
    elif hasattr(value, "py_func"):
        inner = [value.py_func, sorted(value.targetoptions.items())]
    elif hasattr(value, "_defn"):  # an intrinsic
        inner = [value._defn]
    elif isinstance(value, tuple | list | set | frozenset):
        yield len(value), getattr(value, "_fields", None)
        inner = list(value) if isinstance(value, tuple | list) else sorted(value, key=repr)
    elif isinstance(value, enum.EnumMeta):
        yield repr(value.__members__)
    elif isinstance(value, type):
        yield value.__qualname__, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    elif hasattr(value, "tobytes"):
        yield value.dtype, value.shape, value.tobytes()
    else:
        yield repr(value).partition(" at 0x")[0]
    for part in inner:
        yield from _parts(part, names, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
