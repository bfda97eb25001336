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
from .head_start import compile_ahead
from .policy import Policy, Table
from .pruning import pruned
from .ranges import with_ranges
from .sparse import Progress, SparseValues
from .tables import require_memory
from .task import Task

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
    budget, values = budget or Budget(), None
    if budget.memory is None:
        compile_ahead()
    try:
        with memory_as_limit():
            task = prepared(task)
            values = SparseValues(
                pruned(task, at_random) if prune else task, budget, at_random, prune, max_work
            )
            values.build(progress, hasty)
            value, choice = _first_step(values, progress)
    except LimitError as error:
        return stopped_by(error, values)
    if value == -np.inf:
        return _ended(Status.UNSOLVABLE, values, "a state in which no action is legal cannot be avoided")
    task.circuit.budget = Budget()  # the time limit does not bind those who play the policy
    policy = None if at_random else _policy(task, values, Budget(memory=budget.memory), choice)
    return _ended(Status.OPTIMAL, values, "", value, policy)


def stopped_by(error: LimitError, values: SparseValues | None = None) -> Solution:
    return _ended(error.status, values, str(error))


def _first_step(values: SparseValues, progress: Progress) -> tuple[float, int]:
    """The value and the best action of the first state, whose number is 0."""
    horizon = values.stepper.task.horizon
    worth, best = np.zeros(values.state_count), np.zeros(1, np.uint32)
    for step in reversed(range(horizon)):
        values.graph.check_limits()
        progress("computing values", horizon - 1 - step, horizon)
        values.back_up(step, worth, _NO_ACTIONS if step else best)
    return float(worth[0]), int(best[0])


def _policy(task: Task, values: SparseValues, budget: Budget, first_choice: int) -> Policy:
    stepper = values.stepper
    policy = Policy(task, stepper.task, values.relevance, partial(_table, values, budget))
    if task.horizon and not stepper.ended(stepper.states.start())[0]:
        policy.first_action = policy.unpacked(stepper.legal.packed[[first_choice]])[:, 0]
    return policy


def _table(values: SparseValues, budget: Budget) -> Table:
    """A second round of sweeps, which keeps each step's best actions."""
    worth, actions, used = np.zeros(values.state_count), values.stepper.legal.packed, 0
    table = {"states": values.states, "order": RowIndex(values.states).order.astype(np.uint32)}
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
    values: SparseValues | None,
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
