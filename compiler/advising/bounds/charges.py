"""What each attempt is charged, so that a degree costs its charges plus luck, and how prices share them out.

docs/methods/advising-proofs.md has the argument. Money is counted in penalties here. An attempt is
a course and a number of passed prerequisites, and a course's attempts have neighbouring numbers.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..mdp.process import Floats, Integers
from .course_split import Split

_LARGEST_EXPONENT = 600
_LEAST_CHANCE = 1e-9  # a toll that is too low is sound


@dataclass(frozen=True)
class Ledger:
    """Lagrange multipliers, which may differ from one end game to the next."""

    prices: Floats  # for each edge, from zero up
    shares: Floats  # for each course, its part in the least cost
    surcharges: Floats  # on each attempt at a course, which gets one of them back


class Attempts:
    def __init__(self, split: Split) -> None:
        """`split` tracks no course."""
        self.split, process = split, split.process
        self.firsts = process.starts[:-1] + np.arange(process.size)
        self.courses = np.repeat(np.arange(process.size), process.counts + 1)
        helpers = np.arange(len(self.courses)) - self.firsts[self.courses]
        self.chances = np.minimum(1, process.base[self.courses] + process.step[self.courses] * helpers)
        self.expected = np.concatenate([split.attempts(course) for course in range(process.size)])

    def outlays(self, discounts: Floats) -> Floats:
        """Each attempt's flat fee and its slot's share of the penalty."""
        return np.asarray((self.split.fee + discounts)[self.courses] + 1 / self.split.process.slots)

    def by_price(self, prices: Floats) -> Integers:
        """The edges into each course, cheapest first."""
        return np.lexsort((prices, self.split.targets))

    def bills(self, prices: Floats) -> Floats:
        """The least that each attempt's prerequisites cost."""
        edges = np.arange(len(prices))
        totals = np.zeros(len(self.courses))
        totals[edges + self.split.targets + 1] = prices[self.by_price(prices)]
        totals = np.cumsum(totals)
        return np.asarray(totals - totals[self.firsts][self.courses])

    def sales(self, prices: Floats) -> Floats:
        """What each course collects on a pass, less the part of its fees that is due then."""
        return np.asarray(np.bincount(self.split.sources, prices, len(self.firsts)) - self.split.on_pass)

    def shares(self, costs: Floats, prices: Floats) -> Floats:
        """The greatest that leave no choice a negative regret, if passing by each attempt has these costs."""
        shares = np.minimum.reduceat(costs + self.bills(prices), self.firsts) - self.sales(prices)
        return np.where(self.split.process.required, shares, np.minimum(shares, 0))


@dataclass(frozen=True)
class Charges:
    """An attempt is charged its `regret`, and its `worth` if it passes. The mean of the two is its outlay."""

    attempts: Attempts
    discounts: Floats  # of the flat fees
    worths: Floats
    scale: float = 1.0  # of the curve under the horizon's cap

    @classmethod
    def at(cls, attempts: Attempts, prices: Floats, discounts: Floats) -> "Charges":
        """A pass is worth what it takes off the least cost to come at these prices."""
        shares = attempts.shares(attempts.outlays(discounts) * attempts.expected, prices)
        worths = (shares + attempts.sales(prices))[attempts.courses] - attempts.bills(prices)
        return cls(attempts, discounts, np.maximum(0, worths))

    @cached_property
    def regrets(self) -> Floats:
        regrets = self.attempts.outlays(self.discounts) - self.attempts.chances * self.worths
        return np.asarray(np.clip(regrets, 0, _LARGEST_EXPONENT * self.scale))

    @cached_property
    def tolls(self) -> Floats:
        """A charge on the pass alone that has the same certainty equivalent as the regret."""
        chances = np.maximum(self.attempts.chances, _LEAST_CHANCE)
        return np.asarray(self.scale * np.log1p(np.expm1(self.regrets / self.scale) / chances))

    def ledger(self, prices: Floats, shares: Floats | float, surcharges: Floats | float) -> Ledger:
        """Makes any numbers sound. A lower share for an optional course charges each time it fills a slot."""
        split, prices = self.attempts.split, np.maximum(0, prices)
        most = self.attempts.shares(self.tolls + self.worths, prices)
        shares = np.where(split.process.required, most, np.minimum(most, shares))
        return Ledger(prices, shares, np.clip(surcharges, 0, split.rise - self.discounts))

    def least_cost(self, ledger: Ledger) -> float:
        """Of a degree without regret."""
        return float(ledger.shares.sum() - self.discounts.sum())
