"""A proven lower bound on the expected terms: track the longest chains exactly, and pool the rest."""

import math
from collections.abc import Sequence
from functools import cache

from ...planners.runtime.budget import Budget
from ..planning.programs import least_passed
from ..requisites import AnyOf, all_of, conjuncts, named
from ..task import Group, Task
from .chain_lengths import Links, terms_through
from .induction import Induction
from .lattice import MOST_TRACKED, Lattice
from .pools import Pool, joint_groups, poolings, separate_groups

_FIRST_WORK, _LAST_WORK = 6e7, 1e8
_SHARES = (1 / 2, 1 / 100, 1 / 5000)  # of the work, that the pools would take with nothing tracked
_FAIR, _CLOSE = 0.98, 0.995  # bounds, as shares of a policy's terms
_MOST_NODES = 100_000
_MOST_BYTES = 300 * 2**20
_ROUNDING = 1e-9


def lower_bound(task: Task, links: Links, reached: float, budget: Budget) -> float:
    """Tries several splits of the work between pools and chains, and gives the best one more if need be.

    `links`, and the terms that a policy has `reached`, only guide the effort.
    """
    relaxations = _Relaxations(task, links, budget)
    rates_vary = len({task.courses[key].pass_probability for key in task.to_pass}) > 1
    splits = [(share, by_waste) for share in _SHARES for by_waste in (False, True)[: 1 + rates_vary]]
    bounds = {}
    for split in splits:
        bounds[split] = relaxations.bound(*split, _FIRST_WORK / len(splits))
        if bounds[split] >= reached * _CLOSE:
            break
    best = max(bounds, key=bounds.__getitem__)
    if bounds[best] >= reached * _FAIR:
        return bounds[best]
    return max(bounds[best], relaxations.bound(*best, _LAST_WORK))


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
        self._poolings = cache(lambda by_waste: list(poolings(task, groups, by_waste)))

    def bound(self, share: float, by_waste: bool, work: float) -> float:
        """The finest pools within their share, and then as many tracked courses as the work allows."""
        pools = next((p for p in self._poolings(by_waste) if self._affordable(p, 0, work * share)), [])
        low, high = 0, len(self._ranking)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self._affordable(pools, middle, work) else (low, middle - 1)
        induction = self._affordable(pools, low, work)
        return induction.expected_terms(by_waste) * (1 - _ROUNDING) if induction else 0.0

    def _affordable(self, pools: Sequence[Pool], count: int, work: float) -> Induction | None:
        if self._budget.expired() or (lattice := self._lattice(count)) is None:
            return None
        rest = (pool.without(lattice.tracked) for pool in pools)
        induction = Induction(lattice, sorted((p for p in rest if p.count), key=lambda pool: pool.count))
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
    ranked = sorted(links, key=lambda key: (key not in leading, -through[key]))
    return list(dict.fromkeys(other for key in ranked for other in (key, *rivals[key])))
