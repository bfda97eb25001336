"""The expected-cost PDDL of a probabilistic task, a planner's answer to it, and the bound that follows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ..core.options import Options
from ..errors import LimitError
from ..pddl.formulas import Words
from ..pddl.passes.costs import all_costs, recosted
from ..pddl.passes.pipeline import Form, compile_task
from ..pddl.replay import checked_cost
from ..pddl.solving import SAFE_STEPS, solve_task
from ..pddl.task import Increase, Task
from ..planners.classical.task import MAX_PATH_COST, bracketed, step_words
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from .encoding import as_own_origin, encode
from .model import PpddlProblem

# A planner's costs have 29 bits, so rounding down can lose two billionths of a plan's cost at each step.
ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True)
class ClassicalAnswer:
    status: Status  # the planner's
    steps: tuple[Words, ...] | None = None  # the user's ground actions
    plan: tuple[str, ...] | None = None  # in the actions of the emitted PDDL
    pddl_cost: int | None = None
    plan_cost: float | None = None  # without rounding
    lower: float | None = None  # proven, for the runs of any policy that reach the goal, without a horizon
    optimal: bool = False  # no plan is cheaper, but for ROUNDING of its cost
    is_policy: bool = False  # each step succeeds or changes nothing, so repeating it costs `plan_cost`
    expanded: int | None = None


class ClassicalTask:
    def __init__(self, problem: PpddlProblem, prune: bool, budget: Budget) -> None:
        self.problem, self.encoding = problem, encode(problem, prune, budget)
        self._portable = compile_task(self.encoding.task, Form.ADL, budget)
        unit = self._portable.cost_unit
        self.exact = as_own_origin(recosted(self._portable, lambda cost: cost * unit, 1 / unit))

    @property
    def is_rounded(self) -> bool:
        return max(all_costs(self._portable), default=0) * SAFE_STEPS > MAX_PATH_COST

    @cached_property
    def emitted(self) -> Task:
        """With whole costs that Fast Downward can sum: exact if they fit, or else rounded down."""
        if not self.is_rounded:
            return self._portable
        dearest = max(all_costs(self.exact))
        unit = Fraction(10) ** math.ceil(math.log10(dearest * SAFE_STEPS / MAX_PATH_COST))
        return recosted(self.exact, lambda cost: Fraction(cost // unit), unit)

    @property
    def ignores_gains(self) -> bool:
        changes = (effect.change for action in self.problem.task.actions for effect in action.effects)
        return any(isinstance(change, Increase) and change.gained for change in changes)

    def answer(self, plan: Sequence[str]) -> ClassicalAnswer:
        """For a plan of the emitted PDDL. It claims no bound."""
        steps = [tuple(step_words(step)) for step in plan]
        outcomes = self._portable.original_plan(steps)
        return ClassicalAnswer(
            status=Status.FEASIBLE,
            steps=self.encoding.user_steps(outcomes),
            plan=tuple(map(bracketed, steps)),
            pddl_cost=int(checked_cost([self.emitted], steps)),
            plan_cost=float(checked_cost([self.exact], steps)),
            is_policy=self.encoding.are_sure(name for name, *_ in outcomes),
        )


def solve_classical(problem: PpddlProblem, options: Options) -> ClassicalAnswer:
    try:
        task = ClassicalTask(problem, options.prune, options.budget)
    except LimitError as error:
        return ClassicalAnswer(status=error.status)
    found = solve_task(task.exact, options)
    answer = ClassicalAnswer(status=found.status) if found.plan is None else task.answer(found.plan)
    optimal = None not in (found.lower, found.value) and math.isclose(
        found.lower or 0, found.value or 0, rel_tol=ROUNDING
    )
    return replace(
        answer,
        status=Status.OPTIMAL if optimal else found.status,
        lower=None if task.ignores_gains else found.lower,
        optimal=optimal,
        expanded=found.expanded,
    )


def succeeds_or_idles(problem: PpddlProblem) -> bool:
    """Whether that holds for every action that can help. An optimal plan is then an optimal policy."""
    encoding = encode(problem, True, Budget())
    return encoding.are_sure(encoding.task.action_named)
