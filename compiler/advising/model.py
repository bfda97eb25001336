"""Academic Advising: the problem, as the RDDL domains of 2014 and 2018 define it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import whole_number
from .graph import Prerequisites, depth_first_order, with_ancestors

MAX_COURSES = 50_000
MAX_HORIZON = 100_000
MAX_AMOUNT = 1e12
DEFAULT_PRIOR = 0.2
DEFAULT_PRIOR_WITHOUT_PREREQUISITES = 0.8


@dataclass(frozen=True)
class Course:
    """Fees are positive numbers. Prerequisites are never enforced: they only raise the chance to pass."""

    name: str
    prerequisites: tuple[str, ...] = ()
    required: bool = False
    pass_probability: float | None = None  # with no prerequisite passed; None takes the RDDL default
    cost: float = 1.0
    retake_cost: float = 2.0
    passed: bool = False
    taken: bool = False  # tried before, so the next attempt costs `retake_cost`

    def __post_init__(self) -> None:
        object.__setattr__(self, "prerequisites", tuple(dict.fromkeys(self.prerequisites)))
        if not 0 <= self.prior <= 1:
            raise InputError(f"expected a probability in [0, 1] for {shown(self.name)}, found {self.prior}")
        for fee in (self.cost, self.retake_cost):
            _check_amount(fee, f"a fee for {shown(self.name)}")

    @property
    def prior(self) -> float:
        if self.pass_probability is not None:
            return self.pass_probability
        return DEFAULT_PRIOR if self.prerequisites else DEFAULT_PRIOR_WITHOUT_PREREQUISITES

    @property
    def next_fee(self) -> float:
        return self.retake_cost if self.taken else self.cost

    def pass_chance(self, passed_prerequisites: int) -> float:
        return self.prior + (1 - self.prior) * passed_prerequisites / (len(self.prerequisites) + 1)


@dataclass(frozen=True)
class Curriculum:
    """Each of `horizon` semesters costs its fees, and `penalty` if it starts before graduation."""

    courses: tuple[Course, ...]
    per_semester: int = 1
    horizon: int = 40
    penalty: float = 5.0
    name: str = "curriculum"
    edition: Literal[2014, 2018] = 2014  # whose RDDL names the official simulator uses
    from_table: bool = field(default=False, compare=False)  # so its author may expect a university's rules

    def __post_init__(self) -> None:
        object.__setattr__(self, "courses", tuple(self.courses))
        try:
            whole_number(len(self.courses), "a number of courses", 0, MAX_COURSES)
            whole_number(_as_int(self.per_semester), "a number of courses a semester", 1, MAX_COURSES)
            whole_number(_as_int(self.horizon), "a horizon", 0, MAX_HORIZON)
            _check_amount(self.penalty, "a penalty")
            self._check_names()
            self.order  # noqa: B018 (finds any cycle now)
        except InputError as error:
            raise InputError(error.message, self.name) from None

    @cached_property
    def by_name(self) -> Mapping[str, Course]:
        return {course.name: course for course in self.courses}

    @cached_property
    def order(self) -> tuple[Course, ...]:
        """Depth first, each course soon after its prerequisites."""
        return tuple(self.by_name[name] for name in depth_first_order(self.prerequisites))

    @property
    def prerequisites(self) -> Prerequisites:
        return {course.name: course.prerequisites for course in self.courses}

    @cached_property
    def pruned(self) -> "Curriculum":
        """The required courses and their ancestors: no other course changes any chance that matters.

        A passed course is kept if it counts towards another, but its own prerequisites no longer matter.
        """
        needs = {course.name: course.prerequisites for course in self.courses if not course.passed}
        relevant = with_ancestors((course.name for course in self.courses if course.required), needs)
        kept = (course for course in self.courses if course.name in relevant)
        return replace(self, courses=tuple(replace(c, prerequisites=()) if c.passed else c for c in kept))

    @property
    def graduated(self) -> bool:
        return all(course.passed for course in self.courses if course.required)

    @property
    def idle_value(self) -> float:
        """The reward for taking no course at all."""
        return 0.0 if self.graduated else -self.penalty * self.horizon

    def _check_names(self) -> None:
        if len(self.by_name) < len(self.courses):
            [(twice, _)] = Counter(course.name for course in self.courses).most_common(1)
            raise InputError(f"expected each course once, found {shown(twice)} twice")
        for course in self.courses:
            for name in course.prerequisites:
                if name not in self.by_name:
                    raise InputError(expected_one_of("a known course", name, self.by_name))


def _as_int(number: float) -> float:
    """A count may be written 40.0, as spreadsheets and RDDL files do."""
    return int(number) if number % 1 == 0 else number


def _check_amount(value: float, what: str) -> None:
    if math.isnan(value) or not 0 <= value <= MAX_AMOUNT:
        raise InputError(f"expected {what} from 0 to {MAX_AMOUNT:g}, found {value:g}")
