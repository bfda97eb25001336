"""A lower bound on the cost from ever larger splits, each with its prices tuned by cutting planes."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.options import Progress
from ..mdp.effort import Effort
from ..mdp.live_sets import Lattice
from ..mdp.process import Flags, Floats, Process
from .course_split import MAX_CREDIT, Prices, Split, Usage
from .last_semester import last_semester_cost
from .outside_courses import PriceProgram, outside_costs
from .tracked_courses import PASSES_BESIDES, SECONDS_PER_CELL, TrackedPart

_FIRST_CELLS = 2**13  # live sets times slots times stock
_MAX_CELLS = 2**26
_GROWTH = 3  # from one split to the next
_STEPS = 2  # of pricing, at least, for a split to be worth starting
_CHEAP_STEPS = 5
_CHEAP_CELLS = 2**21
_MAX_STEPS = 25  # for the last split, if it is cheap
_RADIUS = 0.15  # of the trust region, in penalties
_FEE_WEIGHT = 10.0  # turns a loss through flat fees into a score
_CONVERGED = 3e-4
_TELLING_CELLS = 2**18  # from here on, a split's time foretells the next one's
_SECONDS_PER_SQUARED_ROW = 2.5e-7  # of the linear program
_MAX_PREREQUISITES = 100


@dataclass(frozen=True)
class _Priced:
    split: Split
    prices: Prices
    bound: float
    usage: Usage
    seconds: float


def relaxed_cost(
    process: Process, planned: Flags, semesters: float, effort: Effort, progress: Progress
) -> float:
    """`planned` and `semesters` are those of a good policy. They only guide the work: any are sound."""
    rows = float(np.sum((process.counts + 1) ** 2))
    if process.counts.max() > _MAX_PREREQUISITES or rows**2 * _SECONDS_PER_SQUARED_ROW > effort.remaining():
        return 0.0
    split, priced = Split(process, planned, np.zeros_like(planned)), None
    best, cells = 0.0, _FIRST_CELLS
    pace = SECONDS_PER_CELL * min(process.horizon, 2.5 * semesters + 5)
    while (lattice := split.lattice(effort.budget.free_memory() / _bytes_per_set(split))) is not None:
        size, passes = _cells(split, lattice), len(split.courses) + PASSES_BESIDES
        is_last = min(_MAX_CELLS, effort.remaining() / (pace * passes * _STEPS)) < 0.8 * _GROWTH * size
        steps = _STEPS if size > _CHEAP_CELLS else _MAX_STEPS if is_last else _CHEAP_STEPS
        priced = _tune(split, lattice, priced, steps, effort)
        if priced is None:
            break
        best = max(best, priced.bound, 0 if len(split.courses) else last_semester_cost(split, priced.prices))
        progress("tightening the bound", len(split.courses), None)
        if size >= _TELLING_CELLS:
            pace = max(pace, priced.seconds / (size * passes))
        in_time = effort.remaining() / (pace * (passes + 1) * _STEPS)
        in_memory = effort.budget.free_memory() / _bytes_per_set(split) * size / len(lattice.masks) / 2
        split = _grown(priced, min(_MAX_CELLS, in_time, in_memory), cells)
        if split is priced.split or size > _MAX_CELLS / _GROWTH:
            break
        cells *= _GROWTH
    return best * process.penalty


def _tune(split: Split, lattice: Lattice, last: _Priced | None, steps: int, effort: Effort) -> _Priced | None:
    """The best of up to `steps` pricings. None if the time ran out before the first."""
    program, part = PriceProgram(split), TrackedPart(split, lattice)
    best, radius = None, _RADIUS
    prices = program.first_prices(*_still_good(last, split), effort)
    for _ in range(steps):
        if prices is None:
            break
        costs, started = outside_costs(split, prices), effort.remaining()
        if (solved := part.solve(prices, costs, effort)) is None:
            break
        bound, usage = solved
        if best is None or bound > best.bound:
            best = _Priced(split, prices, bound, usage, np.nan_to_num(started - effort.remaining()))
        else:
            radius *= 0.6
        program.add_cut(prices, costs, bound, usage)
        prices = program.best_near(best.prices, radius, effort)
        if prices is not None and program.promise < best.bound * (1 + _CONVERGED):
            break
    return best


def _grown(priced: _Priced, most: float, enough: float) -> Split:
    """Tracks or remembers more courses, until there are `enough` cells, and never more than `most`."""
    split, scores = priced.split, np.concatenate([_scores(priced), _FEE_WEIGHT * _fee_losses(priced)])
    for best in np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0.01)]:
        flags = np.concatenate([split.tracked, split.remembered])
        flags[best] = True
        larger = Split(split.process, split.planned, *flags.reshape(2, -1))
        lattice = larger.lattice(most / larger.row_length)
        if lattice is None:
            break
        split = larger
        if _cells(split, lattice) >= enough:
            break
    return split


def _fee_losses(priced: _Priced) -> Floats:
    """What each tracked course saves through flat fees: a refund if it is skipped, and cheap retakes."""
    split, skipped, discounts = priced.split, priced.usage.skipped, priced.prices.discounts
    retakes = priced.usage.discounts + skipped
    return np.asarray((discounts * skipped + (split.rise - discounts) * retakes) * split.tracked)


def _scores(priced: _Priced) -> Floats:
    """How much each course flatters the bound from outside: most if slow, much used or on a long chain."""
    split = priced.split
    process, planned = split.process, split.planned
    attempts = process.planned_attempts(planned, MAX_CREDIT)
    heads, tails = process.chains(attempts * planned)
    urgency = (heads + tails - attempts * planned) / heads.max()
    sales = priced.usage.edges * split.inbound
    use, buyers = (np.bincount(split.sources, amounts, process.size) for amounts in (sales, sales > 0.2))
    weights = np.maximum(use * np.maximum(1, buyers), planned * (0.3 + urgency**2) * (1 + process.required))
    return np.asarray(attempts * weights * ~split.tracked)


def _still_good(last: _Priced | None, split: Split) -> tuple[Floats, Floats]:
    """The last split's prices of edges and discounts where they mean the same in this one, else NaN."""
    if last is None:
        return np.full(len(split.sources), np.nan), np.full(split.process.size, np.nan)
    old = last.split
    same = (old.inbound & split.inbound & (old.work == split.work)) | (old.outbound & split.outbound)
    return np.where(same, last.prices.edges[0], np.nan), np.where(
        old.tracked, np.minimum(last.prices.discounts, split.rise), np.nan
    )


def _cells(split: Split, lattice: Lattice) -> int:
    return len(lattice.masks) * split.row_length


def _bytes_per_set(split: Split) -> int:
    courses = len(split.courses)
    return math.ceil(split.row_length * (5 + 0.7 * courses) + 18 * courses + 40)
