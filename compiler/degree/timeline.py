"""A degree's credits as whole sizes, and its calendar as a few terms that then repeat."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from .counting import FINEST
from .model import Course, Degree
from .seasons import is_biennial


@dataclass(frozen=True)
class Timeline:
    """For some open courses. Terms count from 0, the coming one."""

    degree: Degree
    courses: Mapping[str, Course]

    def cost_of(self, keys: Iterable[str]) -> float:
        return math.fsum(self.courses[key].expected_credits for key in keys)

    @cached_property
    def _unit(self) -> int:
        credits = (round(course.credits * FINEST) for course in self.courses.values())
        return math.gcd(*credits) or round(self.degree.credits * FINEST)

    @cached_property
    def size(self) -> dict[str, int]:
        """Credits, as whole numbers of the largest unit that measures them all."""
        return {key: round(course.credits * FINEST) // self._unit for key, course in self.courses.items()}

    @cached_property
    def standing(self) -> dict[str, int]:
        """The size of the open courses that must be passed before each."""
        had = self.degree.credits_of(self.degree.passed)
        return {key: self._size_for(course.after_credits - had) for key, course in self.courses.items()}

    def _size_for(self, credits: float) -> int:
        return max(0, -(-round(credits * FINEST) // self._unit))

    @cached_property
    def release(self) -> dict[str, int]:
        """The first term in which each course may be taken."""
        return {key: max(0, self.degree.term_of(c.earliest_term or 0)) for key, c in self.courses.items()}

    def size_of(self, keys: Iterable[str]) -> int:
        return sum(self.size[key] for key in keys)

    @cached_property
    def lead(self) -> int:
        """How many terms have rules of their own. After them, the calendar repeats."""
        special = (self.degree.term_of(number) + 1 for number in self.degree.term_credits)
        return max([0, *special, *self.release.values()])

    @cached_property
    def period(self) -> int:
        """After how many terms it repeats."""
        degree, year = self.degree, len(self.degree.seasons)
        offers = {course.offered for course in self.courses.values()} - {()}
        if any(is_biennial(offer) for some in offers for offer in some):
            return 2 * year
        is_even = len({*map(degree.usual_cap, range(year))}) == 1
        return 1 if is_even and all({*some} >= {*degree.seasons} for some in offers) else year

    @property
    def phases(self) -> int:
        """Terms of one phase have the same rules and the same future."""
        return self.lead + self.period

    def phase(self, term: int) -> int:
        return term if term < self.lead else self.lead + (term - self.lead) % self.period

    @cached_property
    def caps(self) -> list[int]:
        """By phase."""
        return [round(self.degree.cap(term) * FINEST) // self._unit for term in range(self.phases)]

    @cached_property
    def cap(self) -> int:
        """Of the largest term."""
        return max(1, *self.caps)

    def cap_in(self, term: int) -> int:
        return self.caps[self.phase(term)]

    @cached_property
    def _rooms(self) -> list[int]:
        return [0, *accumulate(self.caps)]

    @property
    def mean_cap(self) -> float:
        """Once the calendar repeats."""
        return max(1, sum(self.caps[self.lead :])) / self.period

    def room_before(self, term: int) -> int:
        """The size that the earlier terms hold."""
        phase, rooms = self.phase(term), self._rooms
        return rooms[phase] + (term - phase) // self.period * (rooms[-1] - rooms[self.lead])

    def terms_holding(self, load: float) -> int:
        """The fewest that have room for so much."""
        rooms, cycle = self._rooms, max(1, self._rooms[-1] - self._rooms[self.lead])
        cycles = max(0, math.ceil((load - rooms[-1]) / cycle))
        return cycles * self.period + bisect_left(rooms, load - cycles * cycle)

    def offers(self, key: str, term: int) -> bool:
        """Whether the calendar lets the course be taken then."""
        in_time = self.release[key] <= term and self.size[key] <= self.cap_in(term)
        return in_time and self.degree.offers(self.courses[key], term)

    def hosts(self, keys: Collection[str], term: int) -> bool:
        return self.size_of(keys) <= self.cap_in(term) and all(self.offers(key, term) for key in keys)

    def seasons_of(self, keys: Collection[str]) -> list[int]:
        """The recurring phases in which these can be taken together, and so be taken again."""
        return [term for term in range(self.lead, self.phases) if self.hosts(keys, term)]
