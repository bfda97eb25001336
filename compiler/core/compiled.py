"""A problem as PDDL, together with the way back from a plan."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..planners.classical.task import PddlTask
from .result import Result


@dataclass(frozen=True, kw_only=True)
class Compiled(ABC):
    """What `Domain.compile` returns. Domains subclass `pddl.compiled.CompiledPddl`, which does the work.

    Both files start with a comment line that names planc. The problem's gives origin and parameters.
    """

    instance: str
    domain_pddl: str
    problem_pddl: str

    @property
    def task(self) -> PddlTask:
        return PddlTask(self.domain_pddl, self.problem_pddl)

    @abstractmethod
    def write(self, folder: str | Path) -> tuple[Path, Path]:
        """Adds the task to a benchmark folder, and returns its domain file and problem file."""

    @abstractmethod
    def to_problem(self) -> Any:
        """The task as a unified-planning Problem."""

    @abstractmethod
    def interpret(self, plan: Any) -> Result:
        """The domain's answer for a plan: its steps, a plan file's text, or a unified-planning plan.

        Raises InputError, naming the step, if the plan breaks the domain's rules.
        """
