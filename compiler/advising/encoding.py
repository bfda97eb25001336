"""The classical task as PDDL, and plans in both directions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from ..files.rendering import identifier, identifiers, render
from ..planners.classical.task import PddlTask, bracketed, step_words
from .model import Course
from .task import CourseTask, Step

ENCODINGS = ("ordered", "thesis")
# Up to here a course has an action for each subset of its prerequisites, which guides LM-cut best.
MAX_SUBSET = 4

_FINEST_SCALE = 10**4
# LAMA clamps its estimates here, and weighs them by 5; Fast Downward's own limit is 2^29.
_DEAREST_PATH = 10**8
_TAKE_AFTER = [f"take-after-{count}" for count in range(MAX_SUBSET + 1)]
_FREE_ACTIONS = ("skip", "count-passed", "count-missed")
# fmt: off
_RESERVED = (
    *_TAKE_AFTER, *_FREE_ACTIONS, "take-counted", "course", "offer", "check", "graduation", "passed", "open",
    "current", "next", "optional", "prerequisite", "before", "offer-for", "expected-cost", "tally", "checks",
    "check-for", "next-check", "one-more", "enrolled",
    *(f"assumes-{count}" for count in range(MAX_SUBSET + 1)),
)
# fmt: on


@dataclass(frozen=True)
class Encoding:
    task: CourseTask
    name: str

    @property
    def ordered(self) -> bool:
        return self.name == "ordered"

    @cached_property
    def scale(self) -> float:
        """The largest power of ten at which even the dearest path fits the planners' integers."""
        dearest = sum(max(costs.values(), default=0) for costs in self.task.costs.values())
        room = (_DEAREST_PATH - len(self.task.costs)) / max(min(dearest, 1e300), 1e-9)
        finest = _FINEST_SCALE / min(max(dearest, 1e-9), 1)  # tiny fees keep their digits too
        return float(10.0 ** math.floor(math.log10(min(room, finest))))

    def render(self, courses_in_all: int) -> PddlTask:
        curriculum = self.task.curriculum
        problem = render(
            "advising/problem.pddl.j2",
            name=identifier(f"advising-{curriculum.name.removeprefix('advising-')}"),
            encoding=self,
            curriculum=curriculum,
            courses_in_all=courses_in_all,
            courses=self.task.open_courses,
        )
        return PddlTask(render("advising/domain.pddl.j2", encoding=self, max_subset=MAX_SUBSET), problem)

    @cached_property
    def ids(self) -> dict[str, str]:
        """Never holds "--", so the names of offers and checks cannot collide with these."""
        return identifiers(self.task.curriculum.by_name, _RESERVED)

    @cached_property
    def successor(self) -> dict[str, str]:
        """The identifier after each open course."""
        names = [course.name for course in self.task.open_courses]
        return dict(zip(names, [*(self.ids[name] for name in names[1:]), "graduation"], strict=False))

    def counts(self, course: Course) -> bool:
        return len(course.prerequisites) > MAX_SUBSET

    def offer(self, course: Course, count: int) -> str:
        return f"{self.ids[course.name]}--with-{count}"

    def check(self, course: Course, place: int) -> str:
        return f"{self.ids[course.name]}--check-{place}"

    def integer_costs(self, course: Course) -> dict[int, int]:
        return {count: round(cost * self.scale) for count, cost in self.task.costs[course.name].items()}

    def prerequisite_pairs(self, course: Course) -> Iterator[tuple[str, ...]]:
        """In one order for all courses, so that each subset is one ground action."""
        return combinations(sorted(self.ids[name] for name in course.prerequisites), 2)

    def plan_for(self, names: Sequence[str]) -> tuple[tuple[str, ...], int]:
        """The PDDL plan that takes these courses, which are in the curriculum's order, and its cost."""
        steps = {step.course.name: step for step in self.task.steps(names)}
        actions: list[Sequence[str]] = []
        for course in self.task.open_courses:
            if course.name in steps:
                actions += self._taking(steps[course.name])
            elif self.ordered:
                actions.append(["skip", self.ids[course.name], self.successor[course.name]])
        cost = sum(self.integer_costs(s.course)[len(s.passed_prerequisites)] for s in steps.values())
        return tuple(map(bracketed, actions)), cost

    def _taking(self, step: Step) -> Iterator[list[str]]:
        course, own, count = step.course, self.ids[step.course.name], 0
        onward = [self.successor[course.name]] if self.ordered else []
        if not self.counts(course):
            passed = sorted(self.ids[name] for name in step.passed_prerequisites)
            yield [_TAKE_AFTER[len(passed)], own, *passed, self.offer(course, len(passed)), *onward]
            return
        helping = set(step.passed_prerequisites)
        for place, name in enumerate(course.prerequisites):
            so_far = [self.check(course, place), self.check(course, place + 1), self.offer(course, count)]
            if name in helping:
                count += 1
                yield ["count-passed", own, self.ids[name], *so_far, self.offer(course, count)]
            else:
                yield ["count-missed", own, *so_far]
        last = self.check(course, len(course.prerequisites))
        yield ["take-counted", own, last, self.offer(course, count), *onward]

    def courses_in(self, plan: Sequence[str]) -> tuple[str, ...]:
        """The courses that a valid plan of either encoding takes."""
        by_id = {own: name for name, own in self.ids.items()}
        return tuple(by_id[own] for action, own, *_ in map(step_words, plan) if action not in _FREE_ACTIONS)
