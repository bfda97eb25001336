"""Keeps the linear algebra under numpy and scipy (BLAS) to one thread.

With more, it splits a long sum by the number of cores, which changes the last digits, and it reserves memory
for every core of the machine. planc's products are too thin to gain from the threads.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_TURN, _LIMITS = threading.Lock(), ExitStack()
_users = 0


def start_with_one_blas_thread() -> None:
    """For a process of planc's own, before it loads numpy."""
    os.environ.update(dict.fromkeys(_VARIABLES, "1"))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """For a process that is somebody else's: its setting comes back when the last such block ends.

    It covers scipy's own copy of BLAS only if `scipy.linalg` is loaded by then.
    """
    global _users
    if "numpy" not in sys.modules and os.environ.get(_VARIABLES[0]) == "1":
        yield
        return
    with _TURN:
        libraries = _libraries("scipy.linalg" in sys.modules)
        if any(library.num_threads != 1 for library in libraries.lib_controllers):
            _LIMITS.enter_context(libraries.limit(limits=1))
        _users += 1
    try:
        yield
    finally:
        with _TURN:
            _users -= 1
            if not _users:
                _LIMITS.close()


@cache
def _libraries(with_scipy: bool) -> Any:
    import numpy  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
