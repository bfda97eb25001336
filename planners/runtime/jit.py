"""numba kernels, cached on disk wherever that is possible. Importing this loads numba."""

import pickle
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps

from .budget import usable_threads

_Function = TypeVar("_Function", bound=Callable[..., Any])
_PARALLEL_TURN = threading.RLock()


def cached_kernel(function: _Function, **options: Any) -> _Function:
    """`numba.njit`, with a cache that can be damaged, full or read-only without harm.

    With `parallel=True`, callers from several threads take turns. Such a kernel must not add up floats across
    a `prange`, since the sum would depend on the number of cores: let each round write its own cell.
    """
    kernel = numba.njit(function, **options)
    if isinstance(kernel, CPUDispatcher):  # it is not under NUMBA_DISABLE_JIT
        with suppress(RuntimeError, OSError):  # no folder for the cache can be written
            kernel._cache = _HarmlessCache(function)
        if options.get("parallel"):
            kernel.__class__ = _ParallelKernel
    return cast(_Function, kernel)


class _ParallelKernel(CPUDispatcher):
    """numba's own pool of threads aborts the process if two callers use it at once."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        with _PARALLEL_TURN:
            if numba.get_num_threads() > (threads := usable_threads()):
                numba.set_num_threads(threads)
            return super().__call__(*arguments, **keywords)


class _HarmlessCache(FunctionCache):
    """What cannot be loaded is compiled again, and what cannot be saved is not saved."""

    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFile(self._cache_file, self._impl.locator.get_source_stamp())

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


class _SealedFile:
    """Stores machine code with a checksum, and with what it was compiled from.

    Damaged code crashes the process. And numba writes its index first, so after a full disk, or a race of two
    processes, the index can point to the code of an older source or of another signature.
    """

    def __init__(self, file: Any, source_stamp: Any) -> None:
        self._file, self._source = file, (numba.__version__, source_stamp)

    def flush(self) -> None:
        self._file.flush()

    def save(self, key: Any, code: Any) -> None:
        content = dumps((self._source, key, code))
        self._file.save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        match self._file.load(key):
            case (int(checksum), bytes(content)) if checksum == zlib.crc32(content):
                source, saved_key, code = pickle.loads(content)
                if (source, saved_key) == (self._source, key):
                    return code
        return None
