"""The linear programs that pick the end game's prices. Their tolerances cannot make a bound unsound."""

from typing import Any

import numpy as np

from ...planners.integer.milp import run_highs
from ...planners.runtime.effort import Effort
from ..mdp.process import Floats
from .charges import Attempts, Charges, Ledger
from .linear_program import LinearProgram

_SECONDS_PER_ROW = 2e-6
_SECONDS_TO_BUILD_ROW = 3e-5
_SECONDS_TO_SOLVE = 1e-3


class _SharesProgram(LinearProgram):
    """Maximises the sum of the shares. Its first columns are prices, shares, and an amount on each fee."""

    def __init__(
        self, attempts: Attempts, costs: Floats, per_fee: Floats, most_fees: Floats, **highs_options: Any
    ) -> None:
        """Passing by an attempt costs `costs`, and `per_fee` times its course's amount."""
        super().__init__(**highs_options)
        split = attempts.split
        prices = np.array([self._variable(0) for _ in split.sources], dtype=np.int64)
        shares = [self._variable(high=np.inf if must else 0, weight=1.0) for must in split.process.required]
        self._fees = [self._variable(0, most) for most in most_fees]
        for attempt, course in enumerate(attempts.courses.tolist()):
            bill = self._cheapest(list(prices[split.edges_into(course)]), attempt - attempts.firsts[course])
            terms = [(shares[course], 1.0), (self._fees[course], -per_fee[attempt])]
            terms += [(price, 1.0) for price in prices[split.edges_from(course)]]
            terms += [(column, -factor) for column, factor in bill]
            self._at_most(costs[attempt] + split.on_pass[course], terms)
        self._ends = np.cumsum([len(prices), len(shares), len(shares)])

    def _solve(self, effort: Effort) -> list[Floats] | None:
        """The prices, the shares and the amounts. None if the time ran out."""
        effort.spend(_SECONDS_TO_SOLVE + _SECONDS_PER_ROW * self._highs.getNumRow())
        if not run_highs(self._highs, effort.budget):
            return None
        return np.split(np.array(self._highs.getSolution().col_value), self._ends)[:-1]


class ChargesProgram(_SharesProgram):
    """Picks the flat fees and prices under which the work alone costs most."""

    def __init__(self, attempts: Attempts) -> None:
        self._attempts, rise = attempts, attempts.split.rise
        costs = attempts.outlays(0 * rise) * attempts.expected
        # An interior point, since at a corner of the best prices many bad choices would be free of regret.
        super().__init__(
            attempts, costs, attempts.expected, rise, solver="ipm", run_crossover="off", presolve="off"
        )
        for discount in self._fees:
            self._highs.changeColCost(discount, -1.0)

    def solve(self, effort: Effort) -> tuple[Charges, Floats] | None:
        """The charges and their prices. None if the time ran out."""
        effort.spend(_SECONDS_TO_BUILD_ROW * self._highs.getNumRow())
        if (solution := self._solve(effort)) is None:
            return None
        prices, discounts = np.maximum(0, solution[0]), np.clip(solution[2], 0, self._attempts.split.rise)
        return Charges.at(self._attempts, prices, discounts), prices


class LedgerProgram(_SharesProgram):
    """Maximises the least cost plus the regret of one end game, which it knows by its cuts."""

    def __init__(self, charges: Charges) -> None:
        costs, room = charges.tolls + charges.worths, charges.attempts.split.rise - charges.discounts
        super().__init__(charges.attempts, costs, 0 * costs, room)
        self._charges, self._regret = charges, self._variable(weight=1.0)
        self._columns, model = np.arange(self._ends[-1], dtype=np.int32), self._highs.getLp()
        self._ranges = np.array([model.col_lower_, model.col_upper_])[:, self._columns]
        self._first_cut = self._highs.getNumRow()

    @property
    def promise(self) -> float:
        """The bound that the cuts foresee for the last ledger given."""
        return float(self._highs.getObjectiveValue() - self._charges.discounts.sum())

    def drop_cuts(self) -> None:
        cuts = np.arange(self._first_cut, self._highs.getNumRow(), dtype=np.int32)
        self._highs.deleteRows(len(cuts), cuts)

    def add_cut(self, ledger: Ledger, regret: float, slopes: Ledger) -> None:
        slope = _joined(slopes)
        terms = zip(self._columns[slope != 0], -slope[slope != 0], strict=True)
        self._at_most(regret - float(slope @ _joined(ledger)), [(self._regret, 1.0), *terms])

    def best_near(self, centre: Ledger, radius: float, effort: Effort) -> Ledger | None:
        """None if the time ran out."""
        low, high = np.clip(_joined(centre) + np.array([[-radius], [radius]]), *self._ranges)
        self._highs.changeColsBounds(len(self._columns), self._columns, low, high)
        solution = self._solve(effort)
        return None if solution is None else self._charges.ledger(*solution)


def _joined(ledger: Ledger) -> Floats:
    return np.concatenate([ledger.prices, ledger.shares, ledger.surcharges])
