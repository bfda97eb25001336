"""The most that the horizon can take off a bound that ignores it, by Chernoff's inequality."""

from dataclasses import replace

import numpy as np

from ..mdp.process import Floats
from .charges import Charges

_RATES = np.geomspace(1e-3, 30, 120)[:, None]  # any is sound
_HUGE_EXPONENT = 300.0
_USUAL_REGRET, _USUAL_VARIANCE = 1.0, 0.6  # in penalties; they only guide the scale


def overrun(charges: Charges, bound: float) -> float:
    """What the horizon can take off `bound`, a certainty equivalent at the charges' scale."""
    room = charges.attempts.split.process.horizon - bound - charges.scale
    return float(_excesses(charges, np.array([room]))[0])


def scaled(charges: Charges, prices: Floats) -> Charges:
    """A long scale loses less of the regret, but leaves less room before the horizon."""
    attempts, horizon = charges.attempts, charges.attempts.split.process.horizon
    shares = attempts.shares(attempts.outlays(charges.discounts) * attempts.expected, prices)
    room = horizon - (shares.sum() - charges.discounts.sum() + _USUAL_REGRET)
    scales = np.geomspace(0.5, max(1, horizon), 60)
    losses = _excesses(charges, room - scales) + _USUAL_VARIANCE / (2 * scales)
    return replace(charges, scale=float(scales[losses.argmin()]))


def _excesses(charges: Charges, rooms: Floats) -> Floats:
    """For each room, a bound under any policy on E[max(0, bad luck - fees - room)]."""
    exponents = _log_moments(charges)[:, None] - _RATES * rooms - 1 - np.log(_RATES)
    return np.asarray(np.exp(np.minimum(exponents.min(axis=0), _HUGE_EXPONENT)))


def _log_moments(charges: Charges) -> Floats:
    """For each rate, the log of the greatest E[exp(rate (bad luck - fees))]: a sum over the courses."""
    attempts, worths = charges.attempts, charges.worths
    chances, courses = attempts.chances, attempts.courses

    def moments(fees: Floats) -> tuple[Floats, Floats]:
        """What each attempt's pass and its failure add to the expectation."""
        drift = chances * worths - fees[courses]
        return chances * np.exp(_RATES * (drift - worths)), (1 - chances) * np.exp(_RATES * drift)

    def greatest(by_attempt: Floats) -> Floats:
        """A student may also leave the course alone."""
        return np.asarray(np.maximum(1, np.maximum.reduceat(by_attempt, attempts.firsts, axis=1)))

    with np.errstate(all="ignore"):
        passing, failing = moments(attempts.split.retake_fee)
        endless = np.where(passing + failing <= 1, 1, np.inf)
        tried = greatest(np.where(failing < 1, passing / (1 - failing), endless))
        passing, failing = moments(attempts.split.first_fee)
        untried = greatest(passing + np.where(failing > 0, failing * tried[:, courses], 0))
        return np.asarray(np.nan_to_num(np.log(untried).sum(axis=1), nan=np.inf, posinf=np.inf))
