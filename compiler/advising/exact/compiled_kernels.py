"""The exact solver's loops, compiled. Importing this loads numba."""

import inspect

from ..mdp.jit import inline_in_kernels, kernel, threaded_kernel
from . import kernels

for _name, _helper in inspect.getmembers(kernels, inspect.isfunction):
    if _name.startswith("_"):
        inline_in_kernels(_helper)

fill_tables = threaded_kernel(kernels.fill_tables)
decide = kernel(kernels.decide)
narrow = kernel(kernels.narrow)
