"""An upper bound on the optimum of any task, by Lagrangian decomposition.

The reward is split into terms, and each term is given to a *part*: a small task over a few tracked variables,
in which the agent chooses the values of all other variables that it reads, and of the actions. For each value
that it chooses or tracks in step t, a part pays a price to the part that owns the variable. The owner earns
that price whenever the variable has that value in its own task.

Take any policy of the whole task, and let every part see the values of that one episode. Then each part moves
by its own chances, the terms add up to the reward, and the parts pay no more than the owners earn: a part
pays for what it tracks in every step, and for what it only reads at most then, at a price that is not
negative. So the policy's value is at most the sum of the parts' values under it, and at most the sum of their
optima, which backward induction finds. This holds for all prices. They are tuned by descent, and the parts
grow where they pay most. A term that no part can hold counts with the most that its interval allows.
"""

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import LimitError
from ...runtime.effort import Effort
from ...runtime.exhaustion import memory_as_limit
from ..circuit import ZERO, Circuit, Node, Op
from ..intervals import Intervals
from ..pruning import pruned
from ..ranges import reachable_intervals
from ..solver import prepared
from ..task import Task, Variable
from .diagram import FORBIDDEN
from .division import Division
from .market import Market, pass_seconds
from .rewriting import with_chosen_draws

DEFAULT_SECONDS = 12.0
_FIRST_EDGES, _SECONDS_FOR_FIRST_PARTS = 4000, 6.0  # with more seconds, each part may have more edges
_SECONDS_FOR_INTERVALS = 2.0  # that they may take past a time limit, since they give the first bound
_ROUNDING = 1e-9
_FIRST_PASSES, _PASSES_A_ROUND, _LAST_PASSES = 600, 150, 5000  # at most
_SHARE_FOR_LAST = 0.4  # of the effort: the parts stop growing, and only prices change
_LEAST_LAST_PASSES = 400  # the parts stay small enough for these


def upper_bound(
    task: Task, effort: Effort, progress: Callable[[str, float, float | None], None] = lambda *_: None
) -> float:
    """For a task as it was grounded. At a limit, the best bound so far stands.

    `progress` is called many times a second, and can end the work by raising LimitError.

    It is infinite only if some term of the reward is too large for a part, and has no finite interval.
    """
    if not task.horizon:
        return 0.0
    if math.isinf(effort.remaining()):
        effort = effort.capped(DEFAULT_SECONDS)
    best, allowed = math.inf, effort.remaining()

    def poll() -> None:
        progress("proving a bound", allowed - effort.remaining(), allowed)

    with suppress(LimitError), memory_as_limit():
        best = interval_bound(_copy(task, effort.extended(_SECONDS_FOR_INTERVALS)))
        for bound in _bounds(_copy(task, effort), effort, poll):
            best = min(best, bound)
    return best


def interval_bound(task: Task) -> float:
    """Every step earns the most that the reward's formula can."""
    most = reachable_intervals(task).of(task.reward)[1]
    return _rounded_up(_over_all_steps(task, max(most, 0.0) if task.ends != ZERO else most))


def _bounds(task: Task, effort: Effort, poll: Callable[[], None]) -> Iterator[float]:
    allowed, weights = effort.remaining(), task.discount ** np.arange(task.horizon, dtype=float)
    effort.budget.check()
    division = _divided(task, effort.share(0.5), poll)
    if division.left_out and (looser := with_chosen_draws(task)):
        division = min(
            division, _divided(looser, effort.share(0.4), poll), key=lambda found: len(found.left_out)
        )
    residuals = division.residuals
    rest = _over_all_steps(task, _most(residuals.circuit, division.left_out, residuals.variables))
    if not division.traders or math.isinf(rest):
        yield _rounded_up(rest)
        return
    rewards = (trader.diagram.graph.reward for trader in division.traders)
    largest = [np.abs(reward[reward > FORBIDDEN / 2]).max(initial=0) for reward in rewards]
    scale = float(np.mean([size for size in largest if size] or [1]))

    def tuned(share: Effort, passes: int, begun: float) -> float:
        market = Market(division.traders, residuals, weights, effort.budget)
        return _rounded_up(rest + market.tune(scale, share, passes, begun, poll))

    yield tuned(effort.share(0.4), _FIRST_PASSES, 0.0)
    most_edges = allowed * _SHARE_FOR_LAST / (_LEAST_LAST_PASSES * pass_seconds(1.5, task.horizon))
    while (spare := effort.remaining() - _SHARE_FOR_LAST * allowed) > 0:
        edges = sum(trader.size for trader in division.traders)
        if not division.grow(min(most_edges - edges, 2 * edges + _FIRST_EDGES / 4), effort.capped(spare)):
            break
        yield tuned(effort.share(0.15), _PASSES_A_ROUND, 0.3)
    if not effort.expired():
        yield tuned(effort, _LAST_PASSES, 0.15)


def _divided(task: Task, effort: Effort, poll: Callable[[], None]) -> Division:
    division = Division(pruned(task if task.draws else prepared(task)), poll)
    division.start(_FIRST_EDGES * max(1, effort.remaining() / _SECONDS_FOR_FIRST_PARTS), effort)
    return division


def _copy(task: Task, effort: Effort) -> Task:
    """The parts add many nodes to the circuit, which its other users have no need of."""
    circuit = copy.copy(task.circuit)
    vars(circuit).update({name: copy.copy(value) for name, value in vars(circuit).items()})
    circuit.budget = effort.budget
    return replace(task, circuit=circuit)


def _most(circuit: Circuit, terms: list[Node], variables: list[Variable]) -> float:
    if not terms:
        return 0.0
    chances = {node for node in circuit.below(terms) if circuit.ops[node] is Op.CHANCE}
    intervals = Intervals(circuit, terms, chances)
    intervals.bounds[intervals.rows(node for node in chances if node in intervals.row)] = 0, 1
    for variable in variables:
        if variable.node in intervals.row:
            intervals.bounds[intervals.row[variable.node]] = variable.low, variable.high
    intervals.update()
    return float(intervals.bounds[intervals.rows(terms), 1].sum())


def _over_all_steps(task: Task, reward: float) -> float:
    steps = task.horizon if task.discount == 1 else (1 - task.discount**task.horizon) / (1 - task.discount)
    return reward * steps


def _rounded_up(bound: float) -> float:
    return bound + _ROUNDING * abs(bound) if math.isfinite(bound) else math.inf
