"""A policy and bounds for a task of any size. The bound is proven while the policy is learned."""

import math
from threading import Event
from typing import NamedTuple

import numpy as np

from ..core.options import Options
from ..core.simulation import Estimate, measure
from ..errors import LimitError
from ..planners.factored.approximate.player import Player
from ..planners.factored.approximate.policy import NetworkPolicy
from ..planners.factored.approximate.search import Team, best_policy
from ..planners.factored.layout import Floats
from ..planners.factored.relaxation.bound import upper_bound
from ..planners.factored.solver import prepared
from ..planners.factored.task import Task
from ..planners.runtime.budget import Budget
from ..planners.runtime.effort import Effort
from ..planners.runtime.exhaustion import memory_as_limit
from ..planners.runtime.threads import Threads

DEFAULT_EFFORT = 50.0  # seconds of one core
_SHARE_TO_BOUND, _SHARE_TO_MEASURE = 0.25, 0.08
_FIRST_EPISODES, _FIRST_IN_A_HURRY, _MOST_EPISODES = 100, 10, 200_000


class Approximation(NamedTuple):
    policy: NetworkPolicy
    estimate: Estimate
    upper: float
    variables: int  # state variables that pruning left


def approximate(task: Task, options: Options, seconds: float | None) -> Approximation:
    """`seconds` of work are counted, or under a time limit read from the clock."""
    budget, random = options.budget, np.random.default_rng(options.seed)
    seconds = seconds or (math.inf if budget.timed else DEFAULT_EFFORT)
    options.progress("preparing to learn", 0, None)
    task.circuit.budget = budget
    with memory_as_limit():
        player = Player(prepared(task), options.prune)
        task.circuit.budget = Budget()  # the time limit does not bind those who play the policy
        player.load_kernels()
        # Counted work is that of all cores together. On the clock, the bound runs beside the rest.
        effort = Effort(budget).capped(seconds).share(0.98 if budget.timed else 1 - _SHARE_TO_BOUND)
        to_bound = Effort(budget).capped(seconds).share(_SHARE_TO_BOUND * (1 + budget.timed))
        abandoned = Event()

        def stop_if_abandoned(*_: object) -> None:
            if abandoned.is_set():
                raise LimitError("the solve has ended")

        with Threads(1) as beside, Threads() as pool:
            try:
                bound = beside.submit(upper_bound, task, to_bound, stop_if_abandoned)
                team = Team(player, pool, effort)
                policy, spread = best_policy(
                    team, effort.share(1 - _SHARE_TO_MEASURE), random, options.progress
                )
                estimate = _measured(team, policy, spread, effort, int(random.integers(2**62)), options)
                options.progress("proving a bound", 0, None)
                return Approximation(policy, estimate, bound.result(), player.relevant)
            finally:
                abandoned.set()


def _measured(
    team: Team, policy: NetworkPolicy, setback: float, effort: Effort, key: int, options: Options
) -> Estimate:
    """On episodes that had no part in choosing it. Each batch is a tenth of those before."""
    played, allowed = 0, effort.remaining()

    def play(size: int) -> Floats:
        nonlocal played
        options.progress("measuring the policy", allowed - effort.remaining(), allowed)
        totals = team.play(policy.network, policy.manner, key, range(played, played := played + size))
        if np.isinf(totals).any():
            raise LimitError("no policy was found that always has a legal action")
        return totals

    first = _FIRST_IN_A_HURRY if effort.budget.timed else _FIRST_EPISODES
    sizes = [first, *(math.ceil(first / 10 * 1.1**batch) for batch in range(120))]
    return measure(play, sizes, lambda _: effort.expired() or played >= _MOST_EPISODES, setback=setback)[0]
