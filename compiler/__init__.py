"""planc: decision problems to readable PDDL, and plans back to MDP values with proven bounds."""

from . import strips
from .api import advise, compile, draw, evaluate, load_policy, simulate, solve, to_mdp
from .benchmarking.bench import bench
from .core.domain import Advice
from .core.policy import Policy
from .core.result import Result, Status
from .core.simulation import Simulation
from .core.version import __version__ as __version__
from .errors import EngineError, InputError, InputWarning, LimitError, PlancError
from .interpreting import interpret
from .loading import load
from .pddl.compiled import CompiledPddl as Compiled
from .scoring.scores import score

# 0.1.0 released it there. It serves every domain, so it lives above them all, where strips/ cannot import it.
strips.interpret = interpret

__all__ = [
    "Advice",
    "Compiled",
    "EngineError",
    "InputError",
    "InputWarning",
    "LimitError",
    "PlancError",
    "Policy",
    "Result",
    "Simulation",
    "Status",
    "advise",
    "bench",
    "compile",
    "draw",
    "evaluate",
    "interpret",
    "load",
    "load_policy",
    "score",
    "simulate",
    "solve",
    "to_mdp",
]
