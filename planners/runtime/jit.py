"""How every kernel is compiled. Importing this loads numba.

Python calls a `kernel`, whose machine code is cached on disk. Only kernels call a `helper` or an `inlined`,
which compile faster for having no entry from Python. Dividing by zero gives infinity, as in numpy.
"""

import gc
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding, ir
from numba.core import compiler
from numba.core.registry import CPUDispatcher
from numba.extending import register_jitable

from . import compiled_lanes  # noqa: F401
from .kernel_cache import KernelCache
from .references import Reference, widened

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Compiler:
    """A decorator. `@kernel.using(nogil=True)` changes one of these settings."""

    from_python: bool = False
    inline: bool = False
    nogil: bool = False  # calls can then run at once, and must not share their scratch
    allocates: bool = False  # makes or copies arrays, which takes reference counts: dear in small functions
    fastmath: bool = False  # may reorder sums, and assume that there is no NaN

    def __call__(self, function: _Function) -> _Function:
        pipeline = compiler.Compiler if self.allocates or self.fastmath else _LeanPipeline
        options = self._options() | {"no_cpython_wrapper": not self.from_python, "pipeline_class": pipeline}
        compiled = numba.njit(function, **options)
        if isinstance(compiled, CPUDispatcher):  # it is not under NUMBA_DISABLE_JIT
            typed = compiled.get_call_template
            compiled.get_call_template = lambda arguments, keywords: typed(widened(arguments), keywords)
        if self.from_python and isinstance(compiled, CPUDispatcher):
            with suppress(RuntimeError, OSError):  # no folder for the cache can be written
                compiled._cache = KernelCache(compiled)
        return cast(_Function, compiled)

    def using(self, **settings: bool) -> "Compiler":
        return replace(self, **settings)

    def register(self, function: Callable[..., Any]) -> None:
        """Lets kernels call a plain function, which stays callable without numba."""
        register_jitable(**self._options())(function)

    def _options(self) -> dict[str, Any]:
        return {
            "error_model": "numpy",
            "fastmath": {"contract", "nnan", "nsz", "reassoc"} if self.fastmath else False,
            "forceinline": self.inline,
            "no_cfunc_wrapper": True,
            "nogil": self.nogil,
            "_nrt": self.allocates,
        }


class _LeanPipeline(compiler.Compiler):
    """Leaves out a first round of optimising, which matters only to reference counts and to fast math."""

    def compile_extra(self, function: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        library = self.state.library = codegen.create_library(function.__qualname__)
        library.enable_object_caching()
        library._optimize_functions = lambda module: setattr(module, "data_layout", str(codegen.target_data))
        if self.state.flags.no_cpython_wrapper and any(
            isinstance(each, Reference) for each in self.state.args
        ):
            _leave_to_the_caller(library)
        collecting = gc.isenabled()
        gc.disable()  # compiling makes millions of objects, and little garbage
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


def _leave_to_the_caller(library: Any) -> None:
    """Optimises a helper and makes its machine code only as part of a kernel.

    numba would do both again at each level of calls, which are deep where many arrays go by reference.
    """
    finish = library._finalize_final_module

    def finish_with_globals_only() -> None:
        whole, bare = library._final_module, ir.Module()
        for name in (each.name for each in whole.global_variables if "NumbaEnv" in each.name):
            variable = ir.GlobalVariable(bare, ir.IntType(64), name)  # numba stores a pointer there
            variable.linkage, variable.initializer = "common", ir.IntType(64)(0)
        library._final_module = binding.parse_assembly(str(bare))
        finish()
        library._final_module = whole

    library._optimize_final_module, library._finalize_final_module = lambda: None, finish_with_globals_only


kernel, helper, inlined = Compiler(from_python=True), Compiler(), Compiler(inline=True)
