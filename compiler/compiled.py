"""A problem as PDDL, together with the way back from a plan."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .planners.classical import PddlTask, bracketed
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
        from .planners.validation import read_problem, with_integer_costs

        return with_integer_costs(read_problem(self.task))

    def interpret(self, plan: Any) -> Result:
        """The domain's answer for a plan: "(action argument ...)" steps, or a unified-planning plan.

        Raises InputError, naming the step, if the plan breaks the domain's rules.
        """
        if isinstance(plan, str):
            plan = re.findall(r"\([^()]*\)", re.sub(r";.*", "", plan))
        elif hasattr(plan, "actions"):
            plan = [bracketed([step.action.name, *map(str, step.actual_parameters)]) for step in plan.actions]
        return self.map_back(tuple(plan))

    @abstractmethod
    def map_back(self, plan: Sequence[str]) -> Result:
        """`interpret`, for steps as text."""
