"""The few courses that a good policy takes, among which the exact solver may find a better one."""

from collections.abc import Iterator

import numpy as np

from ...planners.runtime.effort import Effort
from ..mdp.live_sets import MAX_COURSES
from ..mdp.process import Process
from .episodes import play_fresh
from .policy import Policy

_EPISODES = 2000
_SELDOM, _ALWAYS = 0.02, 0.9  # attempts in an episode, on average


def shortlists(policy: Policy, random: np.random.Generator, effort: Effort) -> Iterator[Process]:
    """The problem without the optional courses that the policy seldom takes, from the longest list down."""
    process = policy.process
    attempts = play_fresh(policy, _EPISODES, random, effort).attempts / _EPISODES
    attempts[process.required] = np.inf
    ranked = [process.names[course] for course in np.argsort(-attempts, kind="stable")]
    longest = min(int(np.sum(attempts >= _SELDOM)), process.size - 1, MAX_COURSES)
    for size in range(longest, int(np.sum(attempts >= _ALWAYS)) - 1, -1):
        yield Process(process.curriculum, ranked[:size])
