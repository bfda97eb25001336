"""Memory that runs out is a limit, whatever error it comes as."""

import errno
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError, LimitError, PlancError
from ..status import Status
from .budget import Budget
from .machine import free_address_space

# Other people's libraries and programs have no way but words to say so.
NO_MEMORY = re.compile(
    r"MemoryError|bad_alloc|([Cc]annot|Failed to) allocate memory|failed to map segment|[Oo]ut of memory"
    r"|Memory allocation still failed|can't start new thread"
)
_LAST_ADDRESSES = 16 * 2**20  # with less than this to spare, a library may fail in any way
_NUMBA_BYTES = 170 * 2**20  # to load it, and to compile a kernel
_NUMBA_ADDRESSES = 600 * 2**20  # it aborts the process if it runs out


def out_of_memory(message: str = "out of memory") -> LimitError:
    return LimitError(message, Status.MEMOUT)


def lack_of_room_for_kernels(budget: Budget, more: int = 2**23) -> str | None:
    """Ask this before importing numba, which knows no limit. `more` is what the kernels need, in bytes."""
    loaded = "numba" in sys.modules
    needed, free = more + (0 if loaded else _NUMBA_BYTES), budget.free_memory()
    if free < needed:
        return f"the engine needs {needed >> 20:,} MB more memory, and {free >> 20:,} MB is free"
    if not loaded and free_address_space() < _NUMBA_ADDRESSES:
        return "the engine needs more address space (see ulimit -v)"
    return None


def require_room_for_kernels(budget: Budget, more: int = 2**23) -> None:
    if reason := lack_of_room_for_kernels(budget, more):
        raise out_of_memory(reason)


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    if isinstance(error, InputError | LimitError):
        return False
    if not isinstance(error, PlancError) and (
        NO_MEMORY.search(str(error)) or free_address_space() < _LAST_ADDRESSES
    ):
        return True
    cause = error.__cause__ or error.__context__
    return cause is not None and is_out_of_memory(cause)


@contextmanager
def memory_as_limit() -> Iterator[None]:
    """In this block, both limits raise LimitError."""
    try:
        yield
    except Exception as error:
        if is_out_of_memory(error):
            raise out_of_memory() from None
        raise
