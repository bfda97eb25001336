"""Runs a planner on the form of a task that it can read, and brings the plan back, checked."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..errors import EngineError, InputError, LimitError
from ..files.source import Source
from ..planners.classical.command import CommandRun, parse_command, run_command
from ..planners.classical.task import OnLine, PddlTask, PlannerRun, bracketed, step_words
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from .formulas import Words
from .passes.costs import without_costs
from .passes.pipeline import Form, compile_task
from .plan_reader import read_plan, steps_in_log
from .reader import parse_text
from .replay import replay
from .task import CannotCompileError, Task
from .writer import write_task


def run_on_form(
    text: PddlTask, form: Form, planner: Callable[[PddlTask], PlannerRun], budget: Budget
) -> PlannerRun:
    """The text's costs must be whole numbers."""
    task = parse_text(text)
    try:
        model = compile_task(task, form, budget)
    except LimitError:
        return PlannerRun(Status.TIMEOUT)
    run = planner(write_task(model))
    if run.plan is None:
        return run
    steps, cost = brought_back(task, model, run.plan)
    return replace(run, plan=tuple(map(bracketed, steps)), cost=int(cost))


def solved_at_start(text: PddlTask) -> bool:
    return replay(parse_text(text), []).failure is None


def brought_back(task: Task, model: Task, plan: Iterable[str]) -> tuple[list[Words], Fraction]:
    """A plan of the compiled model as one of the task, and its cost there."""
    steps = model.original_plan(tuple(step_words(step)) for step in plan)
    played = replay(task, steps)
    if played.failure:
        raise EngineError(f"the planner's plan is not valid: {played.failure}")
    return steps, played.cost


def run_unknown_planner(text: PddlTask, command: str, budget: Budget, on_line: OnLine | None) -> PlannerRun:
    """Nothing is taken on trust: the plan is checked, and neither optimality nor unsolvability is claimed."""
    words, task = parse_command(command), parse_text(text)
    failures = []
    try:
        for model, model_text in _plainer_forms(task, text, budget):
            run = run_command(words, model_text, budget, on_line)
            if (steps := _cheapest_valid_plan(task, model, run)) is not None:
                return PlannerRun(
                    Status.FEASIBLE, tuple(map(bracketed, steps)), int(replay(task, steps).cost)
                )
            if run.limit_hit:
                return PlannerRun(run.limit_hit)
            failures.append(run.finished)
            if run.finished.code == 0:
                break
    except LimitError:
        return PlannerRun(Status.TIMEOUT)
    again = ", nor for the STRIPS form" if len(failures) > 1 else ""
    raise EngineError(
        f"the planner gave no plan{again} (exit code {failures[0].code}): {failures[0].last_line[:300]}"
    )


def _plainer_forms(task: Task, text: PddlTask, budget: Budget) -> Iterator[tuple[Task, PddlTask]]:
    """The task as it is, then in STRIPS, then without costs too, each if the one before fails."""
    yield task, text
    with suppress(CannotCompileError):
        model = compile_task(task, Form.STRIPS, budget)
        if (model_text := write_task(model)) != write_task(compile_task(task, Form.ADL, budget)):
            yield model, model_text
        if model.has_metric:
            model = without_costs(model)
            yield model, write_task(model)


def _cheapest_valid_plan(task: Task, model: Task, run: CommandRun) -> list[Words] | None:
    """A wrong plan from a planner that ended well is an error. After a limit or a crash it was cut off."""
    candidates, failure = [], None
    for text in run.plan_files:
        try:
            candidates.append([step.words for step in read_plan(Source("the planner's plan", text))])
        except InputError as error:
            failure = str(error)
    if not run.plan_files:
        candidates.append(steps_in_log(run.printed, model))
    valid = []
    for steps in candidates:
        if not (fault := replay(model, steps).failure):
            valid.append(model.original_plan(steps))
        elif steps:
            failure = f"the planner's plan is not valid: {fault}"
    if failure and not valid and run.finished.code == 0:
        raise EngineError(failure)
    return min(valid, key=lambda steps: replay(task, steps).cost, default=None)
