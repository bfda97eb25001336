"""Any classical PDDL task: solve it, or compile it down to STRIPS."""

from collections.abc import Callable

from ..core.result import Result
from .domain import read_task

__all__ = ["interpret", "read_task"]

interpret: Callable[..., Result]  # `planc.interpret`, which the root package also binds to this released name
