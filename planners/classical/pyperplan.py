"""pyperplan: greedy search with the FF heuristic. It is complete, ignores costs, and reads only STRIPS."""

import sys

from ..errors import EngineError
from ..runtime.budget import Budget
from ..status import Status
from . import pyperplan_engine
from .command import run_command
from .task import OnLine, PddlTask, PlannerRun


def run_pyperplan(task: PddlTask, budget: Budget, on_line: OnLine | None = None) -> PlannerRun:
    """For a task without costs. The plan's cost is left for the caller to work out."""
    # pyperplan iterates over sets, so only a fixed hash seed gives the same plan each time.
    script = ["env", "PYTHONHASHSEED=0", sys.executable, "-P", pyperplan_engine.__file__]
    run = run_command([*script, "{domain}", "{problem}", "{plan}"], task, budget, on_line)
    if run.finished.code == 0:
        return PlannerRun(Status.FEASIBLE, tuple(run.plan_files[0].splitlines()))
    if run.limit_hit:
        return PlannerRun(run.limit_hit)
    if run.finished.code == pyperplan_engine.OUT_OF_MEMORY:
        return PlannerRun(Status.MEMOUT)
    if run.finished.code == pyperplan_engine.NO_PLAN_EXISTS:
        return PlannerRun(Status.UNSOLVABLE)
    raise EngineError(f"pyperplan failed with exit code {run.finished.code}: {run.finished.last_line[:300]}")
