"""The cost and graduation chance of a policy, from its distribution of states in each semester."""

import numpy as np

from ..mdp.effort import Effort
from ..mdp.process import Flags, Floats, Process
from .policy import Policy

_NEGLIGIBLE = 1e-12
_SECONDS_PER_STATE = 1e-5
_MOST_STATES = 4000  # in one semester
_MOST_STATES_WHEN_LATE = 400


def unfold(policy: Policy, random: np.random.Generator, effort: Effort) -> tuple[float, float]:
    """Exact while the states are few. Past that the least likely are thinned out, without bias.

    An expired budget only thins them sooner: to stop early would give a wrong answer.
    """
    process = policy.process
    live, tried = np.ones((process.size, 1), dtype=bool), np.zeros((process.size, 1), dtype=bool)
    mass: Floats = np.ones(1)
    cost = failed = 0.0
    for left in range(process.horizon, 0, -1):
        chosen = policy.choose(live, tried, left)
        effort.spend(_SECONDS_PER_STATE * len(mass))
        goes_on, fees = chosen.any(axis=0), (process.fees(tried) * chosen).sum(axis=0)
        cost += float(np.sum(mass * (fees + process.penalty * np.where(goes_on, 1, left))))
        failed += float(mass[~goes_on].sum())
        live, tried, mass = _outcomes(process, live, tried, mass * goes_on, chosen)
        mass *= live.any(axis=0)
        most = _MOST_STATES_WHEN_LATE if effort.expired() else _MOST_STATES
        if np.count_nonzero(mass > _NEGLIGIBLE) > most:
            least = mass.sum() / most
            mass = np.where(mass > least, mass, least * (random.random(len(mass)) * least < mass))
        followed = mass > _NEGLIGIBLE
        live, tried, mass = live[:, followed], tried[:, followed], mass[followed]
        if not len(mass):
            break
    return cost, max(0.0, float(1 - failed - mass.sum()))


def _outcomes(
    process: Process, live: Flags, tried: Flags, mass: Floats, chosen: Flags
) -> tuple[Flags, Flags, Floats]:
    """The distinct states a semester later, and their chances."""
    origins, after = np.arange(len(mass)), live
    for course in np.flatnonzero(chosen.any(axis=1)).tolist():
        takers = np.flatnonzero(chosen[course, origins])
        passing = mass[takers] * process.chances(live, course, origins[takers])
        mass[takers] -= passing
        passers = after[:, takers]
        passers[course] = False
        origins, after, mass = (
            np.append(origins, origins[takers]),
            np.hstack([after, passers]),
            np.append(mass, passing),
        )
    process.drop_dead(after)
    tried = (tried | chosen)[:, origins] & after & (process.first_fee != process.retake_fee)[:, None]
    packed = np.ascontiguousarray(np.packbits(np.vstack([after, tried]), axis=0).T)
    _, firsts, inverse = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
    return after[:, firsts], tried[:, firsts], np.bincount(inverse, mass).astype(float)
