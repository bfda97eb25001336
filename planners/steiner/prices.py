"""Prices that make a stock's limits felt in a problem that has none, by Kelley's cutting planes.

At any prices, the cheapest priced tree less the price of the whole stock is a lower bound. The best prices
are estimated from the trees seen so far, within a shrinking box around the last estimate.
"""

import math
from collections.abc import Callable

import numpy as np

from ..integer.milp import Milp
from ..runtime.budget import Budget
from .certificate import rounded
from .graph import Floats, Hypergraph

# From prices to a cheap tree, which need not keep to the stock: its debts, and its arcs of each kind.
Oracle = Callable[[Floats], tuple[float, Floats] | None]

_ROUNDS = 16
_SHRINKAGE = 0.85
_THRIFT = 0.01  # among equally good prices, the lowest


def stock_prices(graph: Hypergraph, oracle: Oracle, budget: Budget) -> Floats:
    prices, reach, trees = np.zeros(len(graph.stock)), graph.typical_cost / 4, []
    for _ in range(_ROUNDS):
        if (tree := oracle(prices)) is None:
            break
        trees.append(tree)
        estimate = _best_prices(graph, trees, np.maximum(0, prices - reach), prices + reach, budget)
        if estimate is None:
            break
        prices, reach = estimate, reach * _SHRINKAGE
        if not prices.any():
            break
    return prices


def _best_prices(
    graph: Hypergraph, trees: list[tuple[float, Floats]], low: Floats, high: Floats, budget: Budget
) -> Floats | None:
    program = Milp()
    prices = [
        program.variable(count + _THRIFT, most, False) for count, most in zip(graph.stock, high, strict=True)
    ]
    for price, least in zip(prices, low, strict=True):
        program.constrain([(price, 1)], least)
    kinds = [program.variable(0, math.inf, False) for _ in graph.part_costs]
    for kind, part in np.argwhere(np.isfinite(graph.part_costs)):
        program.constrain([(kinds[kind], 1), (prices[part], -1)], high=graph.part_costs[kind, part])
    cheapest = program.variable(-1, math.inf, False)
    for debts, counts in trees:
        arcs = [(kinds[kind], -counts[kind]) for kind in np.flatnonzero(counts)]
        program.constrain([(cheapest, 1), *arcs], high=debts)
    values = program.minimise(budget).values
    return None if values is None else rounded(np.maximum(0, values[: len(prices)]))
