"""A task that the passes have compiled, with the way back from its plans."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import takewhile
from pathlib import Path
from typing import Any

from ..core.compiled import Compiled
from ..core.result import Result, Status
from ..planners.classical.task import bracketed, step_words
from ..planners.classical.validation import read_with_integer_costs
from .compiled import CompiledPddl
from .formulas import Words
from .passes.inlining import without_axioms
from .passes.pipeline import Form, compile_task
from .reader import parse_text
from .replay import checked_cost
from .task import Task
from .writer import write_task

Answer = Callable[[Sequence[str]], Result]


@dataclass(frozen=True, kw_only=True)
class CompiledTask(CompiledPddl):
    original: Task = field(repr=False)
    model: Task = field(repr=False)  # what the PDDL text says
    answer: Answer = field(repr=False)  # for a plan of the original

    def to_problem(self) -> Any:
        """unified-planning has no derived predicates, so they are replaced by their definitions."""
        return read_with_integer_costs(
            write_task(without_axioms(self.model)) if self.model.axioms else self.task
        )

    def tasks_to_fit(self) -> Iterator[Task]:
        yield self.model

    def map_back(self, plan: Sequence[str]) -> Result:
        steps = [tuple(step_words(step)) for step in plan]
        return self.answer([bracketed(step) for step in self.model.original_plan(steps)])


def compile_pddl(task: Task, form: Form) -> CompiledTask:
    """A user's own task."""

    def answer(plan: Sequence[str]) -> Result:
        steps = [tuple(step_words(step)) for step in plan]
        return plan_result(task, "plan", steps, checked_cost([task], steps))

    return _compiled(task, form, [f"Compiled by planc from {Path(task.name).name}."], answer)


def compile_down(compiled: Compiled) -> CompiledTask:
    """The STRIPS form of any domain's PDDL. Its plans give that domain's answers."""
    if isinstance(compiled, CompiledTask):
        return compile_pddl(compiled.original, Form.STRIPS)
    heading = takewhile(lambda line: line.startswith(";"), compiled.problem_pddl.splitlines())
    origin, *notes = (line.lstrip("; ") for line in heading)
    task = parse_text(compiled.task, compiled.instance)
    return _compiled(task, Form.STRIPS, [f"STRIPS form of: {origin}", *notes], compiled.interpret)


def plan_result(
    task: Task, engine: str, steps: Sequence[Words], cost: Fraction, lower: Fraction | None = None
) -> Result:
    """For a checked plan of the user's task, and a proven lower bound."""
    result = Result(
        instance=task.name,
        domain="strips",
        engine=engine,
        status=Status.FEASIBLE,
        objective="cost",
        value=as_number(cost),
        upper=as_number(cost),
        plan=tuple(map(bracketed, steps)),
        pddl_cost=int(cost) if cost.denominator == 1 else None,
    )
    if lower is None:
        return result
    return replace(result, status=Status.OPTIMAL if lower == cost else Status.BOUNDED, lower=as_number(lower))


def as_number(cost: Fraction) -> float:
    return int(cost) if cost.denominator == 1 else float(cost)


def _compiled(task: Task, form: Form, notes: list[str], answer: Answer) -> CompiledTask:
    model = compile_task(task, form)
    text = write_task(model, notes)
    return CompiledTask(
        instance=task.name,
        domain_pddl=text.domain,
        problem_pddl=text.problem,
        original=task,
        model=model,
        answer=answer,
    )
