"""Solves a part's diagram under prices, and finds how often its best policy pays each of them."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper, kernel

Array = Any
_NEGLIGIBLE = 1e-9  # a chance that is not followed further. It steers prices, and is no part of the bound.
_DRIFT_KEPT, _NOISE_KEPT, _LEAST_NOISE = 0.8, 0.95, 1e-3


class Graph(NamedTuple):
    """A slot is a state of the next step, or a node. Nodes come after their targets, and the last ones are
    the states of this step. State 0 is the first."""

    states: int
    first_edge: Array  # of each node, and one more
    chooses: Array  # whether the node takes its best edge, and not the sum weighted by `chance`
    target: Array  # a slot
    column: Array  # of the price that the edge costs
    reward: Array
    chance: Array


class Scratch(NamedTuple):
    slots: Array  # their worth on the way back, and the chance of being there on the way forth
    shares: Array  # for each step and edge of a choice: how much it takes from the edges before it


@kernel.using(nogil=True)
def solve_part(
    graph: Graph, weights: Array, prices: Array, softness: float, scratch: Scratch, paid: Array
) -> float:
    """Never less than the part's value, and equal to it as `softness` goes to 0.

    `weights` discounts each step. `prices` and `paid` have a row for each column, with a cell for each step.
    """
    slots, states = scratch.slots, graph.states
    entries = len(graph.chooses)  # the slot of this step's state 0
    slots[:states] = 0.0
    for step in range(len(weights) - 1, -1, -1):
        _back_up(graph, step, weights[step], prices, softness, scratch)
        for state in range(states):
            slots[state] = slots[entries + state]
    value = slots[0]
    if len(paid):
        slots[: states + entries] = 0.0
        slots[0] = 1.0
        for step in range(len(weights)):
            for state in range(states):
                slots[entries + state], slots[state] = slots[state], 0.0
            _flow(graph, step, scratch, paid)
    return float(value)


@helper
def _back_up(
    graph: Graph, step: int, weight: float, prices: Array, softness: float, scratch: Scratch
) -> None:
    slots, shares, slope = scratch.slots, scratch.shares, 0.5 / softness
    for node in range(len(graph.chooses)):
        first, last, worth = graph.first_edge[node], graph.first_edge[node + 1], 0.0
        if graph.chooses[node]:
            for edge in range(first, last):
                gain = (
                    weight * graph.reward[edge] - prices[graph.column[edge], step] + slots[graph.target[edge]]
                )
                share = 1.0 if edge == first else min(1.0, max(0.0, 0.5 + slope * (gain - worth)))
                worth = (1 - share) * (worth + softness * share) + share * gain  # a maximum, rounded upward
                shares[step, edge] = share
        else:
            for edge in range(first, last):
                gain = (
                    weight * graph.reward[edge] - prices[graph.column[edge], step] + slots[graph.target[edge]]
                )
                worth += graph.chance[edge] * gain
        slots[graph.states + node] = worth


@helper
def _flow(graph: Graph, step: int, scratch: Scratch, paid: Array) -> None:
    slots = scratch.slots
    for node in range(len(graph.chooses) - 1, 0, -1):
        mass, slots[graph.states + node] = slots[graph.states + node], 0.0
        if mass > _NEGLIGIBLE:
            for edge in range(
                np.int64(graph.first_edge[node + 1]) - 1, np.int64(graph.first_edge[node]) - 1, -1
            ):
                flow = mass * (scratch.shares[step, edge] if graph.chooses[node] else graph.chance[edge])
                mass -= flow * graph.chooses[node]
                slots[graph.target[edge]] += flow
                paid[graph.column[edge], step] += flow


class Descent(NamedTuple):
    """Adam's state (Kingma and Ba, 2015), with a row for each price and a cell for each step."""

    prices: Array
    least: Array  # of each row
    drift: Array  # the recent mean of the slope
    noise: Array  # and that of its square


@kernel.using(nogil=True)
def descend(descent: Descent, slopes: Array, paces: Array, count: int, dearest: float) -> None:
    """The step of this number, counted from 1."""
    prices, drift, noise = descent.prices, descent.drift, descent.noise
    scale = math.sqrt(1 - _NOISE_KEPT**count) / (1 - _DRIFT_KEPT**count)
    for row in range(len(prices)):
        for step in range(prices.shape[1]):
            slope = slopes[row, step]
            drift[row, step] = _DRIFT_KEPT * drift[row, step] + (1 - _DRIFT_KEPT) * slope
            noise[row, step] = _NOISE_KEPT * noise[row, step] + (1 - _NOISE_KEPT) * slope * slope
            move = paces[row] * scale * drift[row, step] / (math.sqrt(noise[row, step]) + _LEAST_NOISE)
            prices[row, step] = min(dearest, max(descent.least[row], -dearest, prices[row, step] - move))
