"""From a plan and a first bound to the best policy and bounds that a budget allows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...options import Options, Progress
from ...planners.budget import Budget
from ..model import Curriculum
from .evaluation import Evaluation, evaluate, idle
from .plan_policy import PlanPolicy
from .policy import Policy
from .process import Process

_PLAN_EPISODES = 16_000
_PLAN_WORK = 4e7  # courses times semesters times episodes
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Refined:
    """In rewards. `lower` and `upper` enclose the optimum, and `value` is that of `policy`."""

    policy: Policy
    value: float
    stderr: float | None  # None when `value` is exact
    lower: float
    upper: float
    optimal: bool
    graduation_chance: float
    states: int  # that the exact solver stored


def refine(
    curriculum: Curriculum,
    planned: Sequence[str],
    cost_bound: float,
    budget: Budget | None,
    seed: int,
    progress: Progress = Options.progress,
) -> Refined:
    """`cost_bound` is a proven lower bound on the cost. With no budget, the plan is only simulated."""
    process = Process(curriculum)
    if not process.size or not process.penalty or process.horizon <= 1:
        return _refined(idle(process), process.idle_cost, 0)
    found = _follow_plan(Process(curriculum, planned), np.random.default_rng(seed))
    return _refined(found, cost_bound, 0)


def _follow_plan(process: Process, random: np.random.Generator) -> Evaluation:
    semesters = min(process.horizon, 10 + 2 * process.size / process.slots)
    episodes = int(np.clip(_PLAN_WORK / (process.size * semesters), 32, _PLAN_EPISODES))
    policies = [PlanPolicy(process, fills) for fills in (False, True)[: process.slots]]
    if len(policies) > 1:
        seed, trial = random.integers(2**63), max(8, episodes // 8)
        policies.sort(key=lambda policy: evaluate(policy, trial, np.random.default_rng(seed), Budget()).cost)
    return min(idle(process), evaluate(policies[0], episodes, random, Budget()), key=lambda e: e.cost)


def _refined(found: Evaluation, bound: float, states: int) -> Refined:
    optimal = found.stderr is None and found.cost - bound <= _TOLERANCE * found.cost
    bound = found.cost if optimal else bound
    cost, worst = max(found.cost, bound), max(min(found.worst, found.policy.process.idle_cost), bound)
    return Refined(
        found.policy, 0 - cost, found.stderr, 0 - worst, 0 - bound, optimal, found.graduation_chance, states
    )
