"""What every compiled problem can do, given its domain's way back from a plan."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.compiled import Compiled
from ..core.result import Result
from ..planners.classical.task import PddlTask, bracketed, step_words
from ..planners.classical.validation import read_with_integer_costs
from .benchmark_folder import write_task
from .plan_reader import read_plan_text
from .task import Task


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
        from .replay import checked_cost  # solving needs neither the replayer nor the reader

        steps = tuple(step for step in plan if step_words(step))
        checked_cost(self.tasks_to_fit(), [tuple(step_words(step)) for step in steps])
        return self.map_back(steps)

    def tasks_to_fit(self) -> Iterator[Task]:
        from .reader import parse_text

        yield parse_text(self.task, self.instance)
        yield from (parse_text(task, self.instance) for task in self.other_encodings())

    def other_encodings(self) -> Iterator[PddlTask]:
        """Those whose plans `map_back` understands too."""
        return iter(())

    @abstractmethod
    def map_back(self, plan: Sequence[str]) -> Result:
        """The answer for a plan that is valid, with steps as "(action argument ...)"."""
