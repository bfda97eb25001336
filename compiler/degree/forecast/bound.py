"""A proven lower bound on the expected terms: track the longest chains exactly, and pool the rest."""

from collections.abc import Iterator, Sequence
from functools import cache

from ...planners.budget import Budget
from ..requisites import AnyOf, all_of, conjuncts, named
from ..task import Task
from .chain_lengths import Links, terms_through
from .induction import Induction
from .lattice import MOST_TRACKED, Lattice
from .pools import Pool, poolings

WORK = 1.5e8
_MOST_NODES = 150_000
_MOST_BYTES = 300 * 2**20
_ROUNDING = 1e-9


def lower_bounds(task: Task, links: Links, budget: Budget, work: float = WORK) -> Iterator[float]:
    """Several, from different splits of the work between pools and chains. `links` only guides the split."""
    ranking = _ranking(task, links)[:MOST_TRACKED]

    @cache
    def lattice(count: int) -> Lattice | None:
        return Lattice.of(task, ranking[:count], _MOST_NODES)

    def affordable(pools: Sequence[Pool], count: int, limit: float) -> Induction | None:
        if budget.expired() or (tracked := lattice(count)) is None:
            return None
        rest = (pool.without(tracked.tracked) for pool in pools)
        induction = Induction(tracked, sorted((p for p in rest if p.count), key=lambda pool: pool.count))
        fits = induction.work <= limit and induction.bytes <= min(_MOST_BYTES, budget.free_memory() / 2)
        return induction if fits else None

    choices, seen = list(poolings(task)), []
    for share in (1 / 4, 1 / 100, 1 / 5000):  # of the work, that the pools would take with nothing tracked
        pools = next((pools for pools in choices if affordable(pools, 0, work * share)), None)
        if pools is None or pools in seen:
            continue
        seen.append(pools)
        low, high = 0, len(ranking)
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if affordable(pools, middle, work) else (low, middle - 1)
        if induction := affordable(pools, low, work):
            yield induction.expected_terms() * (1 - _ROUNDING)
            if (
                any(pool.courses and pool.low < pool.high for pool in induction.pools)
                and not budget.expired()
            ):
                yield induction.expected_terms(by_waste=True) * (1 - _ROUNDING)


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
