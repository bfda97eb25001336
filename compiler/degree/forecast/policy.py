"""A rule for each term's courses, for a degree that is too large to solve exactly.

The rule keeps to the courses of one plan, and to one way of counting them. Each term it fills a knapsack, in
which a course is worth its credits, and more the likelier it is that putting it off would put off graduation.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from ..task import Task
from .arrays import Counts, Courses, Flags, Floats, Graph, Knapsack, Knobs, Lists, Record, Student
from .chain_lengths import Links, terms_from
from .outlook import Policy, pass_rates
from .programme import Programme

_FINEST_GRID = 72
_NEVER = 2**62


@dataclass(frozen=True)
class KnapsackPolicy(Policy):
    task: Task
    keys: tuple[str, ...]
    programme: Programme
    graph: Graph
    chain: Floats  # by phase and course: the terms until all behind it is passed
    knobs: Knobs = field(default_factory=Knobs)
    opening: Collection[str] = ()  # courses that the first term must hold
    barred: Collection[str] = ()  # and those that it must not
    timetable: Mapping[str, int] | None = None  # if given, its order replaces the knobs
    waits: bool = False  # whether no course is taken before its term there

    @classmethod
    def keeping_to(cls, task: Task, placed: Mapping[str, int]) -> "KnapsackPolicy":
        """`placed` is a legal plan. Spare electives fill free room near the end, against failures."""
        return cls.of(task, Programme.of(task, placed))

    @classmethod
    def of(cls, task: Task, programme: Programme) -> "KnapsackPolicy":
        links, quotas = programme.links, programme.quotas
        keys = tuple(links)
        place = {key: number for number, key in enumerate(keys)}
        unlocks: dict[str, list[str]] = {key: [] for key in keys}
        for key, (before, _) in links.items():
            for other in before:
                unlocks[other].append(key)

        def lists(rows: Iterable[Collection[str]]) -> Lists:
            cells = [[place[key] for key in row] for row in rows]
            return Lists(np.cumsum(_counts([0, *map(len, cells)])), _counts(n for row in cells for n in row))

        graph = Graph(
            unlocks=lists(unlocks.values()),
            beside=lists(beside for _, beside in links.values()),
            members=lists(gains for _, gains in quotas),
            gains=_counts(gain for _, gains in quotas for gain in gains.values()),
            need=_counts(need for need, _ in quotas),
            waits_for=_counts(len(before) for before, _ in links.values()),
            required=np.array([task.courses[key].required for key in keys]),
            needed=np.isin(keys, programme.needed),
            order=_counts(place[key] for key in _linked_first(task, links)),
        )
        tails, seasons = terms_from(task, links), (np.arange(task.phases) - task.lead) % task.period
        return cls(task, keys, programme, graph, np.column_stack([tails[key][seasons] for key in keys]))

    def in_order_of(self, timetable: Mapping[str, int], waits: bool) -> "KnapsackPolicy":
        return replace(self, timetable=timetable, waits=waits)

    @property
    def rates(self) -> Floats:
        return pass_rates(self.task, self.keys)

    def play(self, tries: Counts) -> Counts:
        return self._run(tries, 0, 0, _NEVER).terms

    def record(self, tries: Counts, terms: int) -> tuple[Counts, Counts, Counts]:
        """Each student's terms, the term of each pass, and all their attempts in so many terms."""
        record = self._run(tries, terms, 0, _NEVER)
        return record.terms, record.passed_in, record.attempts

    def attempts(self, passed: Flags, term: int) -> Flags:
        taken: Flags = self._run((~passed).astype(np.int64), 1, term, term + 1).passed_in == term
        return taken

    def data(self) -> dict[str, Any]:
        links, needed, quotas = self.programme
        return {
            "courses": list(self.task.courses),
            "links": [[key, *pair] for key, pair in links.items()],
            "needed": needed,
            "quotas": [[need, [list(gain) for gain in gains.items()]] for need, gains in quotas],
            "knobs": self.knobs._asdict(),
            "opening": list(self.opening),
            "barred": list(self.barred),
            "timetable": self.timetable,
            "waits": self.waits,
        }

    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        student = _counts(tries)[None]
        *_, attempts = self.record(student, int(self.play(student)[0]))
        return [[key for key, taken in zip(self.keys, row, strict=True) if taken] for row in attempts]

    def _run(self, tries: Counts, logged: int, start: int, stop: int) -> Record:
        from .play_kernel import play

        count, cap = len(self.keys), self.task.cap
        grid = min(cap, _FINEST_GRID)
        floats, counts = np.empty((2, count + 1)), np.empty((6, count + 1), np.int64)
        sack = Knapsack(grid / cap, np.empty((count + 1, grid + 1)), *floats, *counts)
        passed_in = np.full((len(tries) if logged else 0, count), _NEVER)
        record = Record(
            start, stop, np.empty(len(tries), np.int64), passed_in, np.zeros((logged, count), np.int64)
        )
        student = Student(*np.empty((3, count), np.int64))
        play(self.graph, self._courses, student, sack, np.ascontiguousarray(tries), record)
        return record

    @cached_property
    def _courses(self) -> Courses:
        task, keys, knobs, phases = self.task, self.keys, self.knobs, range(self.task.phases)
        size = _counts(task.size[key] for key in keys)
        share, release = size / task.cap, _counts(key in self.barred for key in keys)
        worth = share * (1 + knobs.bulk * np.sqrt(share)) + 1e-4
        if self.timetable is not None:
            last = max(self.timetable.values(), default=0)
            turn = _counts(self.timetable.get(key, last) for key in keys)
            worth, knobs = (share + 0.01) * 0.1 ** np.minimum(turn, 250), Knobs(urgency=0, finish=0)
            release = np.maximum(release, turn * self.waits)
        return Courses(
            size=size,
            standing=_counts(task.standing[key] for key in keys),
            caps=_counts(task.caps),
            lead=task.lead,
            offered=np.array([[task.offers(key, term) for key in keys] for term in phases]),
            release=release,
            opens=np.isin(keys, [*self.opening]),
            load=size / task.mean_cap / self.rates,
            worth=worth,
            risk=1 - self.rates,
            chain=self.chain,
            delayed_chain=np.maximum(1 + self.chain[[task.phase(term + 1) for term in phases]], self.chain),
            knobs=Knobs(*map(float, knobs)),
        )


def _linked_first(task: Task, links: Links) -> list[str]:
    """Corequisites stand together and first, so that the search settles them in a few steps."""
    order = {key: number for number, key in enumerate(key for stage in task.stages for key in stage)}
    parts = nx.connected_components(nx.Graph({key: beside for key, (_, beside) in links.items()}))
    sets = [sorted(part, key=order.__getitem__) for part in parts]
    return [key for keys in sorted(sets, key=lambda keys: len(keys) == 1) for key in keys]


def _counts(numbers: Iterable[int]) -> Counts:
    return np.fromiter(numbers, np.int64)
