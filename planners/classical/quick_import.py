"""Loads unified-planning in a quarter of its usual time, by two stand-ins that last only while it loads.

It imports ConfigSpace, and so scipy.stats, for one constructor that only parameter tuners call: the stand-in
fetches the real one at the first call. And it learns the main script's name from `inspect.stack`, which reads
the source of every frame and visits every loaded module: the stand-in gives the names alone.
"""

import sys
import threading
from importlib import import_module
from traceback import StackSummary, walk_stack
from types import ModuleType, SimpleNamespace
from typing import Any

_DEFERRED = "ConfigSpace"

# unified-planning keeps its types, expressions and walkers in one global environment, and a private one
# crashes its reader. So threads take turns with it. A planner's own run needs no turn.
ENVIRONMENT_LOCK = threading.RLock()


def load_unified_planning() -> None:
    with ENVIRONMENT_LOCK:
        deferred = _DEFERRED not in sys.modules and "unified_planning.engines" not in sys.modules
        if deferred:
            stand_in = sys.modules[_DEFERRED] = ModuleType(_DEFERRED)
            vars(stand_in)["ConfigurationSpace"] = _configuration_space
        try:
            _load_installed_engines()
        finally:
            if deferred:
                del sys.modules[_DEFERRED]


def _load_installed_engines() -> None:
    factory = vars(import_module("unified_planning.engines.factory"))
    inspect, factory["inspect"] = factory["inspect"], SimpleNamespace(stack=_file_names_on_stack)
    try:
        import_module("unified_planning.environment").get_environment()
    finally:
        factory["inspect"] = inspect


def _file_names_on_stack() -> StackSummary:
    return StackSummary.extract(walk_stack(sys._getframe()), lookup_lines=False)


def _configuration_space(*arguments: Any, **keywords: Any) -> Any:
    return import_module(_DEFERRED).ConfigurationSpace(*arguments, **keywords)
