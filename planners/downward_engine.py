"""unified-planning's Fast Downward engines, made to run on our own files and under our limits.

Its own `_solve` would write the task again through its writer, share `output.sas` between runs in one
folder, and leave the search running after Ctrl-C. The hooks used here are private, so the versions of both
packages are bounded.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from unified_planning.engines import PlanGenerationResult, PlanGenerationResultStatus
from unified_planning.model import Problem

from .budget import Budget
from .classical import PddlTask, PlannerRun, bracketed
from .errors import EngineError
from .process import Finished, ran_out_of_memory, run_process, scratch_folder
from .status import Status

OnPlan = Callable[[int], None]  # hears the cost of each better plan


class UnsupportedTaskError(EngineError):
    """The search cannot handle a feature of the task, which compiling it to STRIPS may cure."""


class OnOurFiles:
    """Mixed in before a unified-planning engine that drives a planner of the Fast Downward family."""

    solve: Callable[[Any], Any]
    _get_cmd: Callable[[str, str, str], list[Any]]
    _result_status: Callable[..., Any]

    def run(self, task: PddlTask, budget: Budget, optimal: bool, on_plan: OnPlan | None = None) -> PlannerRun:
        """`optimal` says that the configuration is known to return only optimal plans."""
        self._task, self._budget, self._log = task, budget, _SearchLog(on_plan)
        # The task travels as text, since unified-planning's reader takes longer than most searches.
        verdict = self.solve(Problem("emitted-files")).status
        log, plan = self._log, self._plan
        if self._has_expanded_too_many():  # even if it finished: how soon it was stopped must not matter
            return PlannerRun(Status.TIMEOUT)
        # An anytime search that ends by itself has exhausted all cheaper paths, reopening states.
        proven = optimal or (log.exhausted and self._finished.code == 0)
        if plan is not None:
            status = Status.OPTIMAL if proven and not self._finished.timed_out else Status.FEASIBLE
        else:
            status = self._failure(verdict)
        bound = self._cost if status is Status.OPTIMAL else log.f_value if optimal else None
        return PlannerRun(status, plan, self._cost, bound, log.expanded, log.search_seconds)

    def _solve(self, problem: Any, *_: Any, **__: Any) -> Any:
        with scratch_folder() as folder:
            (folder / "domain.pddl").write_text(self._task.domain, encoding="utf-8")
            (folder / "problem.pddl").write_text(self._task.problem, encoding="utf-8")
            interpreter, driver, *arguments = self._get_cmd("domain.pddl", "problem.pddl", "sas_plan")
            command = [interpreter, driver, "--sas-file", folder / "output.sas", *arguments]
            self._finished = run_process(
                command, folder, self._budget, self._log.read, lambda _: self._has_expanded_too_many()
            )
            self._plan, self._cost = _cheapest_plan(folder)
        verdict = self._result_status(problem, self._plan, self._finished.code)
        if self._finished.timed_out:
            verdict = PlanGenerationResultStatus.TIMEOUT
        if self._plan is not None:
            # The result type wants a plan object with any "solved" status; ours stays text.
            verdict = PlanGenerationResultStatus.UNSOLVABLE_INCOMPLETELY
        return PlanGenerationResult(verdict, None, type(self).__name__)

    def _has_expanded_too_many(self) -> bool:
        return (self._log.expanded or 0) > self._budget.expansions

    def _failure(self, verdict: Any) -> Status:
        finished = self._finished
        if verdict is PlanGenerationResultStatus.TIMEOUT:
            return Status.TIMEOUT
        if verdict is PlanGenerationResultStatus.UNSOLVABLE_PROVEN or self._log.exhausted:
            return Status.UNSOLVABLE
        if verdict is PlanGenerationResultStatus.MEMOUT or ran_out_of_memory(finished, self._budget):
            return Status.MEMOUT
        if verdict is PlanGenerationResultStatus.UNSUPPORTED_PROBLEM:
            raise UnsupportedTaskError(f"the planner does not support this task: {_complaint(finished)}")
        raise EngineError(f"the planner failed with exit code {finished.code}: {_complaint(finished)}")


class _SearchLog:
    """The figures of a run, gathered line by line, so that they survive a time-out."""

    def __init__(self, on_plan: OnPlan | None) -> None:
        self._on_plan = on_plan
        self._best_cost: int | None = None
        self.expanded: int | None = None
        self.f_value: int | None = None
        self.search_seconds: float | None = None
        self.exhausted = False

    def read(self, line: str) -> None:
        if match := re.search(r"\] Expanded (\d+) state", line):
            self.expanded = int(match[1])
        elif match := re.search(r"\] f = (\d+), \d+ evaluated, (\d+) expanded", line):
            self.f_value, self.expanded = int(match[1]), int(match[2])
        elif match := re.search(r"\] Search time: ([\d.e+-]+)s", line):
            self.search_seconds = float(match[1])
        elif "Completely explored state space" in line or "Search terminated -- no plan" in line:
            self.exhausted = True
        elif (match := re.search(r"\] Plan cost: (\d+)", line)) and self._best_cost != int(match[1]):
            self._best_cost = int(match[1])
            if self._on_plan:
                self._on_plan(self._best_cost)


def _cheapest_plan(folder: Path) -> tuple[tuple[str, ...] | None, int | None]:
    """Anytime searches number their plans. One without its closing cost line was cut off."""
    plans = []
    for path in folder.glob("sas_plan*"):
        text = path.read_text(encoding="utf-8")
        if cost := re.search(r"^; cost = (\d+) \(.*\)$", text, re.MULTILINE):
            steps = tuple(bracketed(step.split()) for step in re.findall(r"^\((.*)\)", text, re.MULTILINE))
            plans.append((steps, int(cost[1])))
    return min(plans, key=lambda plan: plan[1]) if plans else (None, None)


def _complaint(finished: Finished) -> str:
    """The lines just before the driver's own closing remarks."""
    lines = [line.strip() for line in finished.log.splitlines() if line.strip()]
    end = max((i for i, line in enumerate(lines) if "exit code:" in line), default=len(lines))
    telling = [line for line in lines[:end] if not line.startswith(("Peak memory", "Remove intermediate"))]
    return " / ".join(telling[-4:])[:400]
