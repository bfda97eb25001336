"""Fast Downward. Importing this loads unified-planning."""

from up_fast_downward import FastDownwardPDDLPlanner

from ..runtime.budget import Budget
from .downward_engine import OnOurFiles, OnPlan, translator_options
from .presets import PRESETS, Preset
from .task import WITHOUT_INVARIANTS, OnLine, PddlTask, PlannerRun


class _FastDownward(OnOurFiles, FastDownwardPDDLPlanner):
    pass


def run_fast_downward(
    task: PddlTask,
    preset: str | Preset,
    budget: Budget,
    on_plan: OnPlan | None = None,
    invariants: bool = True,
    on_line: OnLine | None = None,
) -> PlannerRun:
    """No path that the search can generate may cost more than `classical.MAX_PATH_COST`.

    With `invariants`, the translator can turn an unconditional delete into a conditional one, which LM-cut
    refuses.
    """
    chosen = PRESETS[preset] if isinstance(preset, str) else preset
    engine = _FastDownward(
        fast_downward_alias=chosen.alias,
        fast_downward_search_config=chosen.search,
        fast_downward_translate_options=translator_options(task) if invariants else WITHOUT_INVARIANTS,
    )
    return engine.run(task, budget, chosen, on_plan, on_line)
