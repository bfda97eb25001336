"""Asks the classical planner for a plan and a bound, within a share of the effort."""

from dataclasses import replace

from ..core.options import Options
from ..core.result import Status
from ..pddl.task import CannotCompileError
from ..planners.probabilistic.task import Task
from .classical import ClassicalAnswer, solve_classical, succeeds_or_idles
from .model import PpddlProblem

_MOST_CHANGES = 150_000  # beyond them, the planner's translator alone takes most of the default effort
_WORK, _FEWEST_EXPANSIONS = 1.2e8, 100  # an expansion counts as the task's changes times a state's successors
_TIME_SHARE = 0.1
_ALL_IT_TAKES = 5  # times as much, where an optimal plan is an optimal policy
# The planner tells its work only between two cost layers, and one layer can be endless.
_MOST_CPU_SECONDS = 12
NOT_ASKED = ClassicalAnswer(status=Status.TIMEOUT)


def first_plan(problem: PpddlProblem, task: Task | None, options: Options) -> ClassicalAnswer:
    """An optimal plan if one comes quickly, or else any. `task` is None if it is too large to ground."""
    if options.engine == "exact":
        return NOT_ASKED
    if options.must_run_planner:
        return solve_classical(problem, options)
    changes = sum(1 for action in task.actions for _ in action.changes()) if task else _MOST_CHANGES
    if task is None or changes > _MOST_CHANGES:
        return NOT_ASKED
    expansions = max(_FEWEST_EXPANSIONS, _WORK / (1 + changes * _first_successors(task)))
    try:
        cheapest = _within(problem, options, expansions, _ALL_IT_TAKES if succeeds_or_idles(problem) else 1)
        if cheapest.steps is not None or cheapest.status is Status.UNSOLVABLE:
            return cheapest
        greedy = _within(problem, replace(options, planner="lama-first"), 100 * expansions, 1)
    except CannotCompileError:
        return NOT_ASKED
    # How far the first search got may depend on the clock.
    return replace(greedy, lower=cheapest.lower if options.budget.timed else None, optimal=False)


def _within(problem: PpddlProblem, options: Options, expansions: float, times: float) -> ClassicalAnswer:
    limits = replace(options.budget, expansions=times * expansions)
    if limits.timed:
        limits = limits.capped(times * _TIME_SHARE * limits.remaining())
    else:
        limits = replace(limits, planner_seconds=times * _MOST_CPU_SECONDS)
    return solve_classical(problem, replace(options, budget=limits, notify=lambda _: None))


def _first_successors(task: Task) -> int:
    """Roughly, of the first state."""
    true = {literal for draw in task.start for change in draw[0].changes for literal in change.literals}
    needs = (action.precondition for action in task.actions)
    applicable = sum(all(each in true or each < 0 or each & 1 for each in needed) for needed in needs)
    return max(3, 2 * applicable)
