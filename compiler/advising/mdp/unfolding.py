"""The cost and graduation chance of a policy without sampling: its distribution of states, step by step."""

import numpy as np

from .evaluation import Evaluation
from .policy import Policy
from .process import Flags, Floats, Process

_NEGLIGIBLE = 1e-9  # a state less likely is not followed
_MAX_STATES = 3000  # in one semester


def unfold(policy: Policy) -> Evaluation:
    """States not followed count as giving up, so the cost errs upwards for a policy that never does worse."""
    process = policy.process
    live, tried = np.ones((process.size, 1), dtype=bool), np.zeros((process.size, 1), dtype=bool)
    mass: Floats = np.ones(1)
    cost = graduated = lost = 0.0
    for left in range(process.horizon, 0, -1):
        chosen = policy.choose(live, tried, left)
        fees = np.where(tried, process.retake_fee[:, None], process.first_fee[:, None])
        goes_on = chosen.any(axis=0)
        cost += mass @ ((fees * chosen).sum(axis=0) + process.penalty * np.where(goes_on, 1, left))
        live, tried, mass = _outcomes(process, live, tried, mass * goes_on, chosen)
        unfinished = live.any(axis=0)
        graduated += mass[~unfinished].sum()
        followed = unfinished & (mass > _NEGLIGIBLE)
        followed[np.argsort(-mass)[_MAX_STATES:]] = False
        dropped = mass[unfinished & ~followed].sum()
        cost, lost = cost + dropped * process.penalty * (left - 1), lost + dropped
        live, tried, mass = live[:, followed], tried[:, followed], mass[followed]
        if not len(mass):
            break
    return Evaluation(policy, float(cost), None, float(cost), min(1.0, float(graduated / (1 - lost))))


def _outcomes(
    process: Process, live: Flags, tried: Flags, mass: Floats, chosen: Flags
) -> tuple[Flags, Flags, Floats]:
    """The distinct states a semester later, and their chances."""
    origins, after = np.arange(len(mass)), live
    for course in np.flatnonzero(chosen.any(axis=1)):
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
    return after[:, firsts], tried[:, firsts], np.bincount(inverse, mass)
