"""The requirements as numbers: a tally for each, and the ways in which a course can raise the tallies.

The PDDL, the integer programs and the forecast all read this, and none of them knows a kind of requirement.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from ..errors import InputError
from .model import Degree
from .requirements import Requirement

FINEST = 10_000  # parts of a credit
_MOST_WAYS = 2000  # of one choice
_TABLES = "tables"  # the one choice between all tables, where only so many courses may count in two


@dataclass(frozen=True)
class Tally:
    requirement: Requirement
    parent: int | None
    need: int  # items, or units of credit
    is_certain: bool  # every graduate meets it
    feeds: tuple[int, ...]  # the tallies of credits above it, which its courses raise only if it is met
    due: float  # the last term, from the coming one
    scope: int | str  # a course counts once in it: the tally that shares, or else the table


class Way(NamedTuple):
    places: tuple[int, ...]  # the tallies that the course is counted for directly
    gains: tuple[tuple[int, int], ...]  # each tally that rises, and by how much
    is_shared: bool  # it uses up one of `most_shared`
    is_safe: bool  # counting the course so never does harm, deadlines aside
    due: float


Choice = tuple[Way, ...]  # a course takes at most one of these. Its several choices are independent


@dataclass(frozen=True)
class Count:
    """One way to count some courses."""

    ways: Mapping[str, Sequence[Way]] = field(default_factory=dict)
    met: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Counting:
    tallies: tuple[Tally, ...] = ()  # each before its parts
    choices: Mapping[str, tuple[Choice, ...]] = field(default_factory=dict)  # of passed and of open courses
    most_shared: int = 0

    @classmethod
    def of(cls, degree: Degree) -> "Counting":
        """An open course does not count for a requirement that the passed ones are sure to meet."""
        builder = _Builder(degree)
        had = builder.choices(degree.passed, ())
        passed = cls(builder.tallies, had)
        sure = {key: [c[0] for c in choices if len(c) == 1 and c[0].is_safe] for key, choices in had.items()}
        met, settled = passed.completed(sure).met, set[int]()
        for number, tally in enumerate(passed.tallies):
            if tally.parent in settled or (number in met and not tally.feeds):
                settled.add(number)
        others = builder.choices(degree.by_key.keys() - degree.passed, settled)
        return cls(builder.tallies, had | others, degree.most_shared or 0)

    def among(self, keys: Container[str]) -> "Counting":
        kept = {key: choices for key, choices in self.choices.items() if key in keys}
        return Counting(self.tallies, kept, self.most_shared)

    @cached_property
    def is_plain(self) -> bool:
        """Whether there is nothing to decide, since every course counts wherever it can."""
        choices = (choice for choices in {*self.choices.values()} for choice in choices)
        return all(len(choice) == 1 and choice[0].is_safe for choice in choices)

    @cached_property
    def last_due(self) -> int | None:
        return max((int(tally.due) for tally in self.tallies if tally.due < math.inf), default=None)

    @cached_property
    def supply(self) -> list[dict[str, int]]:
        """By tally: what each course can add."""
        supply: list[dict[str, int]] = [{} for _ in self.tallies]
        for key, choices in self.choices.items():
            for number, gain in (gain for choice in choices for way in choice for gain in way.gains):
                supply[number][key] = gain
        return supply

    def raised_by(self, number: int) -> int | None:
        """The tally for which meeting this one is an item."""
        parent = self.tallies[number].parent
        return None if parent is None or self.tallies[parent].requirement.in_credits else parent

    def completed(self, ways: Mapping[str, Sequence[Way]]) -> Count:
        """With the tallies that these ways meet."""
        amounts = self.amounts(Count(ways))
        met = self._met(amounts)
        return Count(ways, frozenset(number for number in range(len(met)) if met[number]))

    def amounts(self, count: Count) -> list[int]:
        amounts = [0] * len(self.tallies)
        for number, gain in (gain for ways in count.ways.values() for way in ways for gain in way.gains):
            amounts[number] += gain
        for parent in map(self.raised_by, count.met):
            if parent is not None:
                amounts[parent] += 1
        return amounts

    def may_be_met(self, has: Callable[[str], Any]) -> list[Any]:
        """By tally, if each course counted everywhere at once. `has` gives a truth, or an array of them."""
        amounts = []
        for supply in self.supply:
            truths = [(has(key), gain) for key, gain in supply.items()]
            fixed = sum(gain for had, gain in truths if had is True)
            amounts.append(sum((had * gain for had, gain in truths if had is not True), fixed))
        return self._met(amounts)

    def _met(self, amounts: list[Any]) -> list[Any]:
        met: list[Any] = [False] * len(amounts)
        for number in reversed(range(len(amounts))):
            met[number] = amounts[number] >= self.tallies[number].need
            if (parent := self.raised_by(number)) is not None:
                amounts[parent] = amounts[parent] + met[number]
        return met

    @cached_property
    def order(self) -> list[str]:
        """The courses, such that few tallies are under way at once: one requirement after another."""
        trees: list[list[str]] = []
        for tally in self.tallies:
            trees += [[]] * (tally.parent is None)
            trees[-1] = [*trees[-1], *filter(self.choices.__contains__, tally.requirement.courses)]
        return list(dict.fromkeys(key for keys in sorted(trees, key=len) for key in keys))

    def closings(self, order: Sequence[str]) -> list[list[int]]:
        """The tallies that are complete before the first course, and after each; parts first."""
        place = {key: number for number, key in enumerate(order, 1)}
        last = [max(map(place.__getitem__, supply), default=0) for supply in self.supply]
        closings: list[list[int]] = [[] for _ in range(len(order) + 1)]
        for number in reversed(range(len(last))):
            closings[last[number]].append(number)
            if (parent := self.tallies[number].parent) is not None:
                last[parent] = max(last[parent], last[number])
        return closings

    def top(self, number: int) -> int:
        """Where a tally stops rising. One that feeds others must show whether anything is counted for it."""
        return max(self.tallies[number].need, bool(self.tallies[number].feeds))


class _Builder:
    def __init__(self, degree: Degree) -> None:
        self._degree = degree
        self._unit = math.gcd(*(round(course.credits * FINEST) for course in degree.courses)) or FINEST
        self._limits_sharing = degree.most_shared is not None
        tallies: list[Tally] = []
        for top in degree.all_requirements:
            self._add(tallies, top, None)
        self.tallies = tuple(tallies)
        self._places: dict[str, list[int]] = defaultdict(list)
        for number, tally in enumerate(tallies):
            for key in dict.fromkeys(tally.requirement.courses):
                self._places[key].append(number)

    def _add(self, tallies: list[Tally], requirement: Requirement, parent: int | None) -> None:
        number, amount = len(tallies), requirement.amount
        need = -(-round(amount * FINEST) // self._unit) if requirement.in_credits else int(amount)
        due = math.inf if requirement.by_term is None else self._degree.term_of(requirement.by_term)
        tally = Tally(requirement, parent, need, True, (), due, requirement.table)
        if parent is not None:
            above = tallies[parent]
            tally = replace(
                tally,
                is_certain=above.is_certain and above.requirement.needs_all,
                feeds=(*above.feeds, parent) if above.requirement.in_credits else above.feeds,
                due=min(due, above.due),
                scope=above.scope,
            )
        tallies.append(replace(tally, scope=number) if requirement.shares else tally)
        for part in requirement.parts:
            self._add(tallies, part, number)

    def choices(self, keys: Container[str], settled: Container[int]) -> dict[str, tuple[Choice, ...]]:
        known: dict[tuple[float, tuple[int, ...]], tuple[Choice, ...]] = {}
        choices = {}
        for course in self._degree.courses:
            if course.key in keys:
                kind = course.credits, tuple(n for n in self._places[course.key] if n not in settled)
                if kind not in known:
                    known[kind] = tuple(filter(None, self._choices(course.key, kind[1])))
                if known[kind]:
                    choices[course.key] = known[kind]
        return choices

    def _choices(self, key: str, places: Iterable[int]) -> Iterator[Choice]:
        """Scopes are decided together if they feed one tally of credits, or if sharing is limited."""
        together: dict[int | str, dict[int | str, list[int]]] = {}
        for number in places:
            tally = self.tallies[number]
            outer = self.tallies[tally.feeds[0]].scope if tally.feeds else tally.scope
            outer = _TABLES if self._limits_sharing and isinstance(outer, str) else outer
            together.setdefault(outer, {}).setdefault(tally.scope, []).append(number)
        for scopes in together.values():
            options = [self._options(numbers) for numbers in scopes.values()]
            if (ways := math.prod(map(len, options))) > _MOST_WAYS:
                found = f"found {ways:,} for {self._degree.labels[key]}"
                raise InputError(
                    f"expected at most {_MOST_WAYS:,} ways to count a course, {found}", self._degree.name
                )
            picks = (tuple(number for some in pick for number in some) for pick in product(*options))
            yield tuple(self._way(key, pick) for pick in picks if pick)

    def _options(self, numbers: list[int]) -> list[tuple[int, ...]]:
        """A requirement that needs all its courses leaves them no other place in its scope."""
        forced = [n for n in numbers if self.tallies[n].is_certain and self.tallies[n].requirement.needs_all]
        return [*((number,) for number in forced or numbers), ()]

    def _way(self, key: str, places: tuple[int, ...]) -> Way:
        size, tallies = round(self._degree.by_key[key].credits * FINEST) // self._unit, self.tallies
        raised = dict.fromkeys(other for number in places for other in (number, *tallies[number].feeds))
        gains = tuple((number, size if tallies[number].requirement.in_credits else 1) for number in raised)
        is_shared = sum(isinstance(tallies[number].scope, str) for number in places) > 1
        is_safe = not is_shared and not any(tallies[number].feeds for number in places)
        return Way(places, gains, is_shared, is_safe, min(tallies[number].due for number in places))
