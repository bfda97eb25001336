"""The sets of some courses that a student can have passed, and what can be attempted from each.

These courses are *tracked*. Any other course counts as passed as soon as the tracked ones allow it, so no
real student is ever ahead. With every course tracked, the lattice is the degree itself; only then does it
heed class standing, exclusions, and that a course counts once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import and_, or_
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..requisites import Requisite, fold
from ..task import Task
from .graduation import graduates

MOST_TRACKED = 38  # a node is a state's number and a set of courses, in 63 bits
Bits = NDArray[np.int64]
Truths = Any  # an array with a truth for each state, or one truth for all


@dataclass(frozen=True)
class Lattice:
    """A state is a passed set. A node is a state with a set of courses that are being attempted.

    Both are in ascending order, and a state's first node attempts nothing.
    """

    task: Task
    tracked: tuple[str, ...]
    states: Bits
    state_of: Bits
    attempts: Bits
    sizes: Bits

    @classmethod
    def of(cls, task: Task, tracked: Sequence[str], most_nodes: int) -> "Lattice | None":
        """None if it has more nodes."""
        if len(tracked) > MOST_TRACKED or not (found := _states(task, tracked, most_nodes // 3 + 1)):
            return None
        states, open_now = found
        state_of = np.arange(len(states))
        attempts, sizes, rivals = np.zeros_like(states), np.zeros_like(states), _rivals(task, tracked)
        for bit, key in enumerate(tracked):
            fits = (open_now[state_of] >> bit & 1 == 1) & (sizes + task.size[key] <= task.cap)
            fits &= attempts & rivals[key] == 0 if rivals[key] else True
            if len(sizes) + np.count_nonzero(fits) > most_nodes:
                return None
            state_of = np.concatenate([state_of, state_of[fits]])
            attempts = np.concatenate([attempts, attempts[fits] | 1 << bit])
            sizes = np.concatenate([sizes, sizes[fits] + task.size[key]])
        order = np.argsort(state_of, kind="stable")
        return cls(task, tuple(tracked), states, state_of[order], attempts[order], sizes[order])

    @cached_property
    def first(self) -> Bits:
        """Each state's first node, and then the number of nodes."""
        return np.searchsorted(self.state_of, np.arange(len(self.states) + 1))

    @cached_property
    def outcomes(self) -> tuple[Bits, Bits, Bits]:
        """For each node: its last course, and the nodes that remain when that is passed and failed."""
        course = np.maximum(np.frexp(self.attempts)[1].astype(np.int64) - 1, 0)
        bit, width = self.attempts & 1 << course, len(self.tracked)
        codes = self.state_of << width | self.attempts
        onward = np.searchsorted(self.states, self.states[self.state_of] | bit)
        passed = np.searchsorted(codes, onward << width | self.attempts ^ bit)
        return course, passed, np.searchsorted(codes, codes ^ bit)

    @cached_property
    def legal(self) -> NDArray[np.bool_]:
        """By phase and node: whether its courses fit and are offered, and have their corequisites."""
        task, bits = self.task, _bits(self.tracked)
        by_now = self.states[self.state_of] | self.attempts
        legal = self.sizes <= np.array(task.caps)[:, None]
        for key, bit in bits.items():
            beside = _holds(task.courses[key].corequisites, lambda o: o not in bits or by_now & bits[o] != 0)
            for phase in range(task.phases):
                if beside is not True or not task.offers(key, phase):
                    legal[phase] &= (self.attempts & bit == 0) | (beside & task.offers(key, phase))
        return legal

    @cached_property
    def may_have(self) -> dict[str, Truths]:
        """By course and state: whether it is passed or, if it is not tracked, could be."""
        return _reach(self.task, self.task.stages, self.tracked, self.states)[1]

    @cached_property
    def graduated(self) -> NDArray[np.bool_]:
        done = np.ones(len(self.states), np.bool_) if self.counted is None else self.counted.copy()
        for key in self.task.required:
            done &= self.may_have[key]
        counting = self.task.counting
        for tally, met in zip(
            counting.tallies, counting.may_be_met(lambda key: self.may_have.get(key, True)), strict=True
        ):
            done &= met if tally.is_certain else True
        return done

    @cached_property
    def counted(self) -> NDArray[np.bool_] | None:
        """By state: whether its courses can be counted so as to meet the requirements. None if not known."""
        if len(self.tracked) < len(self.task.courses) or self.task.counting.is_plain:
            return None
        return graduates(self.task.counting, self.may_have, len(self.states))

    def count_had(self, keys: Sequence[str]) -> Bits:
        truths = [self.may_have[key] for key in keys]
        counts = np.full_like(self.states, sum(had is True for had in truths))
        for had in truths:
            if had is not True:
                counts += had
        return counts

    def keys_in(self, bits: int) -> list[str]:
        return [key for key, bit in _bits(self.tracked).items() if bits & bit]


def _states(task: Task, tracked: Sequence[str], most: int) -> tuple[Bits, Bits] | None:
    """The passed sets, and the courses whose prerequisites each meets."""
    bits, layer = _bits(tracked), np.zeros(1, np.int64)
    layers, opens, rivals = [], [], _rivals(task, tracked)
    relevant = {*tracked}.union(*(nx.ancestors(task.graph, key) for key in tracked))
    stages = [stage for stage in task.stages if stage[0] in relevant]
    while len(layer):
        ready, _ = _reach(task, stages, tracked, layer)
        open_now = sum((ready[key] * bit for key, bit in bits.items()), np.zeros_like(layer)) & ~layer
        for key in (key for key in tracked if rivals[key]):
            open_now &= ~(bits[key] * (layer & rivals[key] != 0))
        layers.append(layer)
        opens.append(open_now)
        if sum(map(len, layers)) > most:
            return None
        larger = [layer[open_now & bit != 0] | bit for bit in bits.values()]
        codes = np.sort(np.concatenate([layer[:0], *larger]))
        layer = codes[np.diff(codes, prepend=-1) > 0]
    states = np.concatenate(layers)
    order = np.argsort(states)
    return states[order], np.concatenate(opens)[order]


def _reach(
    task: Task, stages: list[list[str]], tracked: Sequence[str], states: Bits
) -> tuple[dict[str, Truths], dict[str, Truths]]:
    """Whether each course can be attempted, and whether it can be passed. In a circle, doubt says yes."""
    ready: dict[str, Truths] = {}
    passed: dict[str, Truths] = {key: states & bit != 0 for key, bit in _bits(tracked).items()}
    is_whole = len(tracked) == len(task.courses)
    had = sum(passed[key] * task.size[key] for key in tracked) if is_whole and task.late else None
    for stage in stages:
        for key in stage * min(len(stage), 2):
            course = task.courses[key]
            before = _holds(course.prerequisites, lambda other: passed.get(other, True))
            if had is not None and task.standing[key]:
                before = before & (had >= task.standing[key])
            ready[key] = before & _holds(course.corequisites, lambda other: ready.get(other, True))
            if key not in tracked:
                passed[key] = ready[key]
    return ready, passed


def _rivals(task: Task, tracked: Sequence[str]) -> dict[str, int]:
    """The courses that each excludes, as bits."""
    bits = _bits(tracked) if len(tracked) == len(task.courses) else {}
    return {key: sum(bits.get(other, 0) for other in task.courses[key].excludes) for key in tracked}


def _holds(requisite: Requisite, has: Callable[[str], Truths]) -> Truths:
    return fold(requisite, has, lambda all_: reduce(and_, all_, True), lambda any_: reduce(or_, any_, False))


def _bits(tracked: Sequence[str]) -> dict[str, int]:
    return {key: 1 << place for place, key in enumerate(tracked)}
