"""The expected cost of a policy, estimated on fresh episodes."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...core.simulation import Z_999
from ...errors import LimitError
from ...planners.runtime.effort import Effort
from ..mdp.process import Process
from .episodes import NEVER, batch_size, joined, luck_weight, pass_worth, play_fresh
from .policy import IdlePolicy, Policy

_UNSEEN = math.log(2000)  # an event that n episodes all missed has a chance below this / n, at 99.95 %


@dataclass(frozen=True)
class Evaluation:
    policy: Policy
    cost: float
    stderr: float | None  # None when the cost is exact
    worst: float  # the far end of the cost's 99.9 % interval
    graduation_chance: float


def idle(process: Process) -> Evaluation:
    return Evaluation(
        IdlePolicy(process), process.idle_cost, None, process.idle_cost, float(not process.size)
    )


def evaluate(policy: Policy, episodes: int, random: np.random.Generator, effort: Effort) -> Evaluation:
    """Stops early when the budget ends. If no batch was finished, all that is known is the idle policy."""
    process, size = policy.process, min(episodes, batch_size(policy.process))
    batches = []
    with suppress(LimitError):
        batches.append(play_fresh(policy, size, random, effort))
        while batches[0].random and len(batches) * size < episodes and not effort.expired():
            batches.append(play_fresh(policy, size, random, effort))
    if not batches:
        return idle(process)
    played = joined(batches)
    graduation_chance = float(np.mean(played.semesters != NEVER))
    if not played.random:
        cost = float(played.costs[0])
        return Evaluation(policy, cost, None, cost, graduation_chance)
    costs = played.costs + luck_weight(played) * played.luck
    cost, stderr = float(costs.mean()), float(costs.std(ddof=1)) / math.sqrt(len(costs))
    # A failure too rare to have shown leaves no trace in the standard error, so allow for one.
    setback = max(float(pass_worth(process).max()), float(process.retake_fee.max())) + process.penalty
    margin = math.hypot(Z_999 * stderr, _UNSEEN * setback / len(costs))
    return Evaluation(policy, cost, max(stderr, margin / Z_999), cost + margin, graduation_chance)
