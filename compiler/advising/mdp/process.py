"""The decision process over the courses that can still matter, as arrays.

A course is *live* while it is unpassed, and is required or has a live dependant. Every unpassed prerequisite
of a live course is live, so the live set fixes every chance that matters; it is empty on graduation.
A batch of states is a boolean matrix with a row for each course and a column for each state.
"""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model import Curriculum

Flags = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
_DENSE_COURSES = 12  # so few are not worth loading scipy for


class Process:
    """Courses are numbered with prerequisites first. With `only`, no other optional course is ever taken."""

    def __init__(self, curriculum: Curriculum, only: Collection[str] | None = None) -> None:
        self.curriculum = curriculum
        self.horizon, self.penalty = int(curriculum.horizon), float(curriculum.penalty)
        allowed = set(curriculum.pruned.by_name if only is None else only)
        wanted = {course.name for course in curriculum.courses if course.required}
        courses = []
        for course in reversed(curriculum.order):
            if course.name in wanted and not course.passed:
                courses.append(course)
                wanted.update(allowed.intersection(course.prerequisites))
        courses.reverse()
        self.size = len(courses)
        self.slots = max(1, min(int(curriculum.per_semester), self.size))
        self.names = [course.name for course in courses]
        number = {name: index for index, name in enumerate(self.names)}
        self.prerequisites = [[number[name] for name in c.prerequisites if name in number] for c in courses]
        self.required = np.array([course.required for course in courses], dtype=bool)
        self.first_fee = np.array([course.next_fee for course in courses], dtype=float)
        self.retake_fee = np.array([course.retake_cost for course in courses], dtype=float)
        credits = [sum(curriculum.by_name[name].passed for name in c.prerequisites) for c in courses]
        self.base = np.array([c.pass_chance(k) for c, k in zip(courses, credits, strict=True)], dtype=float)
        self.step = np.array([(1 - c.prior) / (len(c.prerequisites) + 1) for c in courses], dtype=float)
        self.counts = np.array([len(before) for before in self.prerequisites], dtype=np.int64)
        # All prerequisites in one array, and where each course's begin.
        self.sources = np.array([index for before in self.prerequisites for index in before], dtype=np.int64)
        self.starts = np.concatenate([[0], np.cumsum(self.counts)])
        self.best = self.base + self.step * self.counts  # the chance once no prerequisite is live

    @cached_property
    def needs(self) -> Any:
        """A matrix with a one where the row's course has the column's as a prerequisite."""
        shape = self.size, self.size
        if self.size <= _DENSE_COURSES:
            dense = np.zeros(shape, np.float32)
            dense[np.repeat(np.arange(self.size), self.counts), self.sources] = 1
            return dense
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(self.sources), np.float32), self.sources, self.starts), shape=shape)

    @cached_property
    def helps(self) -> Any:
        return self.needs.T if self.size <= _DENSE_COURSES else self.needs.T.tocsr()

    @cached_property
    def _optional_helps(self) -> Any:
        return self.helps[np.flatnonzero(~self.required)].astype(bool)

    @property
    def idle_cost(self) -> float:
        """Of never taking a course."""
        return self.penalty * self.horizon if self.size else 0.0

    def chances(self, live: Flags, courses: Integers | int, columns: Integers) -> Floats:
        """The chance of each of `courses`, in the state in the matching column."""
        missing = (self.needs @ live)[courses, columns]
        return np.asarray(self.base[courses] + self.step[courses] * (self.counts[courses] - missing))

    def fees(self, tried: Flags) -> Floats:
        return np.where(tried, self.retake_fee[:, None], self.first_fee[:, None])

    def planned_attempts(self, planned: Flags, most: float) -> Floats:
        """How many each course expects once its planned prerequisites are passed, up to `most`."""
        return np.asarray(1 / np.maximum(self.base + self.step * (self.needs @ planned), 1 / most))

    def chains(self, lengths: Floats) -> tuple[Floats, Floats]:
        """For each course, the longest chain that ends with it and the longest that starts with it."""
        heads, tails = lengths.copy(), lengths.copy()
        for course, before in enumerate(self.prerequisites):
            heads[course] += heads[before].max(initial=0)
        for course, before in reversed(list(enumerate(self.prerequisites))):
            tails[before] = np.maximum(tails[before], lengths[before] + tails[course])
        return heads, tails

    def drop_dead(self, live: Flags) -> None:
        """Turns sets of unpassed courses into live sets, in place."""
        optional = ~self.required
        while True:
            before = live[optional]
            after = before & (self._optional_helps @ live)
            if np.array_equal(before, after):
                return
            live[optional] = after
