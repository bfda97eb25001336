"""Courses that are not tracked one by one, pooled so that only the number left in each pool matters."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...planners.runtime.budget import Budget
from ..planning.programs import least_passed
from ..requisites import AnyOf, conjuncts, named
from ..task import Group, Task
from .lattice import Bits, Lattice

_MOST_SIZES = 3
_MOST_POOLS = 24  # beyond this, sizes are rounded before pools are compared in pairs


@dataclass(frozen=True)
class Pool:
    """Each course in it is as small as the smallest, and is offered whenever any is."""

    size: int
    phases: frozenset[int]
    rates: tuple[float, ...]  # of all that can be attempted for it, the highest first
    courses: tuple[str, ...] = ()  # all to be passed
    groups: tuple[Group, ...] = ()  # or places to fill, for which more may be attempted than are needed

    @classmethod
    def of(cls, task: Task, courses: Sequence[str] = (), groups: Sequence[Group] = ()) -> "Pool":
        keys = [*courses, *(key for group in groups for key in group.members)]
        phases = frozenset(term for term in range(task.phases) if any(task.offers(key, term) for key in keys))
        rates = sorted((task.courses[key].pass_probability for key in keys), reverse=True)
        return cls(min(task.size[key] for key in keys), phases, (*rates,), (*courses,), (*groups,))

    @property
    def count(self) -> int:
        return len(self.courses) + sum(group.choose for group in self.groups)

    def joined(self, other: "Pool") -> "Pool":
        return Pool(
            min(self.size, other.size),
            self.phases | other.phases,
            tuple(sorted(self.rates + other.rates, reverse=True)),
            self.courses + other.courses,
            self.groups + other.groups,
        )

    def without(self, task: Task, tracked: Collection[str], bands: int = 1) -> list["Pool"]:
        """What is left of it, split by pass rate into at most so many pools."""
        if groups := [rest for group in self.groups if (rest := _without(group, tracked)).choose > 0]:
            return [Pool.of(task, groups=groups)]
        keys = sorted(
            (k for k in self.courses if k not in tracked), key=lambda k: task.courses[k].pass_probability
        )
        parts = (keys[band * len(keys) // bands : (band + 1) * len(keys) // bands] for band in range(bands))
        return [Pool.of(task, part) for part in parts if part]

    @property
    def blur(self) -> float:
        """How much it hides of the differences between its courses' rates."""
        return len(self.courses) * (self.rates[0] - self.rates[-1])

    def locked(self, lattice: Lattice) -> Bits:
        """By state: how many of its courses still wait for a tracked one."""
        short = (np.maximum(group.choose - lattice.count_had(group.members), 0) for group in self.groups)
        return sum(short, len(self.courses) - lattice.count_had(self.courses))

    def most_at_once(self, cap: int) -> int:
        return min(len(self.rates), cap // self.size) if self.size else len(self.rates)


def poolings(task: Task, groups: Sequence[Group]) -> Iterator[list[Pool]]:
    """From the finest to the coarsest, which is no pool at all. Each step gives up as little as it can.

    The groups have no course in common, and none that every graduate passes.
    """
    pools = _finest(task, groups)

    def worth(pool: Pool) -> float:
        """Roughly, the terms that a pool adds to a bound."""
        rare = (task.phases / len(pool.phases) - 1) * 0.03
        return pool.count * (pool.size / task.cap + 0.01 + rare)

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
    singles = [Pool.of(task, [key]) for key in task.courses if key in task.to_pass]
    singles += (Pool.of(task, groups=[group]) for group in groups)
    for size_steps in (1e9, 36, 18, 4):
        alike: dict[object, Pool] = {}
        for pool in singles:
            kind = pool.size * size_steps // task.cap, pool.phases, bool(pool.groups)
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


def _without(group: Group, keys: Collection[str]) -> Group:
    members = tuple(key for key in group.members if key not in keys)
    return Group(group.name, group.choose - len(group.members) + len(members), members)
