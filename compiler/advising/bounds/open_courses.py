"""The states of an end game: which of its tracked courses are open."""

from dataclasses import dataclass

import numpy as np

from ..mdp.live_sets import MAX_COURSES, Lattice
from ..mdp.process import Flags, Integers, Process

_NEVER_OPEN = 1 << MAX_COURSES  # the bit of the required courses that were passed before the end game


@dataclass(frozen=True)
class OpenCourses:
    """A tracked course is open while it is unpassed, and is required or has an open dependant.

    Any other optional course may be passed or not, and is open while it has an open dependant.
    """

    tracked: Flags  # the required ones among them are those that are left
    lattice: Lattice
    # For each course, as masks of tracked ones:
    bit: Integers  # zero if nothing is known of it
    needed_by: Integers  # it can still matter while one of these is open
    open_with: Integers  # it is open while one of these is

    @classmethod
    def within(cls, limit: float, process: Process, tracked: Flags) -> "OpenCourses | None":
        """None if there are more than `limit` states."""
        if tracked.sum() > MAX_COURSES:
            return None
        bit = _NEVER_OPEN * process.required
        bit[tracked] = 1 << np.arange(tracked.sum())
        needed_by, open_with = [0] * process.size, bit.tolist()
        for course in reversed(range(process.size)):
            open_with[course] = open_with[course] or needed_by[course]
            for other in process.prerequisites[course]:
                needed_by[other] |= open_with[course]
        needs = np.array(needed_by, dtype=np.int64)
        before = [np.flatnonzero(needs[tracked] & own).tolist() for own in bit[tracked]]
        if (lattice := Lattice.within(limit, before, process.required[tracked])) is None:
            return None
        return cls(
            tracked, lattice, bit, np.where(process.required, -1, needs), np.array(open_with, np.int64)
        )

    @property
    def count(self) -> int:
        return len(self.lattice.masks)


def leading_to(process: Process, last: Flags) -> Flags:
    """These required courses, and the optional ones that can help them."""
    live = (last | ~process.required)[:, None]
    process.drop_dead(live)
    return np.asarray(live[:, 0])
