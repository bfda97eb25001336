"""The optimal value by backward induction: V(s) = max over legal a of r(s, a) + discount * E[V'(s')].

Nothing is sampled or cut off, so the value is exact up to floating-point rounding.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..budget import Budget
from ..errors import InputError
from ..status import Status
from .chance import with_explicit_chances
from .errors import OutOfTimeError, TooLargeError
from .layout import Ints
from .pruning import pruned
from .ranges import with_ranges
from .sparse import Progress, SparseValues
from .tables import require_memory
from .task import Task

_NO_ACTIONS = np.empty(0, np.uint32)


class Policy:
    """The best action for each step, in each state that can be reached by then."""

    def __init__(self, task: Task, values: SparseValues, budget: Budget) -> None:
        self.task, self._values, self._budget = task, values, Budget(memory=budget.memory)
        place = {v.node: i for variables in (task.states, task.actions) for i, v in enumerate(variables)}
        kept = values.stepper.task
        self._state_lines = [place[variable.node] for variable in kept.states]
        self._action_lines = [place[variable.node] for variable in kept.actions]

    def actions(self, states: Ints, step: int) -> Ints:
        """From a line for each state variable of the task, to a line for each action variable."""
        stepper = self._values.stepper
        low, high = np.array([(v.low, v.high) for v in self.task.states]).reshape(-1, 2).T[:, :, None]
        if 0 <= step < self.task.horizon and ((low <= states) & (states <= high)).all():
            numbers = self._values.numbers(stepper.states.pack(states[self._state_lines]))
            if ((numbers >= 0) & (numbers < len(self._best[step]))).all():
                actions = np.array([[v.start] * len(numbers) for v in self.task.actions], np.int64)
                actions = actions.reshape(-1, len(numbers))
                best = stepper.legal.packed[self._best[step][numbers]]
                actions[self._action_lines] = stepper.legal.layout.unpack(best.T)
                return actions
        raise InputError(f"expected a state that can be reached in step {step + 1}, found another")

    @cached_property
    def _best(self) -> list[Ints]:
        """A second round of sweeps, since most solves never ask for the policy."""
        values, steps = np.zeros(self._values.state_count), []
        small = np.min_scalar_type(len(self._values.stepper.legal.packed))
        for step in reversed(range(self.task.horizon)):
            best = np.zeros(self._values.states_by(step), np.uint32)
            require_memory(2 * best.nbytes, self._budget)
            self._values.back_up(step, values, best)
            steps.append(best.astype(small))
        return steps[::-1]


@dataclass(frozen=True)
class Solution:
    status: Status
    value: float | None = None
    policy: Policy | None = None
    states: int = 0  # found, whether or not the solve finished
    nodes: int = 0
    steps_explored: int = 0
    variables: int = 0  # state variables that pruning left
    method: str = ""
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
) -> Solution:
    """With `at_random`, the value of choosing uniformly among the legal actions, and no policy."""
    budget, values = budget or Budget(), None
    try:
        task = prepared(task)
        values = SparseValues(pruned(task, at_random) if prune else task, budget, at_random, prune)
        values.build(progress)
        value = _first_value(values, progress)
    except (TooLargeError, MemoryError) as error:
        return _ended(Status.MEMOUT, values, str(error) if type(error) is TooLargeError else "the memory is full")
    except OutOfTimeError as error:
        return _ended(Status.TIMEOUT, values, str(error))
    if value == -np.inf:
        return _ended(Status.UNSOLVABLE, values, "a state in which no action is legal cannot be avoided")
    return _ended(Status.OPTIMAL, values, "", value, None if at_random else Policy(task, values, budget))


def _first_value(values: SparseValues, progress: Progress) -> float:
    horizon = values.stepper.task.horizon
    worth = np.zeros(values.state_count)
    for step in reversed(range(horizon)):
        values.graph.check_time()
        progress("computing values", horizon - 1 - step, horizon)
        values.back_up(step, worth, _NO_ACTIONS)
    return float(worth[values.numbers(values.stepper.states.start())[0]])


def _ended(
    status: Status,
    values: SparseValues | None,
    reason: str,
    value: float | None = None,
    policy: Policy | None = None,
) -> Solution:
    if values is None:
        return Solution(status, reason=reason)
    sizes = values.state_count, len(values.graph.nodes), values.steps_explored, len(values.stepper.task.states)
    return Solution(status, value, policy, *sizes, values.method, reason)
