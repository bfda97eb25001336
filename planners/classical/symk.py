"""SymK: symbolic search, optimal and complete. Importing this loads unified-planning."""

from typing import Any

from unified_planning.engines import PlanGenerationResultStatus
from up_fast_downward import FastDownwardPDDLPlanner
from up_symk import SymKOptimalPDDLPlanner

from ..runtime.budget import Budget
from .downward_engine import OnOurFiles, translator_options
from .presets import Preset
from .task import OnLine, PddlTask, PlannerRun

_STOPPED_WITHOUT_PLAN = 12
_FRONTIER_EMPTY = "BOUND: 2147483647 <"  # the proven lower bound has reached infinity
_OPTIMAL = Preset(admissible=True, admissible_with_axioms=True)
# By default SymK times its steps to choose a direction, so which cheapest plan it finds depends on the clock.
# Searching forwards takes about half as long again on tile boards; changing direction in turns is far slower.
_LONG = 10**9  # milliseconds
_BY_WORK = f"sym_fw(max_tr_time={_LONG},max_mutex_time={_LONG},max_aux_time={_LONG},max_alloted_time={_LONG})"


class _SymK(OnOurFiles, SymKOptimalPDDLPlanner):
    def _result_status(self, problem: Any, plan: Any, code: int) -> Any:
        """SymK exits as Fast Downward does, but its own engine takes every limit for a crash."""
        if code == _STOPPED_WITHOUT_PLAN and _FRONTIER_EMPTY in self._finished.log:
            return PlanGenerationResultStatus.UNSOLVABLE_PROVEN
        return FastDownwardPDDLPlanner()._result_status(problem, plan, code)


def run_symk(task: PddlTask, budget: Budget, on_line: OnLine | None = None) -> PlannerRun:
    engine = _SymK(
        symk_search_config=None if budget.timed else _BY_WORK,
        symk_preprocess_options=None if budget.timed else ["--h2_time_limit", str(_LONG // 1000)],
        symk_translate_options=translator_options(task),
    )
    return engine.run(task, budget, _OPTIMAL, on_line=on_line)
