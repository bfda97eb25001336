"""A proven lower bound on the expected terms: track the longest chains exactly, and pool the rest."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ...planners.runtime.budget import Budget
from ..planning.programs import least_passed
from ..requisites import AnyOf, all_of, conjuncts, named
from ..task import Group, Task
from .chain_lengths import Links, terms_through
from .induction import Induction
from .lattice import MOST_TRACKED, Lattice
from .pools import Pool, joint_groups, poolings, separate_groups


class _Split(NamedTuple):
    """Of the work. The tracked courses get what the pools leave."""

    sizes: float  # the share that pools by size and season would take with nothing tracked
    rates: float  # and that they would take once they are split by pass rate
    refund: float


_SPLITS = (_Split(1 / 2, 0, 0), _Split(1 / 100, 0, 0), _Split(1 / 5000, 0, 0))
_SPLITS_BY_RATE = (
    _Split(1 / 5000, 1 / 300, 0.4),
    _Split(1 / 1000, 1, 1),
    _Split(1 / 200, 1 / 30, 0.4),
    _Split(1 / 30, 1, 1),
    _Split(1 / 100, 0, 0),
)
_FIRST_WORK, _LAST_WORK = 5e7, 1e8
_FAIR, _CLOSE = 0.98, 0.995  # bounds, as shares of a policy's terms
_MOST_NODES = 100_000
_MOST_BYTES = 300 * 2**20
_SLACK = 1.2  # terms by which a chain is shorter than the longest, when it matters e times less
_ROUNDING = 1e-9


def lower_bound(task: Task, links: Links, reached: float, budget: Budget) -> float:
    """Tries several splits of the work between pools and chains, and gives the best one more if need be.

    `links`, and the terms that a policy has `reached`, only guide the effort.
    """
    relaxations = _Relaxations(task, links, budget)
    rates_vary = len({task.courses[key].pass_probability for key in task.to_pass}) > 1
    splits = _SPLITS_BY_RATE if rates_vary else _SPLITS
    bounds = {}
    for split in splits:
        bounds[split] = relaxations.bound(split, _FIRST_WORK / len(splits))
        if bounds[split] >= reached * _CLOSE:
            break
    best = max(bounds, key=bounds.__getitem__)
    if bounds[best] >= reached * _FAIR:
        return bounds[best]
    return max(bounds[best], relaxations.bound(best, _LAST_WORK))


class _Relaxations:
    def __init__(self, task: Task, links: Links, budget: Budget) -> None:
        self._budget = budget
        groups, ranking = separate_groups(task), _ranking(task, links)
        for joint in joint_groups(task, budget) if task.degree.requirements or task.late else ():
            if _load(task, [joint]) > _load(task, groups):
                # Each tracked member would fill a place for nothing.
                groups, ranking = [joint], [key for key in ranking if key not in joint.members]
        self._ranking = ranking[:MOST_TRACKED]
        self._lattice = cache(lambda count: Lattice.of(task, self._ranking[:count], _MOST_NODES))
        self._task, self._poolings = task, list(poolings(task, groups))

    def bound(self, split: _Split, work: float) -> float:
        """The finest pools within their share, and then as many tracked courses as the work allows."""
        unsplit = (dict.fromkeys(pools, 1) for pools in self._poolings)
        bands = next((some for some in unsplit if self._affordable(some, 0, work * split.sizes)), {})
        while blurs := {pool: pool.blur / n**2 for pool, n in bands.items() if pool.blur and n < pool.count}:
            worst = max(blurs, key=blurs.__getitem__)
            if not self._affordable(finer := {**bands, worst: bands[worst] + 1}, 0, work * split.rates):
                break
            bands = finer
        low, high = 0, len(self._ranking)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self._affordable(bands, middle, work) else (low, middle - 1)
        induction = self._affordable(bands, low, work)
        return induction.expected_terms(split.refund) * (1 - _ROUNDING) if induction else 0.0

    def _affordable(self, bands: Mapping[Pool, int], count: int, work: float) -> Induction | None:
        if self._budget.expired() or (lattice := self._lattice(count)) is None:
            return None
        rest = (part for pool, n in bands.items() for part in pool.without(self._task, lattice.tracked, n))
        induction = Induction(lattice, sorted(rest, key=lambda pool: pool.count))
        fits = induction.work <= work and induction.bytes <= min(_MOST_BYTES, self._budget.free_memory() / 2)
        return induction if fits else None


def _load(task: Task, groups: Sequence[Group]) -> int:
    return sum(group.choose * min(map(task.size.__getitem__, group.members)) for group in groups)


def load_bound(task: Task, budget: Budget) -> float:
    """No term holds more than its cap, and each passed course is attempted 1 / pass rate times on average."""

    def attempted(key: str) -> float:
        return task.size[key] / task.courses[key].pass_probability

    load = math.fsum(map(attempted, task.to_pass))
    if len(task.to_pass) < len(task.courses):
        load = max(load, least_passed(task, attempted, budget))
    ahead = max(task.room_before(term) - term * task.mean_cap for term in range(task.phases))
    return (load - ahead) / task.mean_cap * (1 - _ROUNDING)


def _ranking(task: Task, links: Links) -> list[str]:
    """The courses most worth tracking first. An alternative is worth nothing without the others."""
    through = terms_through(task, links)
    leading = {other for before, beside in links.values() for other in before}
    rivals: dict[str, list[str]] = {key: [] for key in task.courses}
    for key in links:
        course = task.courses[key]
        for part in conjuncts(all_of([course.prerequisites, course.corequisites])):
            for other in named(part) if isinstance(part, AnyOf) else ():
                rivals[other] += named(part) if other not in task.to_pass else []
    best = max(task.courses[key].pass_probability for key in links)

    def worth(key: str) -> float:
        """In a pool, a course holds up nothing, and one that ends a chain is passed at the best rate."""
        lost = 1 / task.courses[key].pass_probability - (key not in leading) / best
        return through[key] / _SLACK + math.log(lost + 1e-9)

    ranked = sorted(links, key=lambda key: -worth(key))
    return list(dict.fromkeys(other for key in ranked for other in (key, *rivals[key])))
