"""Bit-packed cubes, and the formulas made of them.

A cube is an integer with a field for each group, and in it a bit for each value allowed. A spare bit follows
each field: adding a full field carries into it unless the field is empty, so one sum tests every group.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from .groups import Step
from .task import Masks, Point, Task, set_bits


class Formula(NamedTuple):
    """The positions in `cube` and in no exception: the paper's positive and negative constraints."""

    cube: int
    exceptions: tuple[int, ...] = ()

    def holds(self, position: int) -> bool:
        return self.cube & position == position and all(e & position != position for e in self.exceptions)


class CubeIndex:
    """Cubes turned on their side: for each bit, an integer with a bit for each cube that has it."""

    def __init__(self) -> None:
        self._having: dict[int, int] = defaultdict(int)
        self._count = 0

    def add(self, cube: int) -> None:
        flag = 1 << self._count
        for bit in set_bits(cube):
            self._having[bit] |= flag
        self._count += 1

    def subsumes(self, cube: int) -> bool:
        """Whether one of the cubes contains this one."""
        containing = -1
        return all(containing := containing & self._having[bit] for bit in set_bits(cube))


class CubeSpace:
    def __init__(self, task: Task) -> None:
        sizes = [len(group.values) for group in task.groups]
        self.starts = [0, *accumulate(size + 1 for size in sizes)]
        self._fields = [((1 << size) - 1) << start for size, start in zip(sizes, self.starts, strict=False)]
        self.everything = sum(self._fields)
        self._spares = sum(1 << (start - 1) for start in self.starts[1:])
        self._field_before = {
            1 << (end - 1): field for end, field in zip(self.starts[1:], self._fields, strict=True)
        }
        self._preimages: dict[tuple[int, int], int] = {}

    def cube(self, masks: Masks) -> int:
        cube = self.everything
        for group, mask in masks.items():
            cube = cube & ~self._fields[group] | mask << self.starts[group]
        return cube

    def masks(self, cube: int) -> Masks:
        return {
            group: (cube & field) >> self.starts[group]
            for group, field in enumerate(self._fields)
            if cube & field != field
        }

    def position(self, point: Point) -> int:
        return sum(1 << (start + value) for start, value in zip(self.starts, point, strict=False))

    def _possible(self, cube: int) -> bool:
        return (cube + self.everything) & self._spares == self._spares

    def formula(self, cube: int, exceptions: Iterable[int]) -> Formula | None:
        """Simplified, or None if plainly inconsistent.

        An exception keeps only what it adds to the cube. If that concerns one group, it narrows the cube.
        """
        everything, spares = self.everything, self._spares
        while self._possible(cube):
            before, kept = cube, dict[int, None]()
            for exception in exceptions:
                if ((exception & cube) + everything) & spares != spares:
                    continue
                beyond = cube & ~exception
                groups = (beyond + everything) & spares
                if not groups:
                    return None
                if groups in self._field_before:
                    cube &= ~(exception & self._field_before[groups])
                else:
                    kept[everything ^ beyond] = None
            if cube == before:
                return Formula(cube, tuple(kept))
            exceptions = kept
        return None

    def conjunction(self, formulas: Iterable[Formula]) -> Formula | None:
        """Also drops each exception that another one subsumes."""
        cube, exceptions = self.everything, list[int]()
        for formula in formulas:
            cube &= formula.cube
            exceptions += formula.exceptions
        if (joined := self.formula(cube, exceptions)) is None:
            return None
        kept: list[int] = []
        for exception in sorted(joined.exceptions, key=int.bit_count, reverse=True):
            if exception not in map(exception.__and__, kept):
                kept.append(exception)
        return Formula(joined.cube, tuple(kept))

    def regress(self, formula: Formula, steps: dict[int, Step]) -> Formula | None:
        """Where an effect applies and leads into the formula."""
        cube = self._regress_cube(formula.cube, steps)
        return self.formula(cube, (self._regress_cube(exception, steps) for exception in formula.exceptions))

    def _regress_cube(self, cube: int, steps: dict[int, Step]) -> int:
        for group, step in steps.items():
            after = cube & self._fields[group]
            key = (id(step), after)  # the task keeps its steps alive
            if (before := self._preimages.get(key)) is None:
                start = self.starts[group]
                before = sum(1 << (start + a) for a, b in step.items() if after >> (start + b) & 1)
                self._preimages[key] = before
            cube ^= after ^ before
        return cube
