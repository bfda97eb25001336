"""Runs the planner that the options name on a PDDL task.

The compiler to STRIPS is loaded only for a planner that cannot read the task as it is.
"""

from contextlib import suppress
from importlib.util import find_spec

from ..core.options import Options
from ..errors import missing_extra
from ..planners.classical.presets import DEFAULT_PRESET, PRESETS, Preset
from ..planners.classical.quick_import import load_unified_planning
from ..planners.classical.search_strings import preset_for_search
from ..planners.classical.task import PddlTask, PlannerRun
from ..planners.classical.validation import check_plan
from ..planners.status import Status

_EXTRAS = {"symk": "up_symk", "pyperplan": "pyperplan"}  # each planner's module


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


def downward_preset(options: Options) -> Preset | None:
    """The configuration that `find_plan` runs, if it runs Fast Downward."""
    if options.search:
        return preset_for_search(options.search)
    return None if options.planner_command else PRESETS.get(options.planner or DEFAULT_PRESET)


def _run(task: PddlTask, options: Options) -> PlannerRun:
    planner, budget, log = options.planner or "", options.budget, options.log
    if preset := downward_preset(options):
        return _fast_downward(task, preset, options)
    if options.planner_command:
        from .bridges import run_unknown_planner

        return run_unknown_planner(task, options.planner_command, budget, log)
    if find_spec(_EXTRAS[planner]) is None:
        raise missing_extra(f"--planner {planner}", planner)
    if planner == "symk":
        load_unified_planning()
        from ..planners.classical.symk import run_symk

        return run_symk(task, budget, log)
    from ..planners.classical.pyperplan import run_pyperplan
    from .bridges import run_on_form
    from .passes.pipeline import Form

    return run_on_form(task, Form.STATICS_FIXED, lambda text: run_pyperplan(text, budget, log), budget)


def _fast_downward(task: PddlTask, preset: Preset, options: Options) -> PlannerRun:
    load_unified_planning()
    from ..planners.classical.downward_engine import UnsupportedTaskError
    from ..planners.classical.fast_downward import run_fast_downward

    def run(text: PddlTask, invariants: bool) -> PlannerRun:
        report = (lambda cost: options.notify(f"found a plan of cost {cost}")) if preset.anytime else None
        return run_fast_downward(text, preset, options.budget, report, invariants, options.log)

    if not preset.anytime:
        with suppress(UnsupportedTaskError):
            return run(task, invariants=True)
    from .bridges import run_on_form, solved_at_start
    from .passes.pipeline import Form

    # An anytime search would find the empty plan for ever, and LM-cut refuses a goal that always holds.
    if solved_at_start(task):
        return PlannerRun(Status.OPTIMAL, (), cost=0, lower_bound=0, expanded=0)
    if preset.anytime:
        with suppress(UnsupportedTaskError):
            return run(task, invariants=True)
    if options.search:
        options.notify("the search cannot take conditional effects or axioms, so they are compiled away")
    # With invariants, the translator itself makes deleting a fact that is not required conditional.
    return run_on_form(task, Form.FLAT, lambda text: run(text, invariants=False), options.budget)
