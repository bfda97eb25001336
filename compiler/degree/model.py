"""A degree: its courses and elective groups, its calendar, and where the student stands."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import real_number, whole_number
from .requisites import NOTHING, Requisite, named

SEASONS = {"semester": ("Fall", "Spring"), "quarter": ("Fall", "Winter", "Spring")}
YEARS_ON_TIME = 4
LOWEST_RATE = 0.01
MOST_CREDITS = 1000
MOST_TERMS = 200


@dataclass(frozen=True)
class Course:
    key: str  # what requisites and results call it: its ID, or else its name
    credits: float = 3
    pass_probability: float = 0.9
    prerequisites: Requisite = NOTHING
    corequisites: Requisite = NOTHING
    strict_corequisites: tuple[str, ...] = ()
    offered: tuple[str, ...] = ()  # no season means any
    required: bool = True
    groups: tuple[str, ...] = ()
    passed: bool = False
    name: str = ""
    prefix: str = ""
    number: str = ""
    term: int | None = None  # in the plan that came with the file
    line: int | None = field(default=None, compare=False)

    @property
    def code(self) -> str:
        """Such as MATH 101. A placeholder such as "XX XX" is none."""
        return f"{self.prefix} {self.number}".strip() if re.search(r"\d", self.number) else ""

    @cached_property
    def title(self) -> str:
        name = self.name or self.code or self.key
        return name if _squeezed(self.code) in _squeezed(name) else f"{self.code} {name}"

    @property
    def expected_credits(self) -> float:
        """Attempted in taking it until it is passed."""
        return self.credits / self.pass_probability

    @property
    def requisites(self) -> list[str]:
        """The courses that it names, of all three kinds."""
        return [*named(self.prerequisites), *named(self.corequisites), *self.strict_corequisites]


@dataclass(frozen=True)
class Degree:
    courses: tuple[Course, ...]
    choose: Mapping[str, int] = field(default_factory=dict)  # how many courses of each group
    credits: float = 18  # the most in one term
    system: str = "semester"
    start: str = "Fall"  # the season of the coming term
    within: int | None = None  # the terms that count as on time; None is four years
    name: str = "degree"
    about: Mapping[str, str] = field(default_factory=dict)  # Curriculum, Institution, Degree Type, CIP
    assumptions: tuple[str, ...] = ()  # what the reader filled in, as sentences

    def __post_init__(self) -> None:
        try:
            self._check_settings()
        except InputError as error:
            raise InputError(error.message, self.name) from None
        for course in self.courses:
            try:
                self._check(course)
            except InputError as error:
                raise InputError(f"{course.title}: {error.message}", self.name, course.line) from None

    @property
    def essence(self) -> "Degree":
        """For the fingerprint: without what only describes the degree."""
        return replace(self, about={}, assumptions=())

    def _check_settings(self) -> None:
        real_number(self.credits, "a term's credits", 0.01, MOST_CREDITS)
        if self.system not in SEASONS:
            raise InputError(expected_one_of("a system of terms", self.system, SEASONS))
        if self.start not in self.seasons:
            raise InputError(expected_one_of(f"a {self.system} to start in", self.start, self.seasons))
        if self.within is not None:
            whole_number(self.within, "a number of terms to graduate within", 1, MOST_TERMS)
        for group, count in self.choose.items():
            whole_number(count, f"a number of courses to choose in {shown(group)}", 0)

    def _check(self, course: Course) -> None:
        if self.by_key[course.key] is not course:
            raise InputError(f"expected each key once, found {shown(course.key)} again")
        real_number(course.credits, "credits", 0, MOST_CREDITS)
        real_number(course.pass_probability, "a pass rate", LOWEST_RATE, 1)
        for what, keys, known in (
            ("a known course", course.requisites, self.by_key),
            ("a group with a number to choose", course.groups, self.choose),
        ):
            for key in keys:
                if key not in known:
                    raise InputError(expected_one_of(what, key, known))

    @cached_property
    def by_key(self) -> dict[str, Course]:
        return {course.key: course for course in self.courses}

    @cached_property
    def passed(self) -> frozenset[str]:
        return frozenset(course.key for course in self.courses if course.passed)

    @cached_property
    def members(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {group: [] for group in self.choose}
        for course in self.courses:
            for group in dict.fromkeys(course.groups):
                members[group].append(course.key)
        return members

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each course's title, with its ID where two titles are the same."""
        count = Counter(course.title for course in self.courses)
        return {
            course.key: course.title
            if count[course.title] == 1
            else course.key
            if course.key.startswith(course.title)
            else f"{course.title} [{course.key}]"
            for course in self.courses
        }

    @property
    def title(self) -> str:
        return self.about.get("Curriculum") or PurePath(self.name).stem

    @property
    def seasons(self) -> tuple[str, ...]:
        return SEASONS[self.system]

    @property
    def terms_on_time(self) -> int:
        return self.within or YEARS_ON_TIME * len(self.seasons)

    def season(self, term: int) -> str:
        """Terms count from 0, which is the coming one."""
        return self.seasons[(self.seasons.index(self.start) + term) % len(self.seasons)]

    def offers(self, course: Course, term: int) -> bool:
        return not course.offered or self.season(term) in course.offered

    def credits_of(self, keys: "list[str] | tuple[str, ...]") -> float:
        return round(sum(self.by_key[key].credits for key in keys), 6)


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())
