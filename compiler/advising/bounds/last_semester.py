"""A lower bound on the cost that counts all work, and the slots that the last semester must waste.

docs/methods/advising-proofs.md has the argument. Money is counted in penalties here.
"""

import math

import numpy as np
from scipy.special import bdtr

from ..mdp.process import Process
from .course_split import MAX_CREDIT, Prices, Split
from .outside_courses import outside_costs


def last_semester_cost(split: Split, prices: Prices) -> float:
    """`split` tracks no course."""
    slots, horizon = split.process.slots, split.process.horizon
    *finishing, giving_up = outside_costs(split, prices)
    work = np.min(finishing + np.arange(len(finishing)) / slots)
    overrun = _worst_overrun(slots * horizon, slots * (horizon + giving_up - work) - (slots - 1))
    return float(work + (wasted_slots(split.process) - overrun) / slots - prices.discounts.sum())


def wasted_slots(process: Process) -> float:
    """The least expected number of slots in the last semester that hold no required course."""
    likeliest = np.sort(process.best[process.required])[::-1][: process.slots]
    least = [float(process.slots)]  # by the number of required courses left, which a policy may wait to cut
    passes = np.ones(1)  # the distribution of how many of them pass when all are taken
    for left, chance in enumerate(likeliest, 1):
        passes = np.convolve(passes, [1 - chance, chance])
        waste = passes[1:] @ [*least[:0:-1], process.slots - left]
        least.append(min(least[-1], float(waste / passes[1:].sum())))
    return least[-1]


def _worst_overrun(slots: int, room: float) -> float:
    """E[(slots - work done - room)+] when each slot does MAX_CREDIT work with chance 1 / MAX_CREDIT."""
    needed = min(math.floor((slots - room) / MAX_CREDIT), slots)
    if needed < 0:
        return 0.0
    work = slots * bdtr(needed - 1, slots - 1, 1 / MAX_CREDIT) if needed else 0.0
    return float((slots - room) * bdtr(needed, slots, 1 / MAX_CREDIT) - work)
