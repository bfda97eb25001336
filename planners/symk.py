"""SymK: bidirectional symbolic search, optimal and complete. Importing this loads unified-planning."""

from typing import Any

from unified_planning.engines import PlanGenerationResultStatus
from up_fast_downward import FastDownwardPDDLPlanner
from up_symk import SymKOptimalPDDLPlanner

from .budget import Budget
from .classical import PddlTask, PlannerRun
from .downward_engine import OnOurFiles

_STOPPED_WITHOUT_PLAN = 12
_FRONTIER_EMPTY = "BOUND: 2147483647 <"  # the proven lower bound has reached infinity


class _SymK(OnOurFiles, SymKOptimalPDDLPlanner):
    def _result_status(self, problem: Any, plan: Any, code: int) -> Any:
        """SymK exits as Fast Downward does, but its own engine takes every limit for a crash."""
        if code == _STOPPED_WITHOUT_PLAN and _FRONTIER_EMPTY in self._finished.log:
            return PlanGenerationResultStatus.UNSOLVABLE_PROVEN
        return FastDownwardPDDLPlanner()._result_status(problem, plan, code)


def run_symk(task: PddlTask, budget: Budget) -> PlannerRun:
    return _SymK().run(task, budget, optimal=True)
