"""The built-in simulator, which plays a batch of episodes in step."""

from dataclasses import dataclass

import numpy as np

from ...errors import LimitError
from ...planners.runtime.effort import Effort
from ..mdp.process import Floats, Integers, Process
from .plan_policy import LEAST_CHANCE
from .policy import Policy

NEVER = -1
_SECONDS_PER_CELL = 2.5e-8  # for each course, in one semester of one episode
_SECONDS_PER_SEMESTER = 1.5e-4
_GRACE_SECONDS = 4.0
_GRACE_SEMESTERS = 200
_DAMPING = 0.85  # with all luck removed, only rare events would be left to set the standard error
_BATCH_CELLS = 2**18  # courses times episodes: small enough for the processor's cache


@dataclass(frozen=True)
class Episodes:
    costs: Floats
    semesters: Integers  # that it took to graduate, or NEVER
    luck: Floats  # passes less their chances, each weighted by its worth: zero on average
    random: bool  # whether any attempt could have gone the other way
    attempts: Integers  # at each course, in all episodes together


def batch_size(process: Process) -> int:
    return max(16, min(8192, _BATCH_CELLS // max(1, process.size)))


def draw_hurdles(process: Process, episodes: int, random: np.random.Generator) -> Floats:
    """A course is passed once the hazards -ln(1 - p) of its attempts add up to its exponential hurdle.

    Two policies that meet the same hurdles have nearly the same luck, which makes them easy to compare.
    """
    return random.standard_exponential((process.size, episodes))


def pass_worth(process: Process) -> Floats:
    """Roughly what passing each course saves."""
    attempt = process.retake_fee + process.penalty / process.slots
    return np.asarray(np.minimum(attempt / np.maximum(process.best, LEAST_CHANCE), process.idle_cost))


def play(policy: Policy, hurdles: Floats, effort: Effort) -> Episodes:
    """Raises LimitError if very long episodes run far past the budget. A late start alone never does."""
    overdue = effort.extended(_GRACE_SECONDS)
    process, count = policy.process, hurdles.shape[1]
    hurdles, worth = hurdles.copy(), pass_worth(process)
    costs, luck, semesters = np.zeros(count), np.zeros(count), np.full(count, NEVER if process.size else 0)
    live, tried = np.ones(hurdles.shape, dtype=bool), np.zeros(hurdles.shape, dtype=bool)
    running, random = np.arange(count if process.size else 0), False
    attempts = np.zeros(process.size, dtype=np.int64)
    for elapsed in range(process.horizon):
        if not len(running):
            break
        if elapsed > _GRACE_SEMESTERS and overdue.expired():
            raise LimitError
        effort.spend(_SECONDS_PER_SEMESTER + _SECONDS_PER_CELL * live.size)
        chosen = policy.choose(live, tried, process.horizon - elapsed)
        courses, columns = np.divmod(np.flatnonzero(chosen), len(running))
        episodes, chances = running[columns], process.chances(live, courses, columns)
        with np.errstate(divide="ignore"):
            hurdles[courses, episodes] += np.log1p(-chances)
        passes = hurdles[courses, episodes] < 0
        fees = np.where(tried[courses, columns], process.retake_fee[courses], process.first_fee[courses])
        costs += np.bincount(episodes, fees, count)
        luck += np.bincount(episodes, (passes - chances) * worth[courses], count)
        random = random or bool(np.any((chances > 0) & (chances < 1)))
        attempts += np.bincount(courses, minlength=process.size)
        tried |= chosen
        live[courses[passes], columns[passes]] = False
        process.drop_dead(live)
        unfinished = live.any(axis=0)
        semesters[running[~unfinished]] = elapsed + 1
        if not (going := unfinished & chosen.any(axis=0)).all():
            running, live, tried = running[going], live.compress(going, axis=1), tried.compress(going, axis=1)
    costs += process.penalty * np.where(semesters == NEVER, process.horizon, semesters)
    return Episodes(costs, semesters, luck, random, attempts)


def play_fresh(policy: Policy, episodes: int, random: np.random.Generator, effort: Effort) -> Episodes:
    size = batch_size(policy.process)
    counts = [min(size, episodes - start) for start in range(0, episodes, size)]
    return joined([play(policy, draw_hurdles(policy.process, count, random), effort) for count in counts])


def joined(batches: list[Episodes]) -> Episodes:
    return Episodes(
        np.concatenate([batch.costs for batch in batches]),
        np.concatenate([batch.semesters for batch in batches]),
        np.concatenate([batch.luck for batch in batches]),
        any(batch.random for batch in batches),
        np.sum([batch.attempts for batch in batches], axis=0),
    )


def luck_weight(episodes: Episodes) -> float:
    """How much of `luck` to add to each cost, as a control variate: the mean stays, and the noise shrinks."""
    luck, costs = episodes.luck - episodes.luck.mean(), episodes.costs - episodes.costs.mean()
    variance = float(np.sum(luck * luck))  # BLAS would round by its number of threads
    return _DAMPING * float(np.clip(-np.sum(luck * costs) / variance, 0, 1)) if variance > 0 else 0.0
