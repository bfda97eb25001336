"""Runs the planner that the options name on a PDDL task.

The compiler to STRIPS is loaded only for a planner that cannot read the task as it is.
"""

from importlib.util import find_spec

from ..core.options import Options
from ..errors import missing_extra
from ..planners.classical import PddlTask, PlannerRun
from ..planners.presets import DEFAULT_PRESET
from ..planners.quick_import import load_unified_planning
from ..planners.status import Status
from ..planners.validation import check_plan

_EXTRAS = {"symk": "up_symk", "pyperplan": "up_pyperplan"}  # each planner's module


def find_plan(task: PddlTask, options: Options) -> PlannerRun:
    """The plan is in the task's own actions, whatever form the planner was given."""
    run = _run(task, options)
    if options.validate and run.plan is not None:
        check_plan(task, run.plan, run.cost)
    return run


def engine_name(options: Options) -> str:
    """What a result calls the engine that `find_plan` runs."""
    if options.planner_command:
        return "planner-command"
    return options.planner if options.planner in _EXTRAS else "fast-downward"


def _run(task: PddlTask, options: Options) -> PlannerRun:
    planner, budget = options.planner or DEFAULT_PRESET, options.budget
    if options.planner_command:
        from .bridges import run_unknown_planner

        return run_unknown_planner(task, options.planner_command, budget)
    if planner in _EXTRAS and find_spec(_EXTRAS[planner]) is None:
        raise missing_extra(f"--planner {planner}", planner)
    load_unified_planning()
    if planner == "symk":
        from ..planners.symk import run_symk

        return run_symk(task, budget)
    if planner == "pyperplan":
        from ..planners.pyperplan import run_pyperplan
        from .bridges import run_on_form
        from .passes.pipeline import Form

        return run_on_form(task, Form.STATICS_FIXED, lambda text: run_pyperplan(text, budget), budget)
    return _fast_downward(task, planner, options)


def _fast_downward(task: PddlTask, preset: str, options: Options) -> PlannerRun:
    from ..planners.downward_engine import UnsupportedTaskError
    from ..planners.fast_downward import run_fast_downward

    budget = options.budget
    report = (lambda cost: options.notify(f"found a plan of cost {cost}")) if preset == "lama" else None
    if preset == "lama":
        from .bridges import solved_at_start

        if solved_at_start(task):  # LAMA would find the empty plan again and again, for ever
            return PlannerRun(Status.OPTIMAL, (), cost=0, lower_bound=0, expanded=0)
    try:
        return run_fast_downward(task, preset, budget, report)
    except UnsupportedTaskError:
        from .bridges import run_on_form
        from .passes.pipeline import Form

        # With invariants, the translator itself makes deleting a fact that is not required conditional.
        return run_on_form(
            task,
            Form.FLAT,
            lambda text: run_fast_downward(text, preset, budget, report, invariants=False),
            budget,
        )
