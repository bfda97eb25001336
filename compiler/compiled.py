"""A problem as PDDL, together with the way back from a plan."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .planners.classical import PddlTask
from .result import Result


@dataclass(frozen=True, kw_only=True)
class Compiled(ABC):
    """Both files start with a comment line that names planc. The problem's gives origin and parameters."""

    instance: str
    domain_pddl: str
    problem_pddl: str

    @property
    def task(self) -> PddlTask:
        return PddlTask(self.domain_pddl, self.problem_pddl)

    def write(self, folder: str | Path) -> tuple[Path, Path]:
        """Adds the task to a benchmark folder, and returns its domain file and problem file."""
        from .benchmark_folder import write_task

        return write_task(Path(folder), self)

    def to_problem(self) -> Any:
        """The task as a unified-planning Problem."""
        from .planners.validation import read_problem

        return read_problem(self.task)

    @abstractmethod
    def interpret(self, plan: Sequence[str]) -> Result:
        """The domain's answer for a plan, one "(action argument ...)" a step.

        Raises InputError, naming the step, if the plan breaks the domain's rules.
        """
