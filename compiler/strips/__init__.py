"""Any classical PDDL task: solve it, or compile it down to STRIPS. Also plans that other planners found."""

from pathlib import Path

from ..domain import Problem
from ..result import Result
from .domain import read_task

__all__ = ["interpret", "read_task"]


def interpret(problem: Problem, plan_file: str | Path, *, encoding: str | None = None) -> Result:
    """The domain's answer for a plan of any of the problem's encodings, or of their STRIPS forms."""
    from .interpreting import interpret_plan

    return interpret_plan(problem, plan_file, encoding)
