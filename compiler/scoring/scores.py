"""Scores between a floor and the optimum, or by the competition's rule, the best planner."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from ..api import solve
from ..catalogue import domain_of, find_instance
from ..core.result import FORMAT_VERSION, Result, json_ready
from ..errors import InputError, LimitError
from ..files.source import Source
from ..files.table import has_column
from ..loading import load
from .entries import Entry, read_entries
from .references import Reference, published_references, saved_references

_DRAWN_TWICE = "red-finned-blue-eye-2018"


@dataclass(frozen=True)
class Score:
    planner: str
    instance: str
    mean_reward: float | None
    floor: float
    lower: float  # with `upper`, the bounds on what scores 1
    upper: float
    reference: str  # where those came from
    score: float | None  # None where the bounds leave an interval
    score_lower: float
    score_upper: float
    beyond_optimum: bool  # a lucky sample mean; it scores 1


@dataclass(frozen=True)
class Total:
    planner: str
    instances: int
    score: float | None
    score_lower: float
    score_upper: float


@dataclass(frozen=True)
class Scores:
    scores: tuple[Score, ...]
    totals: tuple[Total, ...]  # the best first

    def to_dict(self) -> dict[str, Any]:
        record: dict[str, Any] = json_ready({**asdict(self), "format_version": FORMAT_VERSION})
        return record


def score(
    results: str | Path,
    *,
    references: Iterable[str | Path] = (),
    published: bool = True,
    relative: bool = False,
    **settings: Any,
) -> Scores:
    """IPC scores for a CSV of planner, instance and mean_reward.

    Optima come from `references` (saved results), else the published values, else a solve with `settings`.
    With `relative`, the best mean in the file takes the optimum's place, and nothing is solved.
    """
    source = Source.read(results)
    entries = read_entries(source)
    known = (published_references() if published else {}) | saved_references(references)

    @cache
    def problem(name: str) -> Any:
        beside = Path(results).parent / name
        return load(beside if not find_instance(name) and len(name) < 250 and beside.exists() else name)

    @cache
    def idle_value(name: str) -> float:
        return domain_of(problem(name)).floor(problem(name))

    @cache
    def objective(name: str) -> str:
        if name in known:
            return known[name].objective
        try:
            return domain_of(problem(name)).objective
        except InputError:  # with a floor in its row, a relative score needs no problem
            return "cost" if has_column(source, "mean_cost") else "reward"

    if any(entry.instance.startswith(_DRAWN_TWICE) for entry in entries):
        source.warn(
            f"the competition's simulator makes some draws of {_DRAWN_TWICE} twice, so rewards that were "
            "earned in rddlsim are of another task than these values: see docs/results/corrections.md"
        )

    means = defaultdict(list)
    for entry in entries:
        if entry.mean_reward is not None:
            means[entry.instance].append(entry.mean_reward)

    scores = []
    for entry in entries:
        name, floor = entry.instance, entry.floor
        try:
            if name not in known and not relative:
                known[name] = _solved(solve(problem(name), **settings))
            if floor is None and name in known:
                floor = known[name].floor
            if floor is None:
                floor = idle_value(name)
            if relative:
                scores.append(_relative_score(entry, floor, means[name], objective(name)))
            else:
                scores.append(_score(entry, floor, known[name]))
        except InputError as error:
            raise source.error(str(error), entry.line) from None
    return Scores(tuple(scores), _totals(scores))


def _solved(result: Result) -> Reference:
    if not result.status.answered:
        raise LimitError(f"{result.instance}: no optimum to score against: {result.status}", result.status)
    return Reference.of(result.to_dict(), "solved")


def _relative_score(entry: Entry, floor: float, means: list[float], objective: str) -> Score:
    best = min(map(abs, [floor, *means])) if objective == "cost" else max([floor, *means])
    found = _score(entry, floor, Reference(objective, best, best, None, "best planner"))
    nobody_beats_the_floor = abs(best) == abs(floor) if objective == "cost" else best == floor
    return replace(found, score=0.0, score_lower=0.0, score_upper=0.0) if nobody_beats_the_floor else found


def _score(entry: Entry, floor: float, reference: Reference) -> Score:
    # Everything as a reward. Costs are never negative here, so a cost may be written with either sign.
    mean = -math.inf if entry.mean_reward is None else entry.mean_reward
    base, least, most = floor, reference.lower, reference.upper
    if reference.objective == "cost":
        mean, base, least, most = -abs(mean), -abs(base), -most, -least
    if base > most and not math.isclose(base, most):
        raise InputError(f"expected a floor no better than the optimum, found {floor:g}")
    low, high = (_share(mean, base, optimum) for optimum in (most, max(least, mean)))
    if mean == base < most:
        high = 1.0 if least <= base else 0.0
    return Score(
        entry.planner,
        entry.instance,
        entry.mean_reward,
        floor,
        reference.lower,
        reference.upper,
        reference.origin,
        low if low == high else None,
        low,
        high,
        mean > most,
    )


def _share(mean: float, floor: float, optimum: float) -> float:
    if mean >= optimum and mean >= floor:
        return 1.0
    return (mean - floor) / (optimum - floor) if mean > floor else 0.0


def _totals(scores: list[Score]) -> tuple[Total, ...]:
    by_planner: dict[str, list[Score]] = {}
    for score in scores:
        by_planner.setdefault(score.planner, []).append(score)
    totals = []
    for planner, own in by_planner.items():
        low, high = math.fsum(s.score_lower for s in own), math.fsum(s.score_upper for s in own)
        totals.append(Total(planner, len(own), low if low == high else None, low, high))
    return tuple(sorted(totals, key=lambda total: -total.score_lower))
