"""Runs the planner that the options name on a PDDL task."""

from .errors import EngineError
from .options import Options
from .planners.classical import PddlTask, PlannerRun
from .planners.presets import DEFAULT_PRESET
from .planners.validation import validated_cost


def find_plan(task: PddlTask, options: Options) -> PlannerRun:
    from .planners.fast_downward import run_fast_downward

    preset = options.planner or DEFAULT_PRESET
    report = (lambda cost: options.notify(f"found a plan of cost {cost}")) if preset == "lama" else None
    run = run_fast_downward(task, preset, options.budget, report)
    if options.validate and run.plan is not None and (cost := validated_cost(task, run.plan)) != run.cost:
        raise EngineError(f"the planner reported cost {run.cost}, but the validator found {cost}")
    return run
