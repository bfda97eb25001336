"""What the courses outside a split cost at least, and the linear program that picks their prices."""

from itertools import pairwise

import numpy as np

from ...planners.integer.milp import run_highs
from ...planners.runtime.effort import Effort
from ..mdp.process import Floats
from .course_split import MAX_CREDIT, Prices, Split, Usage, cheapest
from .linear_program import LinearProgram

_SECONDS_PER_ROW = 1.5e-8  # in one iteration of the simplex method
_ITERATIONS_TO_START = 200
_TIE_WEIGHT = 1e-3  # keeps tight what no cut has asked for yet


def outside_costs(split: Split, prices: Prices) -> Floats:
    """A bound for graduating with each final stock, and last for giving up.

    With every edge priced, each course makes its own best choice, so these hold whatever the solver did.
    """
    slot_prices, totals = prices.slots[:, None], np.zeros(len(prices.edges))
    for course in split.outside:
        attempts, edges = split.attempts(course), split.edges_from(course)
        costs = (split.fee[course] + prices.discounts[course]) * attempts + split.on_pass[course]
        costs = costs + slot_prices * (np.minimum(attempts, MAX_CREDIT) - split.work[edges].sum())
        costs += [cheapest(row) for row in prices.edges[:, split.edges_into(course)]]
        best = costs.min(axis=1) - prices.edges[:, edges].sum(axis=1)
        may_skip = slice(-1 if split.process.required[course] else 0, None)
        best[may_skip] = np.minimum(best[may_skip], 0)
        totals += best
    costs = np.full(split.full_stock + 2, np.inf)
    for span, total, slot_price in zip(split.spans, totals, prices.slots, strict=True):
        costs[span] = np.minimum(costs[span], total - slot_price * np.array(span))
    return np.minimum.accumulate(costs)


class PriceProgram(LinearProgram):
    """Maximises the bound, with `outside_costs` in full and the tracked part known by its cuts."""

    def __init__(self, split: Split) -> None:
        super().__init__()
        self._split = split
        self._bound = self._variable(weight=1.0)
        self._discounts = np.array([self._variable(0, rise) for rise in split.rise])
        self._crossing = split.inbound | split.outbound
        shared = [self._variable(0, np.inf if crosses else 0) for crosses in self._crossing]
        lines = len(split.spans)
        self._edges = np.tile(np.array(shared, dtype=np.int64), (lines, 1))
        self._edges[:, split.internal] = [
            [self._variable(0) for _ in range(split.internal.sum())] for _ in range(lines)
        ]
        self._slots = [self._variable(0, 2 * (line < lines - 2)) for line in range(lines)]
        self._costs = [
            self._variable(weight=_TIE_WEIGHT / (split.full_stock + 2)) for _ in range(split.full_stock + 2)
        ]
        for more, less in pairwise(self._costs):
            self._at_most(0, [(less, 1.0), (more, -1.0)])
        # Two cuts known beforehand: the tracked part can always give up, or buy more stock with time.
        refunds = [(discount, 1.0) for discount in self._discounts]
        self._at_most(split.process.horizon, [(self._bound, 1.0), (self._costs[-1], -1.0), *refunds])
        for more, less in pairwise(self._costs[split.planned_stock : -1]):
            self._at_most(1 / split.process.slots, [(more, 1.0), (less, -1.0)])
        for line, span in enumerate(split.spans):
            total = self._add_line(line, graduates=line < lines - 1)
            for stock in span:
                self._at_most(0, [(self._costs[stock], 1.0), (total, -1.0), (self._slots[line], stock)])

    @property
    def promise(self) -> float:
        """The bound that the cuts foresee at the last prices given."""
        return float(self._highs.getSolution().col_value[self._bound])

    def first_prices(self, edges: Floats, discounts: Floats, effort: Effort) -> Prices | None:
        """Keeps what is given. For each NaN, finds the best price if the tracked part kept near the plan."""
        self._confine(edges, discounts, 0)
        split = self._split
        planned, stock = split.planned, np.arange(len(self._costs))
        bought = np.where(planned[split.sources] & planned[split.targets], 0.97, 0.15)
        traded = np.where(split.inbound, bought, -np.where(planned[split.sources], 0.97, 0.1))
        attempts = np.where(planned, split.process.planned_attempts(planned, 10), 0.3)
        # Idle slots add to the plan's stock. Prices that ignored them would reward a hoard.
        spare, slots = np.maximum(0, stock - split.planned_stock), split.process.slots
        beyond = (slots / (slots + 1)) ** spare * (stock <= split.full_stock)
        usage = Usage(traded, attempts * split.tracked - 1, -np.diff(beyond, append=0), 1.0 * ~planned)
        row = self._highs.getNumRow()
        self._at_most(attempts @ split.tracked / split.process.slots, self._cut(usage))
        prices = self._solve(effort)
        self._highs.changeRowBounds(row, -np.inf, np.inf)
        return prices

    def add_cut(self, prices: Prices, costs: Floats, bound: float, usage: Usage) -> None:
        """The bound was `bound` at these prices and outside costs, and `usage` is its slope."""
        priced = usage.edges @ (prices.edges[0] * self._crossing) + usage.discounts @ prices.discounts
        self._at_most(bound - priced - usage.endings @ costs, self._cut(usage))

    def _cut(self, usage: Usage) -> list[tuple[int, float]]:
        columns = [*self._edges[0, self._crossing], *self._discounts, *self._costs]
        slopes = np.concatenate([usage.edges[self._crossing], usage.discounts, usage.endings])
        return [(self._bound, 1.0), *zip(columns, -slopes, strict=True)]

    def best_near(self, centre: Prices, radius: float, effort: Effort) -> Prices | None:
        self._confine(centre.edges[0], centre.discounts, radius)
        return self._solve(effort)

    def _confine(self, edges: Floats, discounts: Floats, radius: float) -> None:
        """Keeps the prices that the tracked part sees near these. A NaN leaves a price free."""
        tracked = self._split.courses
        columns = np.concatenate([self._edges[0, self._crossing], self._discounts[tracked]])
        middle = np.concatenate([edges[self._crossing], discounts[tracked]])
        most = np.concatenate([np.full(self._crossing.sum(), np.inf), self._split.rise[tracked]])
        low, high = np.fmax(0, middle - radius), np.fmin(most, middle + radius)
        self._highs.changeColsBounds(len(columns), columns, low, high)

    def _solve(self, effort: Effort) -> Prices | None:
        """None if the time ran out."""
        split, highs = self._split, self._highs
        pace = _SECONDS_PER_ROW * highs.getNumRow()
        is_solved = run_highs(highs, effort.budget, int(min(effort.remaining() / pace, 2**30)))
        effort.spend(pace * (highs.getInfo().simplex_iteration_count + _ITERATIONS_TO_START))
        if not is_solved:
            return None
        values = np.maximum(0, highs.getSolution().col_value)
        edges = values[self._edges] * (self._crossing | split.internal)
        return Prices(edges, values[self._slots], np.minimum(values[self._discounts], split.rise))

    def _add_line(self, line: int, graduates: bool) -> int:
        split, edge_prices, parts = self._split, self._edges[line], []
        for course in split.outside:
            part = self._variable(high=np.inf if graduates and split.process.required[course] else 0)
            sold, bought = split.edges_from(course), edge_prices[split.edges_into(course)]
            for count, attempts in enumerate(split.attempts(course)):
                work = float(min(attempts, MAX_CREDIT) - split.work[sold].sum())
                terms = [(part, 1.0), (self._discounts[course], -float(attempts)), (self._slots[line], -work)]
                terms += [(price, 1.0) for price in edge_prices[sold]]
                terms += [(column, -factor) for column, factor in self._cheapest(list(bought), count)]
                self._at_most(split.fee[course] * attempts + split.on_pass[course], terms)
            parts.append(part)
        total = self._variable()
        self._at_most(0, [(total, 1.0), *((part, -1.0) for part in parts)])
        return total
