"""Loads unified-planning in a third of its usual time.

It imports ConfigSpace, and so scipy.stats, for one constructor that only parameter tuners call.
While it loads, a stand-in takes that module's place, and fetches the real one at the first call.
"""

import sys
import threading
from importlib import import_module
from types import ModuleType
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
            import_module("unified_planning.environment").get_environment()  # loads every installed engine
        finally:
            if deferred:
                del sys.modules[_DEFERRED]


def _configuration_space(*arguments: Any, **keywords: Any) -> Any:
    return import_module(_DEFERRED).ConfigurationSpace(*arguments, **keywords)
