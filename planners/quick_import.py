"""Loads unified-planning in a third of its usual time.

It imports ConfigSpace, and so scipy.stats, for one constructor that only parameter tuners call.
While it loads, a stand-in takes that module's place, and fetches the real one at the first call.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_DEFERRED = "ConfigSpace"


def load_unified_planning() -> None:
    if _DEFERRED in sys.modules or "unified_planning.engines" in sys.modules:
        return
    stand_in = sys.modules[_DEFERRED] = ModuleType(_DEFERRED)
    vars(stand_in)["ConfigurationSpace"] = _configuration_space
    try:
        import_module("unified_planning.environment").get_environment()  # loads every installed engine
    finally:
        del sys.modules[_DEFERRED]


def _configuration_space(*arguments: Any, **keywords: Any) -> Any:
    return import_module(_DEFERRED).ConfigurationSpace(*arguments, **keywords)
