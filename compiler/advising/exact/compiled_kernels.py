"""The exact solver's loops, compiled. Importing this loads numba."""

import inspect

from ...planners.runtime.jit import inlined, kernel
from . import kernels

for _name, _helper in inspect.getmembers(kernels, inspect.isfunction):
    if _name.startswith("_"):
        inlined.using(fastmath=True).register(_helper)

fill_tables = kernel.using(fastmath=True, nogil=True)(kernels.fill_tables)
decide = kernel.using(fastmath=True)(kernels.decide)
narrow = kernel.using(fastmath=True)(kernels.narrow)
