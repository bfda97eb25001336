"""Sets of positions as binary decision diagrams, and moves as relations between them."""

import math
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import accumulate
from operator import and_, or_

from oxidd.bcdd import BCDDFunction as Diagram
from oxidd.bcdd import BCDDManager
from oxidd.util import BooleanOperator

from ..runtime.budget import Budget, usable_threads
from ..runtime.machine import ADDRESS_SPACE_A_THREAD, free_address_space
from .task import Effect, Masks, Point, Task, set_bits
from .watch import Watch

__all__ = ["Diagram", "DiagramSpace", "TooMuchWork"]

_BYTES_PER_NODE = 44  # 16 for the node; the rest for hash tables as they grow, and for counting
_BYTES_PER_CACHE_ENTRY = 20
_LEAST_BYTES = 2**25
_COPIES = 8  # of the positions of a state, in its layers, its classes and work in progress
_PARALLEL_FROM = 2**23  # assignments; below that, waking a second thread costs more than it saves
_COLLECT_FROM = 2**22  # nodes
_STACK_BYTES = 2**25  # of each of oxidd's threads; it would reserve 1 GB, but recurses only once for each bit
_WORK_A_STEP = 64  # nodes; what an operation costs however small its diagrams are


class TooMuchWork(Exception):
    """A space's allowance is spent."""


def _new_manager(task: Task, bits: int, budget: Budget) -> tuple[BCDDManager, int]:
    """A manager, and the nodes that it can hold. It reserves the room for all of them at once, and aborts the
    process if it cannot, so it asks for no more than the game can need and the process may have."""
    assignments = task.assignments
    threads = usable_threads() if assignments >= _PARALLEL_FROM else 1
    os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
    for_threads = (threads + 1) * ADDRESS_SPACE_A_THREAD  # one more collects garbage
    if (room := free_address_space() - for_threads) < _LEAST_BYTES:
        raise MemoryError
    memory = int(min(budget.free_memory(), room * 3 / 4))
    cache = max(2**12, min(assignments >> 7, 2**23, memory // (16 * _BYTES_PER_CACHE_ENTRY)))
    affordable = max(2**10, memory - 2 * cache * _BYTES_PER_CACHE_ENTRY) // _BYTES_PER_NODE
    # A state's sets are disjoint, an effect is a function, and each member adds at most one path of nodes.
    sets = sum(_COPIES + len(state.effects) for state in task.states.values())
    needed = 2 * _COLLECT_FROM + 2 * bits * assignments * sets
    capacity = min(2**31 - 2**10, affordable, needed)
    return BCDDManager(capacity, cache, threads), capacity


class DiagramSpace:
    """A group's value is a binary number. Every bit has a twin beside it, for the other side of a move."""

    def __init__(self, task: Task, watch: Watch) -> None:
        self._watch = watch
        self.allowance = math.inf  # of work, counted in nodes
        self._sizes = [len(group.values) for group in task.groups]
        self._starts = [0, *accumulate((size - 1).bit_length() for size in self._sizes)]
        self._bits = self._starts[-1]
        self.manager, self._capacity = _new_manager(task, self._bits, watch.budget)
        manager = self.manager
        manager.add_vars(2 * self._bits)
        self._collect_at = min(_COLLECT_FROM, self._capacity // 2)
        self.nothing, self.everything = manager.false(), manager.true()
        self._own = self._all(manager.var(2 * bit) for bit in range(self._bits))
        self._twins = self._all(manager.var(2 * bit + 1) for bit in range(self._bits))
        self._swap = Diagram.make_substitution((var, manager.var(var ^ 1)) for var in range(2 * self._bits))
        self._values = [
            [self._all(self._literal(*pair) for pair in self._code(group, value)) for value in range(size)]
            for group, size in enumerate(self._sizes)
        ]
        self._kept = [
            self._all(manager.var(2 * bit).equiv(manager.var(2 * bit + 1)) for bit in self._bits_of(group))
            for group in range(len(self._sizes))
        ]

    def union(self, diagrams: Iterable[Diagram]) -> Diagram:
        return reduce(or_, diagrams, self.nothing)

    def cube(self, masks: Masks) -> Diagram:
        return self._all(self.union(self._values[g][v] for v in set_bits(mask)) for g, mask in masks.items())

    def relations(self, effects: Iterable[Effect]) -> dict[str, Diagram]:
        """For each target, the pairs of a position and, in the twins, its successor."""
        relations: dict[str, Diagram] = defaultdict(lambda: self.nothing)
        for effect in effects:
            parts = list(self._kept)
            for group, step in effect.steps.items():
                values = self._values[group]
                parts[group] = self.union(values[a] & self.swapped(values[b]) for a, b in step.items())
            relations[effect.target] |= self._all(parts)
            self.checkpoint()
        return dict(relations)

    def swapped(self, diagram: Diagram) -> Diagram:
        """With every bit and its twin exchanged."""
        return diagram.substitute(self._swap)

    def through(self, diagram: Diagram, relation: Diagram, in_twins: bool) -> Diagram:
        """What the relation pairs with a set: in the twins if the set is not, and the other way round."""
        self.checkpoint()
        paired = diagram.apply_exists(BooleanOperator.AND, relation, self._twins if in_twins else self._own)
        self.spend(paired)
        return paired

    def spend(self, diagram: Diagram, times: int = 1) -> None:
        """A set has just one diagram, so this count is the same with any number of threads."""
        if self.allowance < math.inf:
            self.allowance -= times * (diagram.node_count() + _WORK_A_STEP)
            if self.allowance < 0:
                raise TooMuchWork

    def count(self, diagram: Diagram) -> int:
        return diagram.sat_count(2 * self._bits) >> self._bits

    def assignment(self, point: Point) -> list[tuple[int, bool]]:
        """For `eval`, on a set in the bits or in the twins."""
        codes = (pair for group, value in enumerate(point) for pair in self._code(group, value))
        return [(2 * bit + twin, is_set) for bit, is_set in codes for twin in (0, 1)]

    def without_twins(self, diagram: Diagram) -> Diagram:
        """A set in the bits themselves, wherever it was."""
        top = diagram.node_var()
        return self.swapped(diagram) if top is not None and top % 2 else diagram

    def cubes(self, diagram: Diagram, group: int = 0) -> Iterator[Masks]:
        """Disjoint cubes that make up a set."""
        if not diagram.satisfiable():
            return
        if group == len(self._sizes):
            yield {}
            return
        masks: dict[Diagram, int] = defaultdict(int)
        for value in range(self._sizes[group]):
            rest = diagram
            for bit, is_set in self._code(group, value):
                if rest.node_var() == 2 * bit and (children := rest.cofactors()):
                    rest = children[not is_set]
            masks[rest] |= 1 << value
        for rest, mask in masks.items():
            for cube in self.cubes(rest, group + 1):
                yield {group: mask, **cube} if len(masks) > 1 else cube

    def checkpoint(self) -> None:
        """Ends abandoned work, and collects garbage, which oxidd puts off until memory is nearly full."""
        self._watch.check()
        if self.manager.approx_num_inner_nodes() > self._collect_at:
            self.manager.gc()
            live = self.manager.num_inner_nodes()
            self._collect_at = min(max(2 * live, _COLLECT_FROM), (live + self._capacity) // 2)

    def _bits_of(self, group: int) -> range:
        return range(self._starts[group], self._starts[group + 1])

    def _code(self, group: int, value: int) -> list[tuple[int, bool]]:
        """The unused codes are the lowest: the 2^n - 1 values of a stack then fall on bit boundaries."""
        bits = self._bits_of(group)
        code = value + (1 << len(bits)) - self._sizes[group]
        return [(bit, bool(code >> (bits.stop - 1 - bit) & 1)) for bit in bits]

    def _literal(self, bit: int, is_set: bool) -> Diagram:
        return self.manager.var(2 * bit) if is_set else self.manager.not_var(2 * bit)

    def _all(self, diagrams: Iterable[Diagram]) -> Diagram:
        """From the bottom up, so that each part is copied once."""
        return reduce(and_, reversed(list(diagrams)), self.everything)
