"""planc: decision problems to readable PDDL, and plans back to MDP values with proven bounds."""

from .api import advise, bench, compile, draw, score, simulate, solve
from .compiled import Compiled
from .domain import Advice
from .errors import EngineError, InputError, LimitError, PlancError
from .loading import load
from .result import Result, Status
from .simulation import Simulation

__version__ = "0.1.0"

__all__ = [
    "Advice",
    "Compiled",
    "EngineError",
    "InputError",
    "LimitError",
    "PlancError",
    "Result",
    "Simulation",
    "Status",
    "advise",
    "bench",
    "compile",
    "draw",
    "load",
    "score",
    "simulate",
    "solve",
]
