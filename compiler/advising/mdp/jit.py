"""The options that this package's kernels are compiled with. Importing this loads numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from ...planners.runtime.jit import cached_kernel
from . import compiled_lanes  # noqa: F401

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Kernels allocate nothing, so they do without reference counts, which are dear in small helpers.
_OPTIONS = {
    "error_model": "numpy",
    "fastmath": {"contract", "nnan", "nsz", "reassoc"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: _Function) -> _Function:
    return cached_kernel(function, **_OPTIONS)


def threaded_kernel(function: _Function) -> _Function:
    """Releases the GIL, so calls that run at once must not share their scratch."""
    return cached_kernel(function, nogil=True, **_OPTIONS)


def inlined(function: _Function) -> _Function:
    """For a helper that only kernels call."""
    return cast(_Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def inline_in_kernels(function: Callable[..., Any]) -> None:
    """Lets kernels call a plain function, which stays callable without numba."""
    register_jitable(forceinline=True, **_OPTIONS)(function)
