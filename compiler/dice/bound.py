"""A proven upper bound, from pricing the categories.

Let every round choose any category, as often as it likes, but pay a price for it. A real game fills each
category once, so whatever the prices,

    optimum <= sum of the prices + rounds * (best expected points - price of one round) + largest bonuses.

The right side is convex in the prices. The search only makes it smaller; it holds wherever the search stops.
"""

import numpy as np

from ..planners.runtime.budget import Budget
from .rounds import in_batches
from .scoring import Floats
from .sweep import Sweep

_STEPS = 150
_FEWEST_STEPS = 30  # they gain the most, and take about as long as building the lattice
_NUDGE = 0.002  # of a price, to find the slope, as a share of the points of a round
_ROUNDING = 1e-5  # relative, and well above what float32 loses


def upper_bound(sweep: Sweep, budget: Budget) -> float:
    space = sweep.space
    kinds = list(dict.fromkeys(entry.kind for entry in space.entries))
    sizes = np.array([len(kind) for kind in kinds])
    kind_of_entry = [kinds.index(entry.kind) for entry in space.entries]
    round_ = sweep.rounds.with_open(space.color.example(len(space.color) - 1))

    def relaxed(prices: Floats) -> Floats:
        one_round = round_.values(in_batches(-prices[:, kind_of_entry]))[: len(prices)]
        return prices @ sizes + sizes.sum() * one_round.astype(float)  # type: ignore[no-any-return]

    prices, best = np.zeros(len(kinds)), np.inf
    scale = max(1.0, abs(relaxed(prices[None])[0]) / sizes.sum())
    nudge = scale * _NUDGE
    for step in range(_STEPS):
        here, *nudged = relaxed(np.vstack([prices, prices + nudge * np.eye(len(kinds))]))
        best = min(best, here + _ROUNDING * sizes.sum() * (scale + np.abs(prices).max()))
        slope = (np.array(nudged) - here) / nudge / sizes
        if (step >= _FEWEST_STEPS and budget.expired()) or not slope.any():
            break
        prices -= scale / 4 * 0.97**step * slope / np.linalg.norm(slope)
    return float(best) + sum(
        max(bonus.expected) if section.entries else bonus.expected[bonus.level - 1]
        for section, bonus in ((space.value, space.game.value_bonus), (space.color, space.game.color_bonus))
    )
