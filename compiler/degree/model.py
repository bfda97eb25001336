"""A degree: its courses and requirements, its calendar, and where the student stands."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import real_number, whole_number
from .requirements import Requirement
from .requisites import NOTHING, Requisite, named
from .seasons import SEASONS as SEASONS
from .seasons import Season, is_biennial, years_later
from .seasons import in_years as in_years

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
    after_credits: float = 0  # so many are passed before its term
    earliest_term: int | None = None  # the numbers of terms count from 1, the first term of study
    pinned_term: int | None = None
    excludes: tuple[str, ...] = ()  # binds both ways
    placeholder: bool = False  # it stands for any course of a range
    not_checked: tuple[str, ...] = ()  # what else its prerequisites ask for, in words
    ways_round: tuple[str, ...] = ()  # its prerequisites, such as an instructor's consent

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
    calendar: tuple[Season, ...] = ()  # if not the system's own seasons
    start_year: int | None = None  # of the coming term
    terms_done: int = 0
    term_credits: Mapping[int, float] = field(default_factory=dict)  # a term's own cap, by its number
    requirements: tuple[Requirement, ...] = ()  # all to be met
    most_shared: int | None = None  # courses that count in two tables of requirements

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
        for top in self.requirements:
            for requirement in top.walk():
                try:
                    self._check_requirement(requirement)
                except InputError as error:
                    message = f"{requirement.name}: {error.message}"
                    raise InputError(message, top.table or self.name, requirement.line) from None

    @property
    def essence(self) -> "Degree":
        """For the fingerprint: without what only describes the degree."""
        tables = list(dict.fromkeys(top.table for top in self.requirements))
        nameless = tuple(replace(top, table=str(tables.index(top.table))) for top in self.requirements)
        return replace(self, about={}, assumptions=(), requirements=nameless)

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
        if len({*self.seasons}) < len(self.seasons):
            raise InputError(f"expected each season once, found {shown(', '.join(self.seasons))}")
        for season in self.calendar:
            real_number(season.credits or 0, f"the credits of {season.name}", 0, MOST_CREDITS)
        whole_number(self.terms_done, "a number of terms done", 0, MOST_TERMS)
        whole_number(self.most_shared or 0, "a number of shared courses", 0)
        for number, credits in self.term_credits.items():
            _check_term(number)
            real_number(credits, f"the credits of term {number}", 0, MOST_CREDITS)

    def _check_requirement(self, requirement: Requirement) -> None:
        if requirement.in_credits:
            real_number(requirement.need, "a number of credits", 0, MOST_CREDITS)
        elif requirement.amount < 0 or requirement.amount % 1:
            raise InputError(f"expected a whole number of items, found {requirement.amount:g}")
        _check_term(requirement.by_term)
        for key in requirement.courses:
            if key not in self.by_key:
                raise InputError(expected_one_of("a known course", key, self.by_key))

    def _check(self, course: Course) -> None:
        if self.by_key[course.key] is not course:
            raise InputError(f"expected each key once, found {shown(course.key)} again")
        real_number(course.credits, "credits", 0, MOST_CREDITS)
        real_number(course.pass_probability, "a pass rate", LOWEST_RATE, 1)
        real_number(course.after_credits, "credits to pass first", 0, MOST_CREDITS)
        _check_term(course.earliest_term)
        _check_term(course.pinned_term)
        if self.start_year is None and (offer := next(filter(is_biennial, course.offered), None)):
            example = f'--start "{self.start} 2027"'
            raise InputError(
                f"expected the coming term's year for {shown(offer)}, as in {example}, found none"
            )
        for what, keys, known in (
            ("a known course", [*course.requisites, *course.excludes], self.by_key),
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
    def all_requirements(self) -> tuple[Requirement, ...]:
        """An elective group is a requirement that shares. The groups come first."""
        groups = (
            Requirement(name, (*keys,), need=self.choose[name], shares=True)
            for name, keys in self.members.items()
        )
        return (*groups, *self.requirements)

    @cached_property
    def exclusions(self) -> dict[str, list[str]]:
        """Both ways, for the courses that have any."""
        return _both_ways((course.key, other) for course in self.courses for other in course.excludes)

    @cached_property
    def partners(self) -> dict[str, list[str]]:
        """Strict corequisites, likewise."""
        return _both_ways(
            (course.key, other) for course in self.courses for other in course.strict_corequisites
        )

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

    @cached_property
    def seasons(self) -> tuple[str, ...]:
        return tuple(season.name for season in self.calendar) or SEASONS[self.system]

    @property
    def terms_on_time(self) -> int:
        """From the first term of study."""
        return self.within or YEARS_ON_TIME * len(self.seasons)

    @property
    def terms_left(self) -> int:
        """Of those that count as on time."""
        return max(0, self.terms_on_time - self.terms_done)

    def season(self, term: int) -> str:
        """Terms count from 0, which is the coming one."""
        return self.seasons[(self.seasons.index(self.start) + term) % len(self.seasons)]

    def year(self, term: int) -> int | None:
        return self.start_year and self.start_year + years_later(self.seasons, self.start, term)

    def term_name(self, term: int) -> str:
        return f"{self.season(term)} {self.year(term) or ''}".strip()

    def number(self, term: int) -> int:
        """What users call a term. They count from 1, the first term of study."""
        return self.terms_done + term + 1

    def term_of(self, number: int) -> int:
        return number - self.terms_done - 1

    def usual_cap(self, term: int) -> float:
        own = dict(self.calendar).get(self.season(term))
        return self.credits if own is None else own

    def cap(self, term: int) -> float:
        return self.term_credits.get(self.number(term), self.usual_cap(term))

    def offers(self, course: Course, term: int) -> bool:
        if not course.offered or self.season(term) in course.offered:
            return True
        return (year := self.year(term)) is not None and in_years(
            self.season(term), year % 2 == 1
        ) in course.offered

    def later(self, terms: int) -> "Degree":
        """With another term as the coming one."""
        done = max(0, self.terms_done + terms)
        return replace(self, start=self.season(terms), start_year=self.year(terms), terms_done=done)

    def credits_of(self, keys: Iterable[str]) -> float:
        return round(sum(self.by_key[key].credits for key in keys), 6)


def _both_ways(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    others: dict[str, dict[str, None]] = {}
    for key, other in pairs:
        if key != other:
            others.setdefault(key, {})[other] = others.setdefault(other, {})[key] = None
    return {key: list(keys) for key, keys in others.items()}


def _check_term(number: int | None) -> None:
    if number is not None:
        whole_number(number, "the number of a term", 1, MOST_TERMS)


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())
