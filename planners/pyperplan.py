"""pyperplan: greedy search with the FF heuristic. It is complete, ignores costs, and reads only STRIPS."""

import sys

from .budget import Budget
from .classical import PddlTask, PlannerRun
from .command import run_command
from .errors import EngineError
from .status import Status

NO_PLAN_EXISTS = 11


def run_pyperplan(task: PddlTask, budget: Budget) -> PlannerRun:
    """For a task without costs. The plan's cost is left for the caller to work out."""
    # pyperplan iterates over sets, so only a fixed hash seed gives the same plan each time.
    script = ["env", "PYTHONHASHSEED=0", sys.executable, "-m", f"{__package__}.pyperplan_engine"]
    run = run_command([*script, "{domain}", "{problem}", "{plan}"], task, budget)
    if run.finished.code == 0:
        return PlannerRun(Status.FEASIBLE, tuple(run.plan_files[0].splitlines()))
    if run.limit_hit:
        return PlannerRun(run.limit_hit)
    if run.finished.code == NO_PLAN_EXISTS:
        return PlannerRun(Status.UNSOLVABLE)
    raise EngineError(f"pyperplan failed with exit code {run.finished.code}: {run.finished.last_line[:300]}")
