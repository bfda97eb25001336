"""Courses that are not tracked one by one, pooled so that only the number left in each pool matters."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ...planners.runtime.budget import Budget
from ..planning.programs import least_passed
from ..requisites import AnyOf, conjuncts, named
from ..task import Group, Task
from .lattice import Bits, Lattice

_MOST_SIZES = 3
_MOST_POOLS = 24  # beyond this, rates are rounded before pools are compared in pairs


@dataclass(frozen=True)
class Pool:
    """Each course in it is as small as the smallest, and is offered whenever any is."""

    size: int
    phases: frozenset[int]
    low: float  # pass rates
    high: float
    courses: tuple[str, ...] = ()  # all to be passed
    groups: tuple[Group, ...] = ()  # or places to fill, for which more may be attempted than are needed

    @property
    def count(self) -> int:
        return len(self.courses) + sum(group.choose for group in self.groups)

    def joined(self, other: "Pool") -> "Pool":
        return Pool(
            min(self.size, other.size),
            self.phases | other.phases,
            min(self.low, other.low),
            max(self.high, other.high),
            self.courses + other.courses,
            self.groups + other.groups,
        )

    def without(self, tracked: Collection[str]) -> "Pool":
        groups = (_without(group, tracked) for group in self.groups)
        courses = (key for key in self.courses if key not in tracked)
        return replace(self, courses=(*courses,), groups=tuple(group for group in groups if group.choose > 0))

    def locked(self, lattice: Lattice) -> Bits:
        """By state: how many of its courses still wait for a tracked one."""
        short = (np.maximum(group.choose - lattice.count_had(group.members), 0) for group in self.groups)
        return sum(short, len(self.courses) - lattice.count_had(self.courses))

    def most_at_once(self, cap: int) -> int:
        on_offer = len(self.courses) + sum(len(group.members) for group in self.groups)
        return min(on_offer, cap // self.size) if self.size else on_offer


def poolings(task: Task, groups: Sequence[Group], by_waste: bool = False) -> Iterator[list[Pool]]:
    """From the finest to the coarsest, which is no pool at all. Each step gives up as little as it can.

    The groups have no course in common, and none that every graduate passes.
    """
    pools = _finest(task, groups)

    def worth(pool: Pool) -> float:
        """Roughly, the terms that a pool adds to a bound."""
        rare = (task.phases / len(pool.phases) - 1) * 0.03
        blurred = (0.01 if by_waste and pool.courses else 0.08) * (pool.high - pool.low)
        return pool.count * (pool.size / task.cap + 0.01 + rare - blurred)

    while pools:
        yield pools
        steps = [(worth(pool), [pool], list[Pool]()) for pool in pools]
        for one, other in combinations(pools, 2):
            if bool(one.groups) == bool(other.groups):
                both = one.joined(other)
                loss = worth(one) + worth(other) - worth(both)
                steps.append((loss, [one, other], [both]))
        _, old, new = min(steps, key=lambda step: step[0] / min(math.log1p(pool.count) for pool in step[1]))
        pools = [pool for pool in pools if pool not in old] + new
    yield []


def separate_groups(task: Task) -> list[Group]:
    """A course that two groups share counts for the first, and is free in the other."""
    groups, counted = [], set(task.to_pass)
    for group in (*task.groups, *_alternatives(task)):
        if (rest := _without(group, counted)).choose > 0:
            groups.append(rest)
            counted.update(rest.members)
    return groups


def joint_groups(task: Task, budget: Budget) -> Iterator[Group]:
    """The courses that can be avoided as one group, from a size upwards. It heeds that each counts once."""
    optional = [key for key in task.courses if key not in task.to_pass and task.size[key]]
    for size, _ in Counter(map(task.size.__getitem__, optional)).most_common(_MOST_SIZES):
        members = dict.fromkeys(key for key in optional if task.size[key] >= size)
        if choose := math.ceil(least_passed(task, members.__contains__, budget) - 1e-4):
            yield Group("", choose, (*members,))


def _finest(task: Task, groups: Sequence[Group]) -> list[Pool]:
    singles = [_pool(task, [key], courses=(key,)) for key in task.courses if key in task.to_pass]
    singles += (_pool(task, group.members, groups=(group,)) for group in groups)
    for rate_steps, size_steps in ((1e9, 1e9), (10, 1e9), (4, 36), (0, 18), (0, 4)):
        alike: dict[object, Pool] = {}
        for pool in singles:
            size = pool.size * size_steps // task.cap
            kind = size, pool.phases, round(pool.high * rate_steps), bool(pool.groups)
            alike[kind] = alike[kind].joined(pool) if kind in alike else pool
        if len(alike) <= _MOST_POOLS:
            break
    return list(alike.values())


def _alternatives(task: Task) -> Iterator[Group]:
    """An "or" before a course that nobody avoids is a group too: one of its courses gets passed."""
    for key in filter(task.to_attempt.__contains__, task.courses):
        for part in conjuncts(task.courses[key].prerequisites):
            if isinstance(part, AnyOf):
                yield Group(key, 1, tuple(named(part)))


def _pool(
    task: Task, keys: Sequence[str], courses: tuple[str, ...] = (), groups: tuple[Group, ...] = ()
) -> Pool:
    rates = [task.courses[key].pass_probability for key in keys]
    phases = frozenset(phase for phase in range(task.phases) if any(task.offers(key, phase) for key in keys))
    return Pool(min(task.size[key] for key in keys), phases, min(rates), max(rates), courses, groups)


def _without(group: Group, keys: Collection[str]) -> Group:
    members = tuple(key for key in group.members if key not in keys)
    return Group(group.name, group.choose - len(group.members) + len(members), members)
