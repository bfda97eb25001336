"""Learns networks, and keeps the policy that does best in a race on the same luck."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...errors import LimitError
from ...runtime.effort import Effort
from ...runtime.exhaustion import memory_as_limit
from ...runtime.threads import Threads
from ..layout import Floats
from ..sparse import Progress
from .acting import GREEDY, IDLE, RANDOM
from .learning import Learner
from .network import Network
from .player import Player
from .policy import NetworkPolicy

PLAYERS = 2  # on any machine, so that the numbers are the same
_SHARE_TO_LEARN = 0.92
_CHECKPOINTS = (0.3, 0.6, 0.8, 1.0)
_FIRST_HEAT, _MOST_EPISODES = 8, 2**13
_BEATEN = 3  # standard errors behind the leader

Candidate = tuple[Network, int]


class Team:
    """Players that share out episodes, and count their work."""

    def __init__(self, player: Player, pool: Threads, effort: Effort) -> None:
        self.players, self.pool, self._effort = [player.twin() for _ in range(PLAYERS)], pool, effort

    def play(self, network: Network, manner: int, key: int, episodes: range) -> Floats:
        def share(player: Player, part: range) -> Floats:
            return player.play(network, manner, key, part)

        size = -(-len(episodes) // PLAYERS)
        totals = self.pool.each(share, self.players, [episodes[n * size :][:size] for n in range(PLAYERS)])
        self._effort.spend(sum(player.seconds_worked() for player in self.players))
        return np.concatenate(totals)


def best_policy(
    team: Team, effort: Effort, random: np.random.Generator, progress: Progress
) -> tuple[NetworkPolicy, float]:
    """Also the range of the totals that any candidate earned, which tells what a rare mishap may cost."""
    blank = team.players[0].new_network(random)
    learned: list[Candidate] = []
    with suppress(LimitError), memory_as_limit():
        _learn(team, blank.copy(), effort.share(_SHARE_TO_LEARN), random, progress, learned.append)
    candidates = [*reversed(learned), (blank, GREEDY), (blank, IDLE), (blank, RANDOM)]
    winner, spread = _race(team, candidates, effort, int(random.integers(2**62)), progress)
    return NetworkPolicy(team.players[0].twin(), *winner), spread


def _learn(
    team: Team,
    network: Network,
    effort: Effort,
    random: np.random.Generator,
    progress: Progress,
    keep: Callable[[Candidate], None],
) -> None:
    allowed = effort.remaining()
    if not allowed or not len(network.levels):
        return
    learner = Learner([player.twin() for player in team.players], network, effort.budget, random)
    for checkpoint in _CHECKPOINTS:
        while (done := 1 - effort.remaining() / allowed) < checkpoint:
            progress("learning a policy", done, 1)
            effort.spend(learner.improve(team.pool, done))
        keep((learner.average.copy(), GREEDY))


def _race(
    team: Team, candidates: list[Candidate], effort: Effort, key: int, progress: Progress
) -> tuple[Candidate, float]:
    """Heats grow, and those that fall clearly behind drop out. A tie goes to the earlier candidate."""
    running, totals = np.arange(len(candidates)), np.empty((len(candidates), 0))
    size, spread, allowed = PLAYERS if effort.budget.timed else _FIRST_HEAT, 0.0, effort.remaining()
    while True:
        progress("comparing policies", allowed - effort.remaining(), allowed)
        before, heat = effort.remaining(), range(totals.shape[1], totals.shape[1] + size)
        totals = np.hstack([totals, [team.play(*candidates[place], key, heat) for place in running]])
        dead_ends = np.isinf(totals).sum(axis=1)
        if dead_ends.min():
            return candidates[running[dead_ends.argmin()]], spread
        running, totals = running[dead_ends == 0], totals[dead_ends == 0]
        spread, leader = max(spread, float(np.ptp(totals))), totals.mean(axis=1).argmax()
        behind = totals[leader] - totals
        # A reward that is rare, or a mishap, may not have shown yet.
        doubt = np.hypot(behind.std(axis=1) / np.sqrt(heat.stop), spread / heat.stop)
        stays = behind.mean(axis=1) <= _BEATEN * doubt
        each = (before - effort.remaining()) / size / len(running) + 1e-9
        size = int(min(heat.stop, _MOST_EPISODES - heat.stop, effort.remaining() / each / stays.sum()))
        if size < PLAYERS or stays.sum() == 1:
            return candidates[running[leader]], spread
        running, totals = running[stays], totals[stays]
