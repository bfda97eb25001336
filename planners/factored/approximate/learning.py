"""Rounds of playing with the network and fitting it to what followed: approximate policy iteration."""

import operator
from collections.abc import Callable
from functools import partial

import numpy as np

from ...runtime.budget import Budget
from ...runtime.threads import Threads
from ..layout import Ints
from ..tables import require_memory
from .exploring import explore
from .network import BATCH, Network, Pace, Samples, fit, new_trainer
from .player import Player
from .scouting import LANDMARK, LATEST_STATES, WALK, Habits, Scout

_SAMPLES_A_SLOT, _ENTRIES_A_SLOT, _WORK_A_SLOT = 512, 2**17, 3 * 10**7  # at most
_SLOTS, _FIRST_SLOTS = 96, 14
_ROUNDS_A_SLOT = 32  # the network changes ever more slowly, so ever older samples are studied
_REPLAYS = 5  # how often a sample is studied
_RATES = 0.02, 0.002  # at first and at last, as with the traces
_ROUNDS_TO_SLOW = 300  # after these, the rate also falls with the root of their number
_OUTPUT_RATE, _CLOCK_RATE = 0.1, 0.3  # as shares of the rate
_TRUNKS, _BRANCHES = 0.08, 0.5
_BRANCH_STEPS, _LANDMARK_STEPS = 4, 10
_DARING = 0.04
# A slight discount, times the horizon. Without it, a reward may be put off for ever at no cost.
_IMPATIENCE = 2.5, 0
_TRACES = 0.6, 0.3
_SCALE = 3.0  # times the median distance of a target from its level
_ROUNDS_IN_AVERAGE = 1 / 30  # of those so far
_NUMBERS_A_SCOUT = 2**21
_SECONDS_PER_ROW, _SECONDS_PER_ROUND = 2.2e-8, 4e-4


class Learner:
    def __init__(
        self, players: list[Player], network: Network, budget: Budget, random: np.random.Generator
    ) -> None:
        self._players, self._network, self._random = players, network, random
        features = len(players[0].outlook.features)
        entries = min(features * _SAMPLES_A_SLOT, _ENTRIES_A_SLOT) + features
        require_memory(8 * _SLOTS * entries + 10 * network.weights.nbytes, budget)
        # Running means of the network, which even out the noise of fitting: a short one, and the result.
        self._acting, self.average = network.copy(), network.copy()
        self._trainer, self._rounds = new_trainer(network), 0
        self._samples = Samples(
            np.zeros(_SLOTS, np.int64),
            np.zeros((_SLOTS, _SAMPLES_A_SLOT + 1), np.uint32),
            np.zeros((_SLOTS, entries), np.int32),
            np.zeros((_SLOTS, entries), np.float32),
            np.zeros((_SLOTS, _SAMPLES_A_SLOT), np.int64),
            np.zeros((_SLOTS, _SAMPLES_A_SLOT)),
        )
        self._scouts = [_new_scout(player) for player in players]

    def improve(self, pool: Threads, done: float) -> float:
        """One round, with this share of all learning `done`. Returns the seconds that it counts for.

        The players fill new slots while the network is fitted to the slots before. No job reads what another
        writes, so the numbers are the same on any number of threads.
        """
        width = len(self._players)
        first = width * self._rounds
        task = self._players[0].task
        discount = task.discount * (1 - _between(_IMPATIENCE, done) / max(task.horizon, 30))
        habits = Habits(
            _TRUNKS, _BRANCHES, _BRANCH_STEPS, _LANDMARK_STEPS, _DARING, discount, _between(_TRACES, done)
        )

        def gather(number: int, key: int) -> float:
            player, scout, slot = self._players[number], self._scouts[number], (first + number) % _SLOTS
            explore(
                player.agent,
                player.world,
                self._acting,
                scout,
                habits,
                self._samples,
                slot,
                key,
                _WORK_A_SLOT,
            )
            return player.seconds_worked()

        studied = min(width + self._rounds // 4, _FIRST_SLOTS + self._rounds // _ROUNDS_A_SLOT)
        window = np.arange(first - min(_SLOTS - width, first, studied), first) % _SLOTS
        jobs = [
            self._fitting(window, done),
            *(partial(gather, number, self._key()) for number in range(width)),
        ]
        seconds: float = sum(pool.each(operator.call, jobs))
        self._rounds += 1
        self._acting.approach(self._network, 0.5)
        self.average.approach(self._network, 1 / (1 + self._rounds * _ROUNDS_IN_AVERAGE))
        return seconds + _SECONDS_PER_ROUND

    def _fitting(self, window: Ints, done: float) -> Callable[[], float]:
        samples, network, latest = self._samples, self._network, window[-len(self._players) :]
        filled = np.arange(_SAMPLES_A_SLOT) < samples.sizes[latest, None]
        slots = window[:0]
        if filled.any():
            misses = np.abs(samples.targets[latest][filled] - network.levels[samples.steps[latest][filled]])
            usual, scale = _SCALE * max(np.median(misses), misses.mean() / 10, 1e-9), network.scale
            scale[:] = usual if usual > 100 * scale[0] else scale * (usual / scale) ** self._rounds**-0.7
            slots = self._random.choice(
                window[samples.sizes[window] > 0], BATCH * (1 + _REPLAYS * len(misses) // BATCH)
            )
        rate, key = _between(_RATES, done) / max(1, self._rounds / _ROUNDS_TO_SLOW) ** 0.5, self._key()
        pace = Pace(rate * _OUTPUT_RATE, rate * _CLOCK_RATE, rate)
        return lambda: _SECONDS_PER_ROW * fit(network, self._trainer, samples, slots, key, pace)

    def _key(self) -> int:
        return int(self._random.integers(2**62))


def _new_scout(player: Player) -> Scout:
    states = player.task.states
    count = 1 + min(8 * sum(min(v.size, 64) for v in states), _NUMBERS_A_SCOUT // max(len(states), 1))
    walk = np.zeros(1, WALK)
    walk["step"] = player.task.horizon
    rows = count + 2 * LATEST_STATES
    landmarks, known = np.zeros(rows, LANDMARK), np.zeros(count, np.int64)
    return Scout(landmarks, np.zeros((rows, len(states))), known, walk, *np.zeros((2, _SAMPLES_A_SLOT)))


def _between(ends: tuple[float, float], done: float) -> float:
    return ends[0] + done * (ends[1] - ends[0])
