"""The prices that make the parts agree, on average, about the variables that they share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np
from scipy.sparse import csr_array

from ...runtime.budget import Budget
from ...runtime.effort import Effort
from ..layout import Floats
from ..tables import require_memory
from .diagram import Diagram, Literal, Part
from .kernels import Descent, Scratch, descend, solve_part
from .residuals import Residuals

# Seconds on the machine of reference, for one pass.
_AN_EDGE, _A_PRICE, _A_PART = 5e-9, 1.5e-8, 1e-5
_SHARP = 1e-12
_ROUNDING = 1e-11  # as a share of all that is added up
# A price moves by a share of its own size plus a usual reward. The share falls from the first to the last.
_FIRST_PACE, _LAST_PACE = 1.0, 0.003
_SOFTNESS = 1.0  # of the maxima, in mean moves
_DEAREST = 1e6  # in usual rewards. Where no policy is legal, the prices would grow without end.


@dataclass(eq=False)
class Trader:
    part: Part
    diagram: Diagram
    prices: dict[Literal, Floats] = field(default_factory=dict)  # for each step, of what it does not own
    spending: dict[int, float] = field(default_factory=dict)  # on each variable, over the horizon

    @property
    def size(self) -> int:
        return len(self.diagram.graph.target)


def pass_seconds(edges: float, horizon: int, columns: int = 0, parts: int = 0) -> float:
    return horizon * (_AN_EDGE * edges + _A_PRICE * columns) + _A_PART * parts


class Market:
    """Each variable that a trader buys must have one owner."""

    def __init__(
        self, traders: Sequence[Trader], residuals: Residuals, weights: Floats, budget: Budget
    ) -> None:
        self._traders, self._weights, horizon = traders, weights, len(weights)
        self._firsts = list(accumulate((len(trader.diagram.literals) + 1 for trader in traders), initial=0))
        require_memory(horizon * (4 * max(t.size for t in traders) + 80 * self._firsts[-1]), budget)
        self._bought: list[tuple[Trader, Literal]] = []
        self._columns: list[int] = []
        offers: dict[int, dict[int, int]] = {}  # from a variable and a code to its owner's column
        least = []
        for trader, first in zip(traders, self._firsts, strict=False):
            for column, (variable, code) in enumerate(trader.diagram.literals, first + 1):
                if trader.part.owned & (mask := residuals.fields[variable]):
                    offers.setdefault(variable, {})[code] = column
                else:
                    self._bought.append((trader, (variable, code)))
                    self._columns.append(column)
                    least.append(-np.inf if mask & (trader.part.tracked | trader.part.chosen) else 0.0)
        self._charges = self._charged(offers)
        self._charges_back = csr_array(self._charges.T)
        self._refunded = np.array([code == 0 for _, (_, code) in self._bought], float)
        none = np.zeros(horizon)
        prices = np.array([trader.prices.get(literal, none) for trader, literal in self._bought])
        self._prices, self._least = prices.reshape(-1, horizon), np.array(least)
        graphs = [trader.diagram.graph for trader in traders]
        slots = np.zeros(max(graph.states + len(graph.chooses) for graph in graphs))
        self._scratch = Scratch(slots, np.zeros((horizon, max(t.size for t in traders)), np.float32))
        self.seconds = pass_seconds(sum(t.size for t in traders), horizon, self._firsts[-1], len(traders))

    def _charged(self, offers: dict[int, dict[int, int]]) -> csr_array:
        """From the prices to what each column costs. An owner earns what the buyers pay.

        It has no column for code 0, so it earns that price outright and pays it back for every other code.
        """
        cells = []
        for price, (_, (variable, code)) in enumerate(self._bought):
            cells.append((self._columns[price], price, 1))
            for offered, column in offers.get(variable, {}).items():
                if code in (0, offered):
                    cells.append((column, price, -1 if code else 1))
        columns, prices, signs = np.array(cells, np.int64).reshape(-1, 3).T
        return csr_array((signs * 1.0, (columns, prices)), (self._firsts[-1], len(self._bought)))

    def bound(self) -> float:
        """At the present prices."""
        value = self._solved(_SHARP, np.empty((0, 0)))
        return value + _ROUNDING * (abs(value) + float(np.abs(self._prices).sum()))

    def tune(
        self, scale: float, effort: Effort, passes: int, begun: float, poll: Callable[[], None]
    ) -> float:
        """Returns the best bound, and leaves its prices with the traders. `scale` is a usual reward.

        The pace falls as the passes or the effort run out. `begun` skips that share of its fall.
        """
        best, kept = self.bound(), self._prices.copy()
        descent = Descent(self._prices, self._least, np.zeros_like(kept), np.zeros_like(kept))
        paid, allowed = np.zeros((self._firsts[-1], len(self._weights))), effort.remaining()
        for count in range(1, passes + 1 if self._bought else 0):
            done = max(count / passes, 1 - effort.remaining() / allowed if 0 < allowed < math.inf else 0)
            pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** (begun + (1 - begun) * done)
            if count % 4 == 1:
                sizes = scale + np.abs(self._prices).mean(axis=1)
            poll()
            paid[:] = 0
            self._solved(pace * _SOFTNESS * float(sizes.mean()), paid)
            slopes = self._refunded[:, None] - self._charges_back @ paid
            descend(descent, slopes, pace * sizes, count, _DEAREST * scale)
            effort.spend(self.seconds)
            is_last = effort.expired() or count == passes
            if (is_last or count % 20 == 0) and (bound := self.bound()) < best:
                best, kept = bound, self._prices.copy()
            if is_last:
                break
        self._prices = kept
        spending = np.abs(kept * paid[self._columns]).sum(axis=1).tolist()
        for trader in self._traders:
            trader.spending = {}
        for (trader, literal), prices, spent in zip(self._bought, kept, spending, strict=True):
            trader.prices[literal] = prices
            trader.spending[literal[0]] = trader.spending.get(literal[0], 0.0) + spent
        return best

    def _solved(self, softness: float, paid: Floats) -> float:
        costs, total = self._charges @ self._prices, float(self._refunded @ self._prices.sum(axis=1))
        for trader, first, last in zip(self._traders, self._firsts, self._firsts[1:], strict=False):
            graph, own = trader.diagram.graph, slice(first, last)
            total += solve_part(graph, self._weights, costs[own], softness, self._scratch, paid[own])
        return total
