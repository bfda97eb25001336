"""Every live set of some courses, numbered so that passing a course leads to a smaller number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .process import Flags, Integers

MAX_COURSES = 62  # a live set is the bits of one integer
_CHUNK = 2**16
_BLOCK_COURSES = 8


@dataclass(frozen=True)
class Lattice:
    """Set 0 is empty and the last is full. A root is live until passed; any other needs a live dependant."""

    masks: Integers
    before: Integers  # each course's prerequisites, as a mask
    roots: Flags

    @classmethod
    def within(cls, limit: float, prerequisites: Sequence[Sequence[int]], roots: Flags) -> "Lattice | None":
        """None if there are more than `limit` sets."""
        if len(roots) > MAX_COURSES or 2 ** int(roots.sum()) > limit:
            return None
        before = np.array([sum(1 << other for other in others) for others in prerequisites], dtype=np.int64)
        masks = np.zeros(1, dtype=np.int64)
        for course in reversed(range(len(roots))):
            admits = _admits(masks, before, roots, course)
            if (len(masks) + int(admits.sum())) * 2 ** int(roots[:course].sum()) > limit:
                return None
            masks = np.concatenate([masks, masks[admits] | 1 << course])
        return cls(masks, before, roots)

    def holds(self, course: int) -> Flags:
        return np.asarray(self.masks & 1 << course != 0)

    def waves(self, size: int, width: int) -> Iterator[list[range]]:
        """All sets but the empty one, in waves of up to `width` ranges of up to `size` sets.

        A set's children lie in an earlier wave, or earlier in its own range.
        """
        # Sets that agree on the first courses are neighbours. Of two such blocks with equally many of those
        # courses, neither holds a subset of the other's sets.
        heads = self.masks & 2 ** (_BLOCK_COURSES if width > 1 else 0) - 1
        edges = [1, *(np.flatnonzero(np.diff(heads[1:])) + 2).tolist(), len(heads)]
        blocks = [range(*ends) for ends in pairwise(edges) if ends[0] < ends[1]]
        for level in range(_BLOCK_COURSES + 1):
            left = [block for block in blocks if int(heads[block.start]).bit_count() == level]
            while left := sorted(filter(None, left), key=len, reverse=True):
                yield [block[:size] for block in left[:width]]
                left[:width] = [block[size:] for block in left[:width]]

    def children(self) -> Integers:
        """For each set and course, the set that is left when the course is passed."""
        children = np.empty((len(self.masks), len(self.roots)), dtype=np.int32)
        children[0], known = 0, 1
        for course in reversed(range(len(self.roots))):
            # The sets so far lack this course and all before it. Those that admit it come again, with it.
            sources = np.flatnonzero(_admits(self.masks[:known], self.before, self.roots, course))
            with_course = np.arange(known, dtype=np.int32)
            with_course[sources] = np.arange(known, known + len(sources))
            for start in range(0, len(sources), _CHUNK):
                rows = sources[start : start + _CHUNK]
                children[known : known + len(rows)] = with_course[children[rows]]
                children[known : known + len(rows), course] = rows
                known += len(rows)
        return children


def _admits(masks: Integers, before: Integers, roots: Flags, course: int) -> Flags:
    dependants = sum(1 << int(other) for other in np.flatnonzero(before >> course & 1))
    return np.asarray((masks & dependants != 0) | roots[course])
