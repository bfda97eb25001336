"""Mixed-integer linear programs, minimised by HiGHS."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .budget import Budget
from .errors import EngineError
from .status import Status

Terms = Iterable[tuple[int, float]]  # variable and coefficient; each variable once

# Finding the analytic centre can take longer than the relaxation, and runs past time limits.
_OPTIONS = {"mip_rel_gap": 0.0, "mip_find_analytic_centre": False}


@dataclass(frozen=True)
class MilpSolution:
    status: Status
    values: Sequence[float] | None = None
    cost: float | None = None
    lower_bound: float | None = None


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

    def minimise(self, budget: Budget, **highs_options: Any) -> MilpSolution:
        """Branch and bound to a gap of zero, within HiGHS's tolerances; at a limit, the best so far."""
        if not self._costs:
            feasible = all(low <= 0 <= high for low, high in zip(self._row_low, self._row_high, strict=True))
            return MilpSolution(Status.OPTIMAL, (), 0.0, 0.0) if feasible else MilpSolution(Status.UNSOLVABLE)
        highs = self._model()
        for name, value in {**_OPTIONS, "time_limit": budget.remaining(), **highs_options}.items():
            highs.setOptionValue(name, value)
        return self._solution(highs, _run(highs, budget))

    def _model(self) -> Any:
        import highspy

        highs = highspy.Highs()
        highs.silent()
        count = len(self._costs)
        highs.addCols(count, self._costs, [0.0] * count, self._highest, 0, [], [], [])
        highs.changeColsIntegrality(len(self._integers), self._integers, [1] * len(self._integers))
        rows = (self._row_low, self._row_high, len(self._columns), self._row_starts)
        if highs.addRows(len(self._row_low), *rows, self._columns, self._coefficients).name == "kError":
            raise EngineError("HiGHS refused the constraints")
        return highs

    def _solution(self, highs: Any, limit: Status) -> MilpSolution:
        ending, info = highs.getModelStatus().name, highs.getInfo()
        if ending in ("kInfeasible", "kUnboundedOrInfeasible"):
            return MilpSolution(Status.UNSOLVABLE)
        if ending not in ("kOptimal", "kTimeLimit", "kInterrupt", "kMemoryLimit"):
            raise EngineError(f"HiGHS failed: {highs.modelStatusToString(highs.getModelStatus())}")
        values, cost = highs.getSolution().col_value, info.objective_function_value
        if ending == "kOptimal":
            return MilpSolution(Status.OPTIMAL, values, cost, cost)
        bound = info.mip_dual_bound if self._integers and math.isfinite(info.mip_dual_bound) else None
        if info.primal_solution_status == 2:  # feasible
            return MilpSolution(Status.FEASIBLE, values, cost, bound)
        return MilpSolution(Status.MEMOUT if ending == "kMemoryLimit" else limit, lower_bound=bound)


def _run(highs: Any, budget: Budget) -> Status:
    """Solves in a thread, so that this one can watch memory and hear Ctrl-C. Returns the limit to blame."""
    limit = Status.TIMEOUT
    highs.HandleUserInterrupt = True
    thread = highs.startSolve()
    try:
        while not highs.wait(0.05)[0]:
            if budget.memory is not None and not budget.free_memory():
                limit = Status.MEMOUT
                highs.cancelSolve()
    finally:
        highs.cancelSolve()
        thread.join()
    return limit
