"""A lower bound on the cost from ever larger splits, each with its prices tuned by cutting planes."""

import math
from dataclasses import dataclass

import numpy as np

from ...options import Progress
from ...planners.budget import Budget
from .lattice import Lattice
from .outside import PriceProgram, outside_costs
from .process import Flags, Floats, Process
from .split import MAX_CREDIT, Prices, Split
from .tracked import TrackedPart, Usage

_FIRST_CELLS = 2**13  # live sets times slots times stock
_MAX_CELLS = 2**26
_GROWTH = 4  # from one split to the next
_STEPS = 6  # of pricing, at least, for a split to be worth starting
_MAX_STEPS = 25
_RADIUS = 0.3  # of the trust region, in penalties
_SECONDS_PER_CELL = 1.6e-9  # for each tracked course and semester
_SECONDS_PER_ROW = 4e-4  # of the linear program, all lines together
_MAX_PREREQUISITES = 100


@dataclass(frozen=True)
class _Priced:
    split: Split
    prices: Prices
    bound: float
    usage: Usage


def relaxed_cost(
    process: Process, planned: Flags, semesters: float, budget: Budget, progress: Progress
) -> float:
    """`planned` and `semesters` are those of a good policy. They only guide the work: any are sound."""
    rows = np.sum((process.counts + 1) ** 2)
    if process.counts.max() > _MAX_PREREQUISITES or rows * _SECONDS_PER_ROW > budget.remaining():
        return 0.0
    split = Split(process, planned, np.zeros_like(planned))
    start = Prices(np.zeros((1, len(split.sources))), np.zeros(1), split.rise * planned)
    best, cells, sweeps = 0.0, _FIRST_CELLS, min(process.horizon, 2.5 * semesters + 5)
    while (lattice := split.lattice(budget.free_memory() / _bytes_per_set(split))) is not None:
        seconds_per_cell = _SECONDS_PER_CELL * sweeps * (len(split.courses) + 4)
        affordable = min(_MAX_CELLS, budget.remaining() / (seconds_per_cell * _STEPS))
        is_last = affordable < 3 * _cells(split, lattice)
        priced = _tune(split, lattice, start, _MAX_STEPS if is_last else _STEPS + 1, budget)
        if priced is None:
            break
        best = max(best, priced.bound * process.penalty)
        progress("tightening the bound", len(split.courses), None)
        affordable = min(_MAX_CELLS, budget.remaining() / (seconds_per_cell * _STEPS))
        room = budget.free_memory() / _bytes_per_set(split) * _cells(split, lattice) / len(lattice.masks) / 2
        split = _grown(priced, min(affordable, room), cells)
        if split is priced.split:
            break
        start, cells = _carried_over(priced, split), _GROWTH * cells
    return best


def _tune(split: Split, lattice: Lattice, start: Prices, steps: int, budget: Budget) -> _Priced | None:
    program, part = PriceProgram(split), TrackedPart(split, lattice)
    best, radius = None, _RADIUS
    prices = program.best_near(start, 0, budget)
    for _ in range(steps):
        if (
            prices is None
            or (solved := part.solve(prices, costs := outside_costs(split, prices), budget)) is None
        ):
            break
        if best is None or solved[0] > best.bound:
            best = _Priced(split, prices, *solved)
        else:
            radius *= 0.6
        program.add_cut(prices, costs, *solved)
        prices = program.best_near(best.prices, radius, budget)
        if program.promise < best.bound * (1 + 3e-4):
            break
    return best


def _grown(priced: _Priced, most: float, enough: float) -> Split:
    """Tracks more courses, until there are `enough` cells, and never more than `most`."""
    split, scores = priced.split, _scores(priced)
    for course in np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0.01)]:
        tracked = split.tracked.copy()
        tracked[course] = True
        larger = Split(split.process, split.planned, tracked)
        lattice = larger.lattice(most / ((split.process.slots + 1) * (larger.full_stock + 1)))
        if lattice is None:
            break
        split = larger
        if _cells(split, lattice) >= enough:
            break
    return split


def _scores(priced: _Priced) -> Floats:
    """What each course gains by staying outside, roughly: most if it is much used, slow, and on a long chain."""
    split = priced.split
    process, planned = split.process, split.planned
    attempts = 1 / np.maximum(process.planned_chances(planned), 1 / MAX_CREDIT)
    heads, tails = process.chains(attempts * planned)
    urgency = (heads + tails - attempts * planned) / heads.max()
    use = planned.astype(float)
    np.maximum.at(use, split.sources, priced.usage.edges * split.inbound)
    return np.asarray(use * attempts * np.where(planned, urgency, 1) ** 2 * ~split.tracked)


def _carried_over(priced: _Priced, split: Split) -> Prices:
    """Prices for a new split, from the line that was used most."""
    old, prices = priced.split, priced.prices
    line = np.argmax([priced.usage.endings[span].sum() for span in old.spans])
    edges = np.maximum(0, prices.edges[line] + prices.slots[line] * (old.work - split.work))
    return Prices(edges[None], np.zeros(1), prices.discounts)


def _cells(split: Split, lattice: Lattice) -> int:
    return len(lattice.masks) * (split.process.slots + 1) * (split.full_stock + 1)


def _bytes_per_set(split: Split) -> float:
    courses = len(split.courses)
    return math.ceil((split.process.slots + 1) * (split.full_stock + 1) * (24 + courses) + 20 * courses)
