"""After an install, a second process compiles the kernels that a solve needs last, while it does the first.

The two meet only in the cache. So nothing waits, and what the other has not finished is compiled as usual.
"""

import atexit
import subprocess
import sys
from contextlib import suppress
from functools import cache

import numpy as np

from ..runtime.budget import Budget
from ..runtime.kernel_cache import awaits_compiling
from ..runtime.machine import usable_threads
from . import actions, graph_kernels, interval_kernels, intervals, programs, tables
from .circuit import ONE, Circuit
from .sparse import SparseValues
from .task import Task, Variable


@cache
def compile_ahead() -> None:
    if awaits_compiling(graph_kernels.link_rows) and usable_threads() > 1:
        with suppress(OSError):
            silent = subprocess.DEVNULL
            command = [sys.executable, "-P", "-m", __name__]
            other = subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent)
            atexit.register(other.wait)
            atexit.register(other.kill)  # the last one runs first


def _solve_a_switch() -> None:
    """The smallest task calls the kernels with the right types. Those that come first run as plain Python."""
    for module, name in (
        (intervals, "update_bounds"),
        (interval_kernels, "update_bounds"),
        (actions, "resume_search"),
        (programs, "run_program"),
        (tables, "rehash"),
    ):
        setattr(module, name, getattr(module, name).py_func)
    circuit = Circuit()
    lit, press = circuit.input(True), circuit.input(True)
    lamp, switch = (Variable("lit", lit, 0, 1, 0, ((ONE, press),)),), (Variable("press", press, 0, 1),)
    values = SparseValues(Task(circuit, lamp, switch, lit, 2), Budget(), False, False, np.inf)
    values.build(lambda *_: None)
    values.back_up(0, np.zeros(values.state_count), np.zeros(1, np.uint32))


if __name__ == "__main__":
    _solve_a_switch()
