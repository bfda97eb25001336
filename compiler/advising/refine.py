"""From a plan and a first bound to the best policy and bounds that a budget allows."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.options import Options, Progress
from ..errors import LimitError
from ..planners.runtime.effort import Effort
from ..planners.runtime.exhaustion import lack_of_room_for_kernels
from .exact.policy import ExactPolicy
from .exact.policy_cost import unfold
from .exact.solver import TOLERANCE, affordable_solver
from .mdp.process import Flags, Process
from .model import Curriculum
from .policies.plan_policy import PlanPolicy
from .policies.policy import Policy
from .policies.sampled_cost import Evaluation, evaluate, idle
from .policies.shortlist import shortlists

_PLAN_EPISODES = 16_000
_PLAN_WORK = 4e7  # courses times semesters times episodes
_SECONDS_PER_WORK = 4e-8  # the same, under the index policy
_FEWEST_TRIALS = 5_000  # episodes, for a search for a better policy to be worth starting
_MOST_EPISODES = 200_000
_MOST_POLICY_SECONDS = 32  # sizes the work on the policy, which gains little from more
_SECONDS_FOR_SHORTLIST = 32  # with less, the bound gains more from the time
_SHARE_FOR_SHORTLIST = 0.3
_SHARE_FOR_ITS_TABLES = 0.55
_MOST_SHORTLIST_SECONDS = 90
_SHORTLIST_SEARCH_SECONDS = 1.0  # a longer search raises the solver's lower bound, which is of no use here
_SHARE_FOR_END_GAMES = 0.75
_SECONDS_TO_GO_ON = 1.0  # after a search that ended without a proof
_SECONDS_TO_LOAD = 0.5  # numba and its kernels


@dataclass(frozen=True)
class Refined:
    """In rewards. `lower` and `upper` enclose the optimum, and `value` is that of `policy`."""

    policy: Policy
    value: float
    stderr: float | None  # None when `lower` is proven, not simulated
    lower: float
    upper: float
    optimal: bool
    graduation_chance: float
    states: int  # that the exact solver stored


@dataclass(frozen=True)
class _Known:
    best: Evaluation
    bound: float  # no policy costs less
    states: int = 0

    @property
    def is_optimal(self) -> bool:
        return self.best.stderr is None and self.best.worst - self.bound <= TOLERANCE * self.best.worst


class _Job(NamedTuple):
    process: Process
    planned: Flags
    random: np.random.Generator
    effort: Effort
    progress: Progress


def refine(
    curriculum: Curriculum,
    planned: Sequence[str],
    cost_bound: float,
    effort: Effort | None,
    seed: int,
    progress: Progress = Options.progress,
) -> Refined:
    """`cost_bound` is a proven lower bound on the cost. With no effort, the plan is only simulated."""
    process, random = Process(curriculum), np.random.default_rng(seed)
    fewest_semesters = math.ceil(process.required.sum() / process.slots)
    is_hopeless = fewest_semesters > process.horizon or not process.best[process.required].all()
    if is_hopeless or not process.idle_cost:
        return _refined(_Known(idle(process), process.idle_cost))
    followed = _follow_plan(Process(curriculum, planned), random, effort or Effort())
    known = _Known(followed, max(cost_bound, process.penalty * fewest_semesters))
    if (
        effort is not None
        and effort.remaining() > _SECONDS_TO_LOAD
        and not lack_of_room_for_kernels(effort.budget)
    ):
        in_plan = np.isin(process.names, followed.policy.process.names)
        job = _Job(process, in_plan, random, effort, progress)
        effort.spend(_SECONDS_TO_LOAD)
        known = _approximate(_solve_exactly(known, job), job)
    return _refined(known)


def _follow_plan(process: Process, random: np.random.Generator, effort: Effort) -> Evaluation:
    semesters = 10 + _semesters(process, np.ones(process.size, dtype=bool))
    episodes = int(np.clip(_PLAN_WORK / (process.size * semesters), 32, _PLAN_EPISODES))
    policies = [PlanPolicy(process, fills) for fills in (False, True)[: process.slots]]
    if len(policies) > 1:
        seed, trial = random.integers(2**63), max(8, episodes // 8)
        policies.sort(key=lambda policy: evaluate(policy, trial, np.random.default_rng(seed), effort).cost)
    return _cheaper(evaluate(policies[0], episodes, random, effort), idle(process))


def _solve_exactly(known: _Known, job: _Job) -> _Known:
    """Adds nothing if the tables are out of reach."""
    process, planned, random, effort, progress = job
    solver = affordable_solver(process, planned, 0.75 * effort.remaining(), effort.budget.free_memory())
    if solver is None or not solver.fill_tables(effort, progress):
        return known
    solver.search(
        effort.capped(effort.remaining() - min(_SECONDS_TO_GO_ON, effort.remaining() / 5)), progress
    )
    best = unfold(ExactPolicy(solver), random, effort)
    if not solver.solved and known.best.worst < best.worst:
        best = known.best
    return _Known(best, max(known.bound, solver.lower), solver.states)


def _shortlisted(best: Evaluation, job: _Job) -> Evaluation:
    """Leaving courses out gives a policy for the whole problem, but no bound on its optimum."""
    process, planned, random, effort, progress = job
    effort = effort.share(_SHARE_FOR_SHORTLIST).capped(_MOST_SHORTLIST_SECONDS)
    with suppress(LimitError):
        for shorter in shortlists(best.policy, random, effort):
            in_plan = np.isin(shorter.names, np.array(process.names)[planned])
            solver = affordable_solver(
                shorter, in_plan, _SHARE_FOR_ITS_TABLES * effort.remaining(), effort.budget.free_memory()
            )
            if solver is not None and solver.fill_tables(effort, progress):
                solver.search(effort.capped(_SHORTLIST_SEARCH_SECONDS), progress)
                found = unfold(ExactPolicy(solver), random, effort)
                return min(best, found, key=lambda evaluation: evaluation.worst)
    return best


def _approximate(known: _Known, job: _Job) -> _Known:
    if known.is_optimal or (known.states and job.effort.remaining() <= _SECONDS_TO_GO_ON):
        return known
    from .policies.index_policy import IndexPolicy
    from .policies.local_search import awaited, improve

    process, planned, random, effort, progress = job
    best, semesters = known.best, _semesters(process, planned)
    # Rounded, so that a seed and a time limit give the same policy unless the machine is too slow for it.
    seconds = 2 ** round(math.log2(np.clip(effort.remaining(), 0.1, _MOST_POLICY_SECONDS)))
    episodes = seconds / (_SECONDS_PER_WORK * process.size * semesters)
    if episodes / 4 >= _FEWEST_TRIALS and not effort.expired():
        policy = IndexPolicy.following(process, planned)
        policy = improve(policy, episodes / 4, random, effort.share(0.35), progress)
        count, share = int(min(_MOST_EPISODES, episodes / 8)), effort.share(0.25)
        best, planned = _cheaper(best, evaluate(policy, count, random, share)), awaited(policy)
    if seconds >= _SECONDS_FOR_SHORTLIST:
        best = _shortlisted(best, job._replace(planned=planned))
    bound = _relaxed_bound(job._replace(planned=planned), semesters)
    return _Known(best, max(known.bound, bound), known.states)


def _relaxed_bound(job: _Job, semesters: float) -> float:
    from .bounds.end_game_bound import end_game_cost, is_crowded
    from .bounds.split_bound import relaxed_cost

    process, planned, _, effort, progress = job
    bound = 0.0
    if is_crowded(process, planned):
        bound = end_game_cost(process, planned, effort.share(_SHARE_FOR_END_GAMES), progress)
    return max(bound, relaxed_cost(process, planned, semesters, effort.share(0.98), progress))


def _semesters(process: Process, planned: Flags) -> float:
    """Roughly how long an episode runs."""
    attempts = process.planned_attempts(planned, process.horizon)[planned].sum()
    return min(process.horizon, float(attempts) / process.slots + 3)


def _cheaper(*evaluations: Evaluation) -> Evaluation:
    return min(evaluations, key=lambda evaluation: evaluation.cost)


def _refined(known: _Known) -> Refined:
    best = known.best
    bound = best.worst if known.is_optimal else known.bound
    # Noise can carry an estimate past a proven bound.
    cost, worst = max(best.cost, bound), max(min(best.worst, best.policy.process.idle_cost), bound)
    return Refined(
        best.policy,
        0 - cost,
        best.stderr,
        0 - worst,
        0 - bound,
        known.is_optimal,
        best.graduation_chance,
        known.states,
    )
