"""A curriculum's rules with all its courses, for playing and judging any policy."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ...core.policies.courses import FAILED, PASSED, CourseDynamics
from ...core.policies.dynamics import Branches, Flags, Floats, Ints, Rows
from ...errors import LimitError
from ...planners.status import Status
from ..model import Curriculum
from ..rddl_writer import ACTIONS, edition_of, rddl_names


class AdvisingDynamics(CourseDynamics):
    """As in RDDL, an episode goes on after graduation, and a course taken then still costs its fee."""

    objective = "reward"

    def __init__(self, curriculum: Curriculum, ends_at_graduation: bool = False) -> None:
        super().__init__(curriculum.by_name)
        self.curriculum, self._ends, courses = curriculum, ends_at_graduation, curriculum.courses
        self.name, self.horizon = curriculum.name, int(curriculum.horizon)
        self.start = self.state((), ())
        self._required = np.array([course.required for course in courses], dtype=bool)
        self._prior = np.array([course.prior for course in courses])
        self._gain = (1 - self._prior) / [len(course.prerequisites) + 1 for course in courses]
        self._before = [[self.number[name] for name in course.prerequisites] for course in courses]
        self._fees = np.array(  # by course, and what has become of it
            [(c.cost, c.retake_cost, c.next_fee if c.passed else c.retake_cost) for c in courses], dtype=float
        ).reshape(-1, 3)
        self._may_repeat = curriculum.edition == 2014 and not curriculum.from_table

    def state(self, passed: Iterable[str], failed: Iterable[str]) -> Rows:
        """With what the curriculum lists as passed or taken."""
        passed, failed = set(passed), set(failed)
        marks = [
            PASSED if c.passed or c.name in passed else FAILED * (c.taken or c.name in failed)
            for c in self.curriculum.courses
        ]
        return self.packed(np.array([marks], np.int64))

    def exported(self, prune: bool) -> "AdvisingDynamics":
        return AdvisingDynamics(self.curriculum.pruned, ends_at_graduation=True) if prune else self

    def ended(self, states: Rows) -> Flags:
        return self.at_goal(states) if self._ends else super().ended(states)

    def at_goal(self, states: Rows) -> Flags:
        return np.asarray((self.marks(states)[:, self._required] == PASSED).all(axis=1))

    def step(self, states: Rows, actions: Rows, branches: Branches) -> tuple[Floats, Rows]:
        marks, taken = self.marks(states), self.marks(actions) == 1
        costs = (self._fees[np.arange(len(self.names)), marks] * taken).sum(axis=1)
        costs += self.curriculum.penalty * (marks[:, self._required] != PASSED).any(axis=1)
        taken &= marks != PASSED
        courses = np.flatnonzero(taken.any(axis=0))
        counts = np.array([(marks[:, self._before[course]] == PASSED).sum(axis=1) for course in courses])
        chances = self._prior[courses] + self._gain[courses] * counts.reshape(len(courses), len(states)).T
        parents, after = self.graded(marks, taken, courses, chances, FAILED, branches)
        return 0 - costs[parents], after

    def legal(self, states: Rows, actions: Rows) -> Flags:
        fits = np.bitwise_count(actions).sum(axis=1) <= self.curriculum.per_semester
        return np.asarray(fits & (self._may_repeat | ~(states >> 1 & actions).any(axis=1)))

    def why_illegal(self, state: Rows, action: Rows) -> str:
        most = self.curriculum.per_semester
        too_many = np.bitwise_count(action).sum() > most
        return f"a semester holds {most} course(s)" if too_many else "a course is passed already"

    def actions(self, states: Rows, most: int) -> tuple[Ints, Rows]:
        """Those that take no passed course."""
        is_open, slots = self.marks(states) != PASSED, min(int(self.curriculum.per_semester), len(self.names))
        sizes = np.bincount(is_open.sum(axis=1)).tolist()
        if (
            sum(
                n * math.comb(size, k) for size, n in enumerate(sizes) if n for k in range(min(slots, 40) + 1)
            )
            > most
        ):
            raise LimitError(f"there are more than {most:,} legal actions", Status.MEMOUT)
        kinds, kind_of = np.unique(is_open, axis=0, return_inverse=True)
        lists = [
            self.rows_of(
                [
                    chosen
                    for k in range(slots + 1)
                    for chosen in combinations(np.flatnonzero(kind).tolist(), k)
                ]
            )
            for kind in kinds
        ]
        own = [lists[kind] for kind in kind_of.ravel()]
        return np.repeat(np.arange(len(states)), list(map(len, own))), np.concatenate(own)

    def worth_trying(self, state: Rows) -> Iterable[int]:
        [marks], useful = self.marks(state), (self.number[name] for name in self.curriculum.pruned.by_name)
        return (course for course in useful if marks[course] != PASSED)

    def named_states(self, states: Rows) -> list[dict[str, list[str]]]:
        marks = self.marks(states)
        both = zip(self.listed(marks == PASSED), self.listed(marks == FAILED), strict=True)
        return [{"passed": passed, "failed": failed} for passed, failed in both]

    def state_text(self, state: Mapping[str, list[str]]) -> str:
        return (
            "; ".join(f"{key}: {', '.join(names)}" for key, names in state.items() if names)
            or "nothing tried"
        )

    @cached_property
    def _objects(self) -> dict[str, str]:
        return rddl_names(self.curriculum)

    def observed(self, state: Mapping[str, list[str]]) -> dict[str, Any]:
        passed, failed, seen = set(state["passed"]), set(state["failed"]), {}
        for course in self.curriculum.courses:
            name, is_passed = self._objects[course.name], course.name in passed
            seen[f"passed___{name}"] = is_passed
            seen[f"taken___{name}"] = course.taken if course.passed else is_passed or course.name in failed
        return seen

    @cached_property
    def _courses_by_key(self) -> dict[str, str]:
        action = ACTIONS[edition_of(self.curriculum)]
        return {f"{action}___{written}": name for name, written in self._objects.items()}

    def from_agent(self, action: Mapping[str, Any]) -> list[str]:
        return [self._courses_by_key.get(key, key) for key, value in action.items() if value]
