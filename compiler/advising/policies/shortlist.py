"""The few courses that a good policy takes, among which the exact solver may find a better one."""

from collections.abc import Iterator

import numpy as np

from ..mdp.effort import Effort
from ..mdp.process import Process
from .episodes import play_fresh
from .policy import Policy

_EPISODES = 2000
_LEAST_ATTEMPTS = (0.02, 0.1, 0.4, 0.9)  # in an episode, on average


def shortlists(policy: Policy, random: np.random.Generator, effort: Effort) -> Iterator[Process]:
    """The problem without the optional courses that the policy seldom takes, from the longest list down."""
    process = policy.process
    attempts, size = play_fresh(policy, _EPISODES, random, effort).attempts / _EPISODES, process.size
    for least in _LEAST_ATTEMPTS:
        shorter = Process(process.curriculum, [process.names[c] for c in np.flatnonzero(attempts >= least)])
        if shorter.size < size:
            size = shorter.size
            yield shorter
