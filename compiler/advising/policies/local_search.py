"""Local search over an index policy: which courses to wait for, their priorities, and its knobs."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...core.options import Progress
from ...errors import LimitError
from ...planners.runtime.effort import Effort
from ..mdp.process import Flags, Floats, Integers
from .episodes import batch_size, draw_hurdles, luck_weight, play
from .index_kernels import UNTIL_PASSED, WHILE_UNTRIED, Knobs
from .index_policy import IndexPolicy

_BATCH = 400
_STEPS = (1.6, 1.4, 1.5, 1.25, 1.3, 1.15, 1.2, 1.1)  # the factor that each round tries on a number
_ACCEPT = 2.0  # standard errors of gain, at the last batch; more before it
_NEGLIGIBLE = 2e-4  # share of the cost


class _Race:
    """Compares rivals with a champion on the same episodes, and drops a rival as soon as it falls behind."""

    def __init__(
        self, champion: IndexPolicy, batches: int, random: np.random.Generator, effort: Effort
    ) -> None:
        self._effort = effort
        size = min(_BATCH, batch_size(champion.process))
        sizes = [size, *(size << min(index, 3) for index in range(batches - 1))]
        self._hurdles = [draw_hurdles(champion.process, count, random) for count in sizes]
        self._luck = luck_weight(play(champion, self._hurdles[0], effort))
        self.champion, self.played = champion, 0
        self._costs: list[Floats] = []

    def challenge(self, rival: IndexPolicy) -> None:
        costs: list[Floats] = []
        for index, hurdles in enumerate(self._hurdles):
            if self._effort.expired():
                return
            if index == len(self._costs):
                self._costs.append(self._play(self.champion, hurdles))
            costs.append(self._play(rival, hurdles))
            gains = np.concatenate(self._costs[: index + 1]) - np.concatenate(costs)
            gain, error = gains.mean() - _NEGLIGIBLE * costs[0].mean(), gains.std() / math.sqrt(len(gains))
            to_go = 1 - (index + 1) / len(self._hurdles)
            if gain > (_ACCEPT + 1.5 * to_go) * error:
                self.champion, self._costs = rival, costs
                return
            if gain <= (1.5 - 2.2 * to_go) * error:
                return

    def _play(self, policy: IndexPolicy, hurdles: Floats) -> Floats:
        episodes = play(policy, hurdles, self._effort)
        self.played += len(episodes.costs)
        return episodes.costs + self._luck * episodes.luck


def improve(
    policy: IndexPolicy, episodes: float, random: np.random.Generator, effort: Effort, progress: Progress
) -> IndexPolicy:
    """Each round tries every move, on new episodes and with finer steps. Ends after about `episodes`."""
    played = 0
    with suppress(LimitError):
        for round_number, step in enumerate(_STEPS):
            race = _Race(policy, 3 + round_number // 2, random, effort)
            for rival in _rivals(race, step, by_course=round_number > 0):
                race.challenge(rival)
                policy = race.champion
                progress("improving the policy", played + race.played, None)
                if effort.expired() or played + race.played > episodes:
                    return policy
            played += race.played
    return policy


def _rivals(race: _Race, step: float, by_course: bool) -> Iterator[IndexPolicy]:
    """Each is one move from the champion of the moment."""
    process = race.champion.process
    for name in Knobs._fields:
        for factor in (step, 1 / step):
            start, now = race.champion, None
            while now is not race.champion:
                now = race.champion
                knobs = now.knobs._replace(**{name: getattr(now.knobs, name) * factor})
                yield IndexPolicy(process, now.waits, now.favour, knobs)
            if race.champion is not start:
                break
    for course in np.flatnonzero(~process.required)[::-1]:
        now = race.champion
        for waits in _other_waits(now, int(course)):
            yield IndexPolicy(process, waits, now.favour, now.knobs)
            if race.champion is not now:
                break
    for course in np.flatnonzero(_within_reach(race.champion) & by_course)[::-1]:
        now = race.champion
        for factor in (step, 1 / step):
            favour = now.favour.copy()
            favour[course] *= factor
            yield IndexPolicy(process, now.waits, favour, now.knobs)
            if race.champion is not now:
                break


def _other_waits(policy: IndexPolicy, course: int) -> Iterator[Integers]:
    """Waits for `course` differently: alone, with its prerequisites, or in place of a sibling."""
    process, needed = policy.process, awaited(policy)
    dependants = [other for other in np.flatnonzero(needed) if course in process.prerequisites[other]]
    if not dependants:
        return
    optional = [other for other in process.prerequisites[course] if not needed[other]]
    changes = [{course: wait} for wait in (0, UNTIL_PASSED, WHILE_UNTRIED) if wait != policy.waits[course]]
    if not needed[course]:
        changes += [{course: UNTIL_PASSED, other: UNTIL_PASSED} for other in optional]
        if len(optional) > 1:
            changes.append(dict.fromkeys([course, *optional], UNTIL_PASSED))
        siblings = sorted({other for dependant in dependants for other in process.prerequisites[dependant]})
        changes += [{course: UNTIL_PASSED, s: 0} for s in siblings if needed[s] and not process.required[s]]
    for change in changes:
        waits = policy.waits * needed
        waits[list(change)] = list(change.values())
        yield waits


def awaited(policy: IndexPolicy) -> Flags:
    """The courses that the policy needs at the start."""
    needed = (policy.waits > 0)[:, None]
    policy.process.drop_dead(needed)
    return needed[:, 0]


def _within_reach(policy: IndexPolicy) -> Flags:
    needed = awaited(policy)
    return np.asarray(needed | (policy.process.helps @ needed > 0))
