"""From a plan file, written by any planner for any of a problem's PDDL forms, to the domain's answer."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from .. import api
from ..catalogue import domain_of
from ..compiled import Compiled
from ..domain import Problem
from ..errors import InputError
from ..planners.classical import PddlTask, bracketed
from ..result import Result
from ..source import Source
from .compiled import Answer, CompiledTask, compile_down
from .plan_reader import read_plan
from .reader import parse_text
from .replay import replay
from .task import Task, TooLargeError


def interpret_plan(problem: Problem, plan_file: str | Path, encoding: str | None = None) -> Result:
    """Raises InputError, naming the first step that fails in the form that the plan fits best."""
    started = time.monotonic()
    source = Source.read(plan_file)
    steps = read_plan(source)
    plan = [step.words for step in steps]
    misfits = []
    for task, answer in _forms(problem, encoding):
        played = replay(task, plan)
        if not played.failure:
            result = answer([bracketed(step) for step in plan])
            cost = int(played.cost) if played.cost.denominator == 1 else None
            return replace(result, pddl_cost=cost, seconds=time.monotonic() - started)
        named = [(task.action_named[name], rest) for name, *rest in plan if name in task.action_named]
        fitting = sum(len(action.parameters) == len(rest) for action, rest in named)
        misfits.append(((played.steps_done, len(named), fitting), played))
    best = max(misfits, key=lambda misfit: misfit[0])[1]
    raise source.error(
        str(best.failure), steps[best.steps_done].line if best.steps_done < len(steps) else None
    )


def _forms(problem: Problem, encoding: str | None) -> Iterator[tuple[Task, Answer]]:
    """Each encoding, pruned and whole, and then the STRIPS form of each. They are made only as needed."""
    encodings = domain_of(problem).encodings
    seen: dict[PddlTask, Compiled] = {}
    for prune in (True, False):
        for name in encodings if encodings and not encoding else [encoding]:
            try:
                compiled = api.compile(problem, encoding=name, prune=prune)
            except InputError:
                if not seen:
                    raise
                continue  # too large for this encoding, so no planner was given it
            if compiled.task not in seen:
                seen[compiled.task] = compiled
                if isinstance(compiled, CompiledTask):
                    yield compiled.original, compiled.answer
                yield parse_text(compiled.task, compiled.instance), compiled.interpret
    for compiled in seen.values():
        try:
            strips = compile_down(compiled)
        except TooLargeError:
            continue
        yield strips.model, strips.interpret
