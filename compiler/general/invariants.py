"""Whether a state invariant can be broken. Simulators disagree on what follows, so the user is told."""

from dataclasses import replace

from ..core.result import Status
from ..errors import LimitError
from ..planners.factored import solver
from ..planners.factored.circuit import Node
from ..planners.factored.ranges import reachable_intervals
from ..planners.factored.task import Task
from ..planners.runtime.budget import Budget
from ..rddl.grounding import Grounded

_MAX_WORK = 10_000_000  # a few seconds
_ADVICE = "--invariants enforce forbids that, and --invariants ignore plays on, as PROST does"


def check_invariants(grounded: Grounded, budget: Budget) -> bool | None:
    """Warns unless no policy can break one. None if that is too much work to tell."""
    if not grounded.invariants:
        return False
    domain, task = grounded.words.domain, grounded.task
    budget = budget.capped(budget.remaining() / 4)
    try:
        intervals = reachable_intervals(task, grounded.invariants)
        stated = zip(grounded.invariants, domain.invariants, strict=True)
        doubtful = {holds: expression.line for holds, expression in stated if not intervals.of(holds)[0]}
        if not doubtful or not _can_break(task, task.circuit.all(doubtful), budget):
            return False
        *others, last = doubtful
        line = doubtful[next((holds for holds in others if _can_break(task, holds, budget)), last)]
    except LimitError:
        doubt = "the task is too large to tell whether a state invariant can be broken"
        domain.source.warn(f"{doubt}. That would end the episode: {_ADVICE}")
        return None
    domain.source.warn(f"this state invariant can be broken, which ends the episode: {_ADVICE}", line)
    return True


def _can_break(task: Task, invariant: Node, budget: Budget) -> bool:
    """Solves the task whose reward is for breaking it."""
    kept = task.circuit.budget
    [broken] = task.after_the_step([task.circuit.negation(invariant)])
    solution = solver.solve(replace(task, reward=broken, discount=1.0), budget, max_work=_MAX_WORK)
    task.circuit.budget = kept  # a solve that succeeds lifts the circuit's time limit
    if solution.status in (Status.MEMOUT, Status.TIMEOUT):
        raise LimitError(solution.reason)
    return bool(solution.value)
