"""How this engine's loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..runtime.jit import cached_kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """No kernel here allocates, so none needs numba's reference counts, which cost more than its work."""
    return cached_kernel(function, error_model="numpy", _nrt=False)
