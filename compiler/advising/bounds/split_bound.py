"""A lower bound on the cost from ever larger splits, each with its prices tuned by cutting planes."""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from ...core.options import Progress
from ...planners.runtime.effort import Effort
from ..mdp.live_sets import Lattice
from ..mdp.process import Flags, Floats, Process
from .course_split import MAX_CREDIT, Prices, Split, Usage
from .linear_program import can_be_priced
from .outside_courses import PriceProgram, outside_costs
from .tracked_courses import PASSES_BESIDES, SECONDS_PER_CELL, TrackedPart

_FIRST_CELLS = 2**13  # live sets times slots times stock
_UNHURRIED_SECONDS = 240  # of work, where nothing else limits it
_GROWTH = 3  # from one split to the next
_TUNING_SHARE = 0.2  # of the time left, for the pricings of a split that is not the last
_PLAN_SHARE = 0.3  # the same, for the split that tracks the plan, whose prices all start as guesses
_FEWEST_PLAN_STEPS = 6
_STEPS = 5  # of pricing, at most, for any other
_SURE_SHARE = 0.8  # of the time left, for one pricing: one that is cut short yields nothing
_RADIUS = 0.2  # of the trust region, in penalties
_INHERITED_RADIUS = 0.06
_FEE_WEIGHT = 10.0  # turns a loss through flat fees into a score
_MEMORY_SHARE = 0.7
_CONVERGED = 3e-4
_TELLING_CELLS = 2**18  # from here on, a split's time foretells the next one's


@dataclass(frozen=True)
class _Priced:
    split: Split
    prices: Prices
    bound: float
    usage: Usage
    cells: int
    seconds: float


def relaxed_cost(
    process: Process, planned: Flags, semesters: float, effort: Effort, progress: Progress
) -> float:
    """`planned` and `semesters` are those of a good policy. They only guide the work: any are sound."""
    if not can_be_priced(process, effort):
        return 0.0
    effort = effort if math.isfinite(effort.remaining()) else effort.capped(_UNHURRIED_SECONDS)
    split = Split(process, planned, np.zeros_like(planned))
    priced = _tune(split, cast(Lattice, split.lattice(1)), None, _STEPS, effort)
    if priced is None:
        return 0.0
    best = priced.bound
    pace = SECONDS_PER_CELL * min(process.horizon, 2.5 * semesters + 5)
    while (stage := _next_stage(priced, pace, effort)) is not None:
        split, lattice, steps = stage
        progress("tightening the bound", len(split.courses), None)
        inherited = priced if len(priced.split.courses) else None
        if (priced := _tune(split, lattice, inherited, steps, effort)) is None:
            break
        best = max(best, priced.bound)
        if priced.cells >= _TELLING_CELLS:
            pace = priced.seconds / (priced.cells * _passes(split))
    return best * process.penalty


def _next_stage(priced: _Priced, pace: float, effort: Effort) -> tuple[Split, Lattice, int] | None:
    """A larger split, and the number of pricings that it can afford. `pace` is for one cell and pass."""
    last, cells_left = priced.split, effort.remaining() / pace
    if not last.courses:
        # Prices settle slowly while planned courses are outside, so track them all at once if they fit.
        split = Split(last.process, last.planned, last.planned)
        most = _PLAN_SHARE * cells_left / _passes(split)
        lattice = split.lattice(
            min(most / _FEWEST_PLAN_STEPS, _cells_in_memory(split, effort)) / split.row_length
        )
        if split.courses and lattice is not None:
            return split, lattice, min(2 * _STEPS, int(most / _cells(split, lattice)))
    cells_left /= _passes(last) + 2
    most = min(_SURE_SHARE * cells_left, _cells_in_memory(last, effort))
    enough = max(_FIRST_CELLS, _GROWTH * priced.cells)
    is_last = most < 2 * enough
    split = _grown(priced, most, most if is_last else enough)
    if split is last or (lattice := split.lattice(most)) is None:
        return None
    share = _SURE_SHARE if is_last else _TUNING_SHARE
    return split, lattice, int(np.clip(share * cells_left / _cells(split, lattice), 1, _STEPS))


def _tune(split: Split, lattice: Lattice, last: _Priced | None, steps: int, effort: Effort) -> _Priced | None:
    """The best of up to `steps` pricings. None if the time ran out before the first."""
    program, part = PriceProgram(split), TrackedPart(split, lattice)
    best, radius = None, _RADIUS if last is None else _INHERITED_RADIUS
    prices = program.first_prices(*_still_good(last, split), effort)
    for _ in range(steps):
        if prices is None:
            break
        costs, started = outside_costs(split, prices), effort.remaining()
        if (solved := part.solve(prices, costs, effort)) is None:
            break
        bound, usage = solved
        if best is None or bound > best.bound:
            seconds = np.nan_to_num(started - effort.remaining())
            best = _Priced(split, prices, bound, usage, _cells(split, lattice), seconds)
            radius *= 1.3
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


def _passes(split: Split) -> int:
    return len(split.courses) + PASSES_BESIDES


def _cells_in_memory(split: Split, effort: Effort) -> float:
    courses = len(split.courses) + 2
    return (
        _MEMORY_SHARE
        * effort.budget.free_memory()
        / (5 + 0.7 * courses + (18 * courses + 40) / split.row_length)
    )
