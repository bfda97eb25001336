"""The optimal value by backward induction: V(s) = max over legal a of r(s, a) + discount * E[V'(s')].

Nothing is sampled or cut off, so the value is exact up to floating-point rounding.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..errors import LimitError
from ..runtime.budget import Budget
from ..runtime.exhaustion import memory_as_limit
from ..runtime.rows import RowIndex
from ..status import Status
from .chance import with_explicit_chances
from .dense import DenseValues, may_be_dense
from .errors import UndefinedError
from .head_start import compile_ahead
from .policy import Policy, Table
from .pruning import pruned
from .ranges import with_ranges
from .sparse import Progress, SparseValues
from .tables import require_memory
from .task import Task

Values = SparseValues | DenseValues
_NO_ACTIONS = np.empty(0, np.uint32)
_MOST_KEPT_VALUES = 2**23


@dataclass(frozen=True)
class Solution:
    status: Status
    value: float | None = None
    policy: Policy | None = None
    states: int = 0  # found, whether or not the solve finished
    nodes: int = 0
    steps_explored: int = 0
    variables: int | None = None  # state variables that pruning left
    reason: str = ""  # why there is no value


def prepared(task: Task) -> Task:
    """With explicit chances and finite ranges, as `solve` and the simulator need it."""
    return with_ranges(with_explicit_chances(task))


def solve(
    task: Task,
    budget: Budget | None = None,
    progress: Progress = lambda *_: None,
    *,
    prune: bool = True,
    at_random: bool = False,
    max_work: float = np.inf,
    hasty: bool = False,
) -> Solution:
    """With `at_random`, the value of choosing uniformly among the legal actions, and no policy.

    A `hasty` solve gives up as soon as it expects more than a few minutes' work, or to miss the time limit.
    """
    budget = budget or Budget()
    if budget.memory is None:
        compile_ahead()
    values: Values | None = None
    try:
        with memory_as_limit():
            task = prepared(task)
            kept = pruned(task, at_random) if prune else task
            values = SparseValues(kept, budget, at_random, prune, max_work)
            values.build(progress, hasty)
            return _solved(task, values, budget, progress, at_random)
    except LimitError as error:
        stopped = _stopped_by(error, values)
    if values and stopped.status is Status.MEMOUT and max_work == np.inf and not at_random:
        values = None  # frees the graph
        return _solved_densely(task, kept, budget, progress, hasty) or stopped
    return stopped


def _solved_densely(
    task: Task, kept: Task, budget: Budget, progress: Progress, hasty: bool
) -> Solution | None:
    if not may_be_dense(kept):
        return None
    values = None
    try:
        with memory_as_limit():
            values = DenseValues(kept, budget)
            values.build(progress, hasty)
            return _solved(task, values, budget, progress, False)
    except UndefinedError:  # in a state that may never be reached
        return None
    except LimitError as error:
        return None if error.status is Status.MEMOUT else _stopped_by(error, values)


def _solved(task: Task, values: Values, budget: Budget, progress: Progress, at_random: bool) -> Solution:
    value, choice = _first_step(values, progress)
    if value == -np.inf:
        return _ended(Status.UNSOLVABLE, values, "a state in which no action is legal cannot be avoided")
    task.circuit.budget = Budget()  # the time limit does not bind those who play the policy
    policy = None if at_random else _policy(task, values, Budget(memory=budget.memory), choice)
    return _ended(Status.OPTIMAL, values, "", value, policy)


def _stopped_by(error: LimitError, values: Values | None = None) -> Solution:
    return _ended(error.status, values, str(error))


def _first_step(values: Values, progress: Progress) -> tuple[float, int]:
    """The value and the best action of the first state, whose number is 0."""
    horizon = values.stepper.task.horizon
    worth, best = np.zeros(values.state_count), np.zeros(1, np.uint32)
    for step in reversed(range(horizon)):
        values.graph.check_limits()
        progress("computing values", horizon - 1 - step, horizon)
        values.back_up(step, worth, _NO_ACTIONS if step else best)
    return float(worth[0]), int(best[0])


def _policy(task: Task, values: Values, budget: Budget, first_choice: int) -> Policy:
    stepper = values.stepper
    policy = Policy(task, stepper.task, values.relevance, partial(_table, values, budget))
    if task.horizon and not stepper.ended(stepper.states.start())[0]:
        policy.first_action = policy.unpacked(stepper.legal.packed[[first_choice]])[:, 0]
    return policy


def _table(values: Values, budget: Budget) -> Table:
    """A second round of sweeps, which keeps each step's best actions."""
    worth, actions, used = np.zeros(values.state_count), values.stepper.legal.packed, 0
    states = values.states
    table = {"states": states, "order": RowIndex(states).order.astype(np.uint32)}
    so_far = np.cumsum([values.states_by(step) for step in range(values.stepper.task.horizon)])
    for step in reversed(range(len(so_far))):
        best = np.zeros(values.states_by(step), np.uint32)
        require_memory(4 * best.nbytes, budget)
        values.back_up(step, worth, best)
        table[f"best/{step}"] = best.astype(np.min_scalar_type(len(actions)))
        used = max(used, 1 + int(best.max()))
        if so_far[step] <= _MOST_KEPT_VALUES:
            table[f"values/{step}"] = worth[: len(best)].copy()
    return {**table, "actions": actions[:used]}


def _ended(
    status: Status,
    values: Values | None,
    reason: str,
    value: float | None = None,
    policy: Policy | None = None,
) -> Solution:
    if values is None:
        return Solution(status, reason=reason)
    sizes = (
        values.state_count,
        len(values.graph.nodes),
        values.steps_explored,
        len(values.stepper.task.states),
    )
    return Solution(status, value, policy, *sizes, reason)
