"""The optimal value by backward induction: V(s) = max over legal a of r(s, a) + discount * E[V'(s')].

Nothing is sampled or cut off, so the value is exact up to floating-point rounding.
"""

from dataclasses import dataclass
from functools import cached_property
from threading import Lock

import numpy as np

from ..errors import InputError, LimitError
from ..runtime.budget import Budget
from ..runtime.exhaustion import memory_as_limit
from ..status import Status
from .chance import with_explicit_chances
from .layout import Ints
from .pruning import pruned
from .ranges import with_ranges
from .sparse import Progress, SparseValues
from .tables import require_memory
from .task import Task

_NO_ACTIONS = np.empty(0, np.uint32)


class Policy:
    """The best action for each step, in each state that can be reached by then."""

    def __init__(self, task: Task, values: SparseValues, budget: Budget, first_choice: int) -> None:
        self.task, self._values, self._budget = task, values, Budget(memory=budget.memory)
        self._lock = Lock()  # looking up a state uses the engine's scratch arrays
        place = {v.node: i for variables in (task.states, task.actions) for i, v in enumerate(variables)}
        kept = values.stepper.task
        self._state_lines = [place[variable.node] for variable in kept.states]
        self._action_lines = [place[variable.node] for variable in kept.actions]
        over = not task.horizon or values.stepper.ended(values.stepper.states.start())[0]
        self.first_action = None if over else self._unpacked(np.array([first_choice]))[:, 0]

    def actions(self, states: Ints, step: int) -> Ints:
        """From a line for each state variable of the task, to a line for each action variable."""
        stepper = self._values.stepper
        kept = states[self._state_lines]
        low, high = np.array([(v.low, v.high) for v in stepper.task.states]).reshape(-1, 2).T[:, :, None]
        if 0 <= step < self.task.horizon and ((low <= kept) & (kept <= high)).all():
            with self._lock:
                numbers = self._values.numbers(stepper.states.pack(kept))
                best = self._best[step]
            if ((numbers >= 0) & (numbers < len(best))).all():
                return self._unpacked(best[numbers])
        raise InputError(f"expected a state that can be reached in step {step + 1}, found another")

    def _unpacked(self, choices: Ints) -> Ints:
        legal = self._values.stepper.legal
        actions = np.array([v.start for v in self.task.actions], np.int64)[:, None].repeat(
            len(choices), axis=1
        )
        actions[self._action_lines] = legal.layout.unpack(legal.packed[choices].T)
        return actions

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
) -> Solution:
    """With `at_random`, the value of choosing uniformly among the legal actions, and no policy."""
    budget, values = budget or Budget(), None
    try:
        with memory_as_limit():
            task = prepared(task)
            values = SparseValues(
                pruned(task, at_random) if prune else task, budget, at_random, prune, max_work
            )
            values.build(progress)
            value, choice = _first_step(values, progress)
    except LimitError as error:
        return stopped_by(error, values)
    if value == -np.inf:
        return _ended(Status.UNSOLVABLE, values, "a state in which no action is legal cannot be avoided")
    task.circuit.budget = Budget()  # the time limit does not bind those who play the policy
    policy = None if at_random else Policy(task, values, budget, choice)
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
