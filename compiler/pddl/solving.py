"""Solves a classical task, whatever its costs, with any planner."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, floor

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import LimitError
from ..planners.classical.task import MAX_PATH_COST, PlannerRun
from .bridges import brought_back
from .choice import for_planner
from .compiled_task import as_number, plan_result
from .formulas import Words
from .passes.costs import all_costs, in_lowest_terms, recosted
from .planning import downward_preset, engine_name, find_plan
from .task import CannotCompileError, Task
from .writer import write_task

SAFE_STEPS = 4096  # a first search may follow a path of this many of the dearest action


def solve_task(task: Task, options: Options) -> Result:
    try:
        model, options = for_planner(task, options)
    except LimitError:
        return _Search(task, task, options).result(Status.TIMEOUT)
    try:
        if options.planner_command or options.planner == "pyperplan":
            search = _Search(task, model, options)
            return search.result(search.run(model))
        return _Search(task, in_lowest_terms(model), options).within_30_bits()
    except CannotCompileError as error:  # it names the planner's copy of the task
        raise CannotCompileError(error.message, task.domain_file) from None


@dataclass
class _Search:
    """What the runs so far have shown. Costs here are the user's own."""

    task: Task
    model: Task
    options: Options
    plan: list[Words] | None = None
    cost: Fraction = Fraction(0)
    lower: Fraction | None = None
    runs: list[PlannerRun] = field(default_factory=list)

    def within_30_bits(self) -> Result:
        """Fast Downward returns wrong plans once a path costs more than MAX_PATH_COST.

        So large costs are first divided and rounded down, which gives a plan and a lower bound. That plan's
        cost caps the paths that A* can reach (not those of LAMA, which starts greedily), and a second run
        takes the finest costs that are then safe.
        """
        dearest = max(all_costs(self.model), default=Fraction(0))
        divisor = max(1, ceil(dearest * SAFE_STEPS / MAX_PATH_COST))
        status = self.run(self._coarse(divisor, dearest))
        preset = downward_preset(self.options)
        if status is Status.OPTIMAL and self.lower != self.cost and (preset is None or preset.admissible):
            known = self.cost / self.model.cost_unit
            ceiling = min(dearest, known + 1)  # no action dearer than a whole plan can be in the best one
            self.run(self._coarse(max(1, ceil((known + ceiling) / MAX_PATH_COST)), ceiling))
        return self.result(status)

    def run(self, model: Task) -> Status:
        """For a model in which no action costs more than in the task."""
        run = find_plan(write_task(model), replace(self.options, notify=self._notify(model)))
        self.runs.append(run)
        if run.plan is not None:
            plan, cost = brought_back(self.task, model, run.plan)
            if self.plan is None or cost < self.cost:
                self.plan, self.cost = plan, cost
        # A* expands no path dearer than its bound, so below this no path that it generated has overflowed.
        if (
            run.lower_bound is not None
            and max(run.lower_bound, run.cost or 0) + max(all_costs(model), default=0) <= MAX_PATH_COST
        ):
            self.lower = max(self.lower or Fraction(0), run.lower_bound * model.cost_unit)
        return run.status

    def result(self, status: Status) -> Result:
        engine = engine_name(self.options)
        counts = [run.expanded for run in self.runs if run.expanded is not None]
        if self.plan is not None:
            result = plan_result(self.task, engine, self.plan, self.cost, self.lower)
        else:
            lower = None if self.lower is None or status is Status.UNSOLVABLE else as_number(self.lower)
            result = Result(
                instance=self.task.name,
                domain="strips",
                engine=engine,
                status=status,
                objective="cost",
                lower=lower,
            )
        preset = downward_preset(self.options) if self.runs else None
        extras = {"search": preset and (preset.search or preset.alias)}
        return replace(result, expanded=sum(counts) if counts else None, extras=extras)

    def _coarse(self, divisor: int, ceiling: Fraction) -> Task:
        return recosted(
            self.model, lambda cost: Fraction(floor(min(cost, ceiling) / divisor)), Fraction(divisor)
        )

    def _notify(self, model: Task) -> Callable[[str], None]:
        units = "" if model.cost_unit == 1 else f" (in units of {as_number(model.cost_unit)})"
        return lambda line: self.options.notify(line + units)
