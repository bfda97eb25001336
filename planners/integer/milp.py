"""Mixed-integer linear programs, minimised by HiGHS."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import EngineError, LimitError
from ..runtime.budget import Budget
from ..runtime.exhaustion import memory_as_limit
from ..status import Status
from .highs import OUT_OF_MEMORY, STOPPED, Job, Outcome, Refused, set_options
from .highs_runs import in_thread, run_job

Terms = Iterable[tuple[int, float]]  # variable and coefficient; each variable once

# Finding the analytic centre can take longer than the relaxation, and runs past time limits.
# With one thread, the search is the same on any number of cores.
_OPTIONS = {"mip_rel_gap": 0.0, "mip_find_analytic_centre": False, "threads": 1}
_ABSOLUTE_GAP = 1e-6  # HiGHS's own
_MOST_WORK = 2**31 - 1
_LIMITS = {
    **dict.fromkeys(("kTimeLimit", "kSolutionLimit", "kIterationLimit", STOPPED), Status.TIMEOUT),
    OUT_OF_MEMORY: Status.MEMOUT,
}


@dataclass(frozen=True)
class MilpSolution:
    status: Status
    values: Sequence[float] | None = None
    cost: float | None = None
    lower_bound: float | None = None
    limit: Status | None = None  # TIMEOUT or MEMOUT, if a limit ended the search


class Milp:
    def __init__(self) -> None:
        self._costs: list[float] = []
        self._highest: list[float] = []
        self._integers: list[int] = []
        self._row_starts: list[int] = []
        self._row_low: list[float] = []
        self._row_high: list[float] = []
        self._columns: list[int] = []
        self._coefficients: list[float] = []

    def variable(self, cost: float = 0.0, high: float = 1.0, integer: bool = True) -> int:
        """A new variable from 0 to `high`: binary unless told otherwise."""
        if integer:
            self._integers.append(len(self._costs))
        self._costs.append(cost)
        self._highest.append(high)
        return len(self._costs) - 1

    def constrain(self, terms: Terms, low: float = -math.inf, high: float = math.inf) -> None:
        self._row_starts.append(len(self._columns))
        self._row_low.append(low)
        self._row_high.append(high)
        for column, coefficient in terms:
            self._columns.append(column)
            self._coefficients.append(coefficient)

    def minimise(
        self,
        budget: Budget,
        *,
        nodes: int | None = None,
        checks: int | None = None,
        iterations: int | None = None,
        **highs_options: Any,
    ) -> MilpSolution:
        """Branch and bound to a gap of zero, within HiGHS's tolerances; at a limit, the best so far.

        Three limits on work stop at the same point on every run, and count as a time limit in the status:
        - `nodes` of branch and bound. The first node, with its cuts and heuristics, is always finished.
        - `checks`: how often branch and bound may look at its limits, which it also does within the first
          node, after each round of cuts.
        - `iterations` of the simplex method, for a program without integers.

        With the option `objective_bound`, UNSOLVABLE means that nothing costs less than that.
        Any number of threads may call this at once.
        """
        if not self._costs:
            feasible = all(low <= 0 <= high for low, high in zip(self._row_low, self._row_high, strict=True))
            return MilpSolution(Status.OPTIMAL, (), 0.0, 0.0) if feasible else MilpSolution(Status.UNSOLVABLE)
        work = {"mip_max_nodes": nodes, "simplex_iteration_limit": None if self._integers else iterations}
        options = {name: min(int(limit), _MOST_WORK) for name, limit in work.items() if limit is not None}
        job = Job(
            self._costs,
            self._highest,
            self._integers,
            self._row_low,
            self._row_high,
            self._row_starts,
            self._columns,
            self._coefficients,
            {**_OPTIONS, "time_limit": budget.remaining(), **options, **highs_options},
            math.inf if checks is None else checks,
        )
        try:
            with memory_as_limit():
                return self._solution(run_job(job, budget), job.options)
        except Refused as refusal:
            raise EngineError(str(refusal)) from None
        except LimitError as error:
            return MilpSolution(error.status, limit=error.status)

    def _solution(self, outcome: Outcome, options: Mapping[str, Any]) -> MilpSolution:
        ending, values, cost, bound = outcome
        if ending in ("kInfeasible", "kObjectiveBound") or (
            ending == "kUnboundedOrInfeasible" and not self._may_be_unbounded()
        ):
            return MilpSolution(Status.UNSOLVABLE)
        if ending != "kOptimal" and ending not in _LIMITS:
            raise EngineError(f"HiGHS failed: {ending.removeprefix('k')}")
        # HiGHS also says "optimal" within a gap that it was allowed, and of a solution above its cutoff.
        cutoff = options.get("objective_bound", math.inf) if self._integers else math.inf
        gap_allowed = options["mip_rel_gap"] or "mip_abs_gap" in options
        if ending == "kOptimal" and cost is not None and cost <= cutoff:
            gap_left = self._integers and gap_allowed and cost - bound > _ABSOLUTE_GAP
            if not gap_left:
                return MilpSolution(Status.OPTIMAL, values, cost, cost)
        lower, limit = min(bound, cutoff) if math.isfinite(bound) else None, _LIMITS.get(ending)
        if values is None:
            return MilpSolution(limit or Status.TIMEOUT, lower_bound=lower, limit=limit)
        return MilpSolution(Status.FEASIBLE, values, cost, lower, limit)

    def _may_be_unbounded(self) -> bool:
        return any(
            cost < 0 and high == math.inf for cost, high in zip(self._costs, self._highest, strict=True)
        )


def new_highs(**options: Any) -> Any:
    """A silent `highspy.Highs`, for a linear program that is changed and solved again with `run_highs`."""
    import highspy

    highs = highspy.Highs()
    _set_options(highs, {"output_flag": False, **_OPTIONS, **options})
    return highs


def run_highs(highs: Any, budget: Budget, iterations: int | None = None) -> bool:
    """Solves a program from `new_highs`, from its last basis. Returns whether it reached the optimum."""
    most = _MOST_WORK if iterations is None else min(iterations, _MOST_WORK)
    seconds = highs.getRunTime() + budget.remaining()  # its clock runs on from solve to solve
    _set_options(highs, {"time_limit": seconds, "simplex_iteration_limit": most})
    in_thread(highs, budget)
    return bool(highs.getModelStatus().name == "kOptimal")


def _set_options(highs: Any, options: Mapping[str, Any]) -> None:
    try:
        set_options(highs, options)
    except Refused as refusal:
        raise EngineError(str(refusal)) from None
