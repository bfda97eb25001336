"""The classical task: choose courses so that all required ones are passed, at the least summed cost."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from .model import Course, Curriculum

# The cost of taking a course until it is passed, given the chance of each attempt (above 0).
Price = Callable[[Course, float], float]

_HOPELESS = 10  # times the cost of a whole known plan


def expected_cost(penalty: float) -> Price:
    """Each attempt costs its fee and `penalty`, and 1/p attempts are expected."""
    return lambda course, chance: (
        course.next_fee + penalty + (1 - chance) * (course.retake_cost + penalty) / chance
    )


@dataclass(frozen=True)
class Step:
    course: Course
    passed_prerequisites: tuple[str, ...]

    @property
    def chance(self) -> float:
        return self.course.pass_chance(len(self.passed_prerequisites))


@dataclass(frozen=True)
class CourseTask:
    """Prices never rise with the chance, so some optimal plan takes its courses in `curriculum.order`."""

    curriculum: Curriculum
    price: Price

    @cached_property
    def open_courses(self) -> tuple[Course, ...]:
        return tuple(course for course in self.curriculum.order if not course.passed)

    def steps(self, names: Iterable[str]) -> Iterator[Step]:
        passed = {course.name for course in self.curriculum.courses if course.passed}
        for name in names:
            course = self.curriculum.by_name[name]
            yield Step(course, tuple(other for other in course.prerequisites if other in passed))
            passed.add(name)

    def cost_of(self, names: Iterable[str]) -> float:
        return math.fsum(self._cost(step.course, step.chance) for step in self.steps(names))

    @cached_property
    def greedy_plan(self) -> tuple[str, ...] | None:
        """A valid plan, found as if no two courses shared a prerequisite. None if there is no plan at all."""
        alone: dict[str, float] = dict.fromkeys(self.curriculum.by_name, 0.0)
        helpers: dict[str, list[str]] = {}
        for course in self.open_courses:
            cheapest = sorted(course.prerequisites, key=alone.__getitem__)
            totals, spent = [self._cost(course, course.prior)], 0.0
            for count, name in enumerate(cheapest, 1):
                spent += alone[name]
                totals.append(spent + self._cost(course, course.pass_chance(count)))
            alone[course.name] = min(totals)
            helpers[course.name] = cheapest[: totals.index(min(totals))]
        chosen = {course.name for course in self.open_courses if course.required}
        if any(alone[name] == math.inf for name in chosen):
            return None
        for course in reversed(self.open_courses):
            chosen.update(helpers[course.name] if course.name in chosen else ())
        return tuple(course.name for course in self.open_courses if course.name in chosen)

    @cached_property
    def costs(self) -> Mapping[str, Mapping[int, float]]:
        """For each open course, its cost by the number of passed prerequisites.

        Attempts that no optimal plan can afford are left out: one of them would crush the integer scale.
        """
        known = math.inf if self.greedy_plan is None else self.cost_of(self.greedy_plan)
        return {
            course.name: {
                count: cost
                for count in range(len(course.prerequisites) + 1)
                if (cost := self._cost(course, course.pass_chance(count))) < math.inf
                and cost <= _HOPELESS * known
            }
            for course in self.open_courses
        }

    def _cost(self, course: Course, chance: float) -> float:
        return self.price(course, chance) if chance > 0 else math.inf
