"""A probabilistic task as PDDL text, with the way back from a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..core.options import Options
from ..core.result import Result
from ..pddl.compiled import CompiledPddl
from ..pddl.task import Task
from ..pddl.writer import write_task
from .classical import ClassicalTask
from .model import PpddlProblem


@dataclass(frozen=True, kw_only=True)
class CompiledPpddl(CompiledPddl):
    classical: ClassicalTask = field(repr=False)

    @property
    def scale(self) -> float:
        """The units of the PDDL's costs that make one of the task's."""
        return float(1 / self.classical.emitted.cost_unit)

    def tasks_to_fit(self) -> Iterator[Task]:
        yield self.classical.emitted

    def map_back(self, plan: Sequence[str]) -> Result:
        from .solving import answer_for_plan  # loads numba

        return answer_for_plan(self.classical.problem, self.classical.answer(plan))


def compile_problem(problem: PpddlProblem, options: Options) -> CompiledPpddl:
    classical = ClassicalTask(problem, options.prune, options.budget)
    text = write_task(classical.emitted, list(_notes(classical)))
    return CompiledPpddl(
        instance=problem.name, domain_pddl=text.domain, problem_pddl=text.problem, classical=classical
    )


def _notes(classical: ClassicalTask) -> Iterator[str]:
    encoding = classical.encoding
    yield f"Compiled by planc from the probabilistic task {Path(classical.problem.name).name}."
    yield "Each outcome is an action, whose cost includes the tries that change nothing."
    if classical.ignores_gains:
        yield "Gains of reward are left out, so the cost of a plan is no bound."
    elif encoding.are_sure(encoding.task.action_named):
        yield "Every action succeeds or changes nothing, so an optimal plan is an optimal policy."
    else:
        yield "No policy reaches the goal at a lower expected cost than an optimal plan."
    if encoding.dropped:
        yield f"Left out, since they cannot help to reach the goal: {encoding.dropped} outcome(s)."
    if classical.is_rounded:
        yield "Costs are rounded down."
