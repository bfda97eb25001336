"""From a plan file, written by any planner for any of a problem's PDDL forms, to the domain's answer."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core.compiled import Compiled
from ..core.result import Result
from ..files.source import Source
from ..planners.classical.task import PddlTask, bracketed
from .compiled_task import Answer, CompiledTask, compile_down
from .plan_reader import read_plan
from .reader import parse_text
from .replay import closeness, replay
from .task import CannotCompileError, Task


def answer_for_plan(compilations: Iterable[Compiled], plan_file: str | Path) -> Result:
    """Raises InputError, naming the first step that fails in the form that the plan fits best."""
    started = time.monotonic()
    source = Source.read(plan_file)
    steps = read_plan(source)
    plan = [step.words for step in steps]
    misfits = []
    for task, answer in _forms(compilations):
        played = replay(task, plan)
        if not played.failure:
            result = answer([bracketed(step) for step in plan])
            cost = int(played.cost) if played.cost.denominator == 1 else None
            return replace(result, pddl_cost=cost, seconds=time.monotonic() - started)
        misfits.append((closeness(task, plan, played), played))
    best = max(misfits, key=lambda misfit: misfit[0])[1]
    raise source.error(
        str(best.failure), steps[best.steps_done].line if best.steps_done < len(steps) else None
    )


def _forms(compilations: Iterable[Compiled]) -> Iterator[tuple[Task, Answer]]:
    """Each compilation, and then the STRIPS form of each. They are made only as needed."""
    seen: dict[PddlTask, Compiled] = {}
    for compiled in compilations:
        if compiled.task not in seen:
            seen[compiled.task] = compiled
            if isinstance(compiled, CompiledTask):
                yield compiled.original, compiled.answer
            yield parse_text(compiled.task, compiled.instance), compiled.interpret
    for compiled in seen.values():
        try:
            strips = compile_down(compiled)
        except CannotCompileError:
            continue
        yield strips.model, strips.interpret
