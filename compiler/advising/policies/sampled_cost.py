"""The expected cost of a policy, estimated on fresh episodes."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.simulation import Z_999, measure
from ...errors import LimitError
from ...planners.runtime.effort import Effort
from ..mdp.process import Floats, Process
from .episodes import NEVER, Episodes, batch_size, joined, luck_weight, pass_worth, play_fresh
from .policy import IdlePolicy, Policy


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
    setback = max(float(pass_worth(process).max()), float(process.retake_fee.max())) + process.penalty
    try:
        found, batches = measure(
            lambda count: play_fresh(policy, count, random, effort),
            [size] * math.ceil(episodes / size),
            lambda batches: not batches[0].random or effort.expired(),
            _steadied_costs,
            setback,
        )
    except LimitError:
        return idle(process)
    graduation_chance = float(np.mean(joined(batches).semesters != NEVER))
    if not batches[0].random:
        cost = float(batches[0].costs[0])
        return Evaluation(policy, cost, None, cost, graduation_chance)
    stderr = max(found.stderr, found.margin / Z_999)
    return Evaluation(policy, found.mean, stderr, found.mean + found.margin, graduation_chance)


def _steadied_costs(batches: list[Episodes]) -> Floats:
    played = joined(batches)
    return played.costs + luck_weight(played) * played.luck
