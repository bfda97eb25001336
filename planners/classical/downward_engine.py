"""unified-planning's Fast Downward engines, made to run on our own files and under our limits.

Its own `_solve` would write the task again through its writer, share `output.sas` between runs in one
folder, and leave the search running after Ctrl-C. The hooks used here are private, so the versions of both
packages are bounded.
"""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from unified_planning.engines import PlanGenerationResult, PlanGenerationResultStatus
from unified_planning.model import Problem

from ..errors import EngineError, InputError, LimitError
from ..runtime.budget import Budget
from ..runtime.process import Finished, ran_out_of_memory, run_process, scratch_folder, usage_below
from ..status import Status
from .presets import Preset
from .quick_import import ENVIRONMENT_LOCK
from .task import WITHOUT_INVARIANTS, OnLine, PddlTask, PlannerRun, bracketed

OnPlan = Callable[[int], None]  # hears the cost of each better plan

_BAD_SEARCH_OPTIONS = 33
_NO_PLAN_AND_NO_PROOF = (12, 13)


def translator_options(task: PddlTask) -> list[str]:
    """The translator would give up its search for invariants by the clock. It also has a limit on work."""
    return WITHOUT_INVARIANTS if task.is_staged else ["--invariant-generation-max-time", str(10**9)]


class UnsupportedTaskError(EngineError):
    """The search cannot handle a feature of the task, which compiling it to STRIPS may cure."""


class OnOurFiles:
    """Mixed in before a unified-planning engine that drives a planner of the Fast Downward family."""

    _is_overdue = False
    solve: Callable[[Any], Any]
    _get_cmd: Callable[[str, str, str], list[Any]]
    _result_status: Callable[..., Any]

    def run(
        self,
        task: PddlTask,
        budget: Budget,
        preset: Preset,
        on_plan: OnPlan | None = None,
        on_line: OnLine | None = None,
    ) -> PlannerRun:
        self._task, self._budget, self._log = task, budget, _SearchLog(on_plan, on_line)
        # The task travels as text, since unified-planning's reader takes longer than most searches.
        with ENVIRONMENT_LOCK:
            placeholder = Problem("emitted-files")
        self.skip_checks = True  # they would walk the placeholder in the shared environment
        verdict = self.solve(placeholder).status
        if self._is_overdue or self._has_expanded_too_many():
            return PlannerRun(Status.TIMEOUT)  # even if it finished: how soon it was stopped must not matter
        log, plan, finished = self._log, self._plan, self._finished
        admissible = preset.admissible_with_axioms if log.has_axioms else preset.admissible
        exhausted = preset.complete and log.exhausted and not finished.timed_out
        if plan is None:
            status = self._failure(verdict, exhausted)
        else:
            # Only a phase that reopens states sees every cheaper path. LAMA's greedy ones do not.
            nothing_cheaper = exhausted and log.phase == "lazy_wastar" and finished.code == 0
            status = Status.OPTIMAL if admissible or nothing_cheaper or self._cost == 0 else Status.FEASIBLE
        bound = self._cost if status is Status.OPTIMAL else log.f_value if admissible else None
        return PlannerRun(status, plan, self._cost, bound, log.expanded, log.search_seconds)

    def _solve(self, problem: Any, *_: Any, **__: Any) -> Any:
        with scratch_folder() as folder:
            (folder / "domain.pddl").write_text(self._task.domain, encoding="utf-8")
            (folder / "problem.pddl").write_text(self._task.problem, encoding="utf-8")
            interpreter, driver, *arguments = self._get_cmd("domain.pddl", "problem.pddl", "sas_plan")
            command = [interpreter, driver, "--sas-file", folder / "output.sas", *arguments]
            self._finished = run_process(command, folder, self._budget, self._log.read, self._must_stop)
            self._plan, self._cost = _cheapest_plan(folder)
        verdict = self._result_status(problem, self._plan, self._finished.code)
        if self._finished.timed_out:
            verdict = PlanGenerationResultStatus.TIMEOUT
        if self._plan is not None:
            # The result type wants a plan object with any "solved" status; ours stays text.
            verdict = PlanGenerationResultStatus.UNSOLVABLE_INCOMPLETELY
        return PlanGenerationResult(verdict, None, type(self).__name__)

    def _must_stop(self, pid: int) -> bool:
        allowed = self._budget.planner_seconds
        self._is_overdue = allowed < math.inf and usage_below(pid).cpu_seconds > allowed
        return self._is_overdue or self._has_expanded_too_many()

    def _has_expanded_too_many(self) -> bool:
        return (self._log.expanded or 0) > self._budget.expansions

    def _failure(self, verdict: Any, exhausted: bool) -> Status:
        finished = self._finished
        if verdict is PlanGenerationResultStatus.TIMEOUT:
            return Status.TIMEOUT
        if verdict is PlanGenerationResultStatus.UNSOLVABLE_PROVEN or exhausted or self._log.goal_unreachable:
            return Status.UNSOLVABLE
        if verdict is PlanGenerationResultStatus.MEMOUT or ran_out_of_memory(finished, self._budget):
            return Status.MEMOUT
        if verdict is PlanGenerationResultStatus.UNSUPPORTED_PROBLEM:
            raise UnsupportedTaskError(f"the planner does not support this task: {_complaint(finished)}")
        if finished.code in _NO_PLAN_AND_NO_PROOF:
            raise LimitError(
                "the search ended with neither a plan nor a proof that there is none: "
                "--planner lama-first gives one or the other"
            )
        if finished.code == _BAD_SEARCH_OPTIONS or "Tried to use LP solver" in finished.log:
            raise InputError(f"Fast Downward refused the search: {_refusal(finished)}")
        raise EngineError(f"the planner failed with exit code {finished.code}: {_complaint(finished)}")


class _SearchLog:
    """The figures of a run, gathered line by line, so that they survive a time-out."""

    def __init__(self, on_plan: OnPlan | None, on_line: OnLine | None) -> None:
        self._on_plan, self._on_line = on_plan, on_line
        self._best_cost: int | None = None
        self.expanded: int | None = None
        self.f_value: int | None = None
        self.search_seconds: float | None = None
        self.has_axioms = False
        self.goal_unreachable = False  # even with deletes ignored
        self.phase: str | None = None  # of an iterated search
        self.exhausted = False  # the latest phase has run out of states

    def read(self, line: str) -> None:
        if self._on_line:
            self._on_line(line)
        if match := re.match(r"Translator derived variables: (\d+)", line):
            self.has_axioms = int(match[1]) > 0
        elif line.endswith("! Generating unsolvable task..."):
            self.goal_unreachable = True
        elif match := re.search(r"\] Starting search: (\w+)", line):
            self.phase, self.exhausted = match[1], False
        elif match := re.search(r"\] Expanded (\d+) state", line):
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


def _refusal(finished: Finished) -> str:
    """The sentences that follow the trace of the option parser."""
    after = finished.log.rpartition("done reading input!")[2].partition("Usage error occurred")[0]
    sentences = [line for line in after.splitlines() if line[:1].isalnum() and " " in line]
    return (sentences[0] if sentences else _complaint(finished))[:300]


def _complaint(finished: Finished) -> str:
    """The lines just before the driver's own closing remarks."""
    lines = [line.strip() for line in finished.log.splitlines() if line.strip()]
    end = max((i for i, line in enumerate(lines) if "exit code:" in line), default=len(lines))
    telling = [line for line in lines[:end] if not line.startswith(("Peak memory", "Remove intermediate"))]
    return " / ".join(telling[-4:])[:400]
