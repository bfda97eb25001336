"""What every compiled problem can do, given its domain's way back from a plan."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.compiled import Compiled
from ..core.result import Result
from ..planners.classical.task import bracketed
from ..planners.classical.validation import read_with_integer_costs
from .benchmark_folder import write_task
from .plan_reader import read_plan_text


@dataclass(frozen=True, kw_only=True)
class CompiledPddl(Compiled):
    def write(self, folder: str | Path) -> tuple[Path, Path]:
        return write_task(Path(folder), self)

    def to_problem(self) -> Any:
        return read_with_integer_costs(self.task)

    def interpret(self, plan: Any) -> Result:
        if isinstance(plan, str):
            plan = [bracketed(step.words) for step in read_plan_text(plan)]
        elif hasattr(plan, "actions"):
            plan = [bracketed([step.action.name, *map(str, step.actual_parameters)]) for step in plan.actions]
        return self.map_back(tuple(plan))

    @abstractmethod
    def map_back(self, plan: Sequence[str]) -> Result:
        """`interpret`, for steps as "(action argument ...)"."""
