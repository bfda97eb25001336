"""A rule for each term's courses, for a degree that is too large to solve exactly.

The rule keeps to the courses of one plan. Each term it fills a knapsack, in which a course is worth its
credits, and more the likelier it is that putting it off would put off graduation.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import networkx as nx
import numpy as np

from ..planning.chains import supports
from ..task import Task
from .arrays import Counts, Courses, Flags, Floats, Graph, Knapsack, Knobs, Lists, Student
from .chain_lengths import Links, terms_from
from .outlook import Policy, pass_rates

_MOST_SPARES = 4  # in a group
_FINEST_GRID = 72


@dataclass(frozen=True)
class KnapsackPolicy(Policy):
    task: Task
    keys: tuple[str, ...]
    links: Links
    graph: Graph
    chain: Floats  # by season and course: the terms until all behind it is passed
    knobs: Knobs = field(default_factory=Knobs)
    opening: Collection[str] = ()  # courses that the first term must hold
    timetable: Mapping[str, int] | None = None  # if given, its order replaces the knobs
    waits: bool = False  # whether no course is taken before its term there

    @classmethod
    def keeping_to(cls, task: Task, placed: Mapping[str, int], spares: bool = True) -> "KnapsackPolicy":
        """`placed` is a legal plan. Spare electives fill free room near the end, against failures."""
        links = {key: supports(task, placed, key) for key in task.courses if key in placed}
        needed = {other for pair in links.values() for others in pair for other in others}
        if spares:
            links |= _spares(task, placed)
        keys = tuple(links)
        place = {key: number for number, key in enumerate(keys)}
        unlocks: dict[str, list[str]] = {key: [] for key in keys}
        for key, (before, _) in links.items():
            for other in before:
                unlocks[other].append(key)
        members = [
            sorted(filter(links.__contains__, group.members), key=lambda key: (key not in needed, place[key]))
            for group in task.groups
        ]
        required = np.array([task.courses[key].required for key in keys])
        lists = (unlocks.values(), (beside for _, beside in links.values()), members)
        graph = Graph._make(
            [
                *(_flat([[place[key] for key in row] for row in rows]) for rows in lists),
                _counts(group.choose for group in task.groups),
                _counts(len(before) for before, _ in links.values()),
                required,
                required | [key in needed for key in keys],
                _counts(place[key] for key in _linked_first(task, links)),
            ]
        )
        tails = terms_from(task, links)
        return cls(task, keys, links, graph, np.column_stack([tails[key] for key in keys]))

    def in_order_of(self, timetable: Mapping[str, int], waits: bool) -> "KnapsackPolicy":
        return replace(self, timetable=timetable, waits=waits)

    @property
    def rates(self) -> Floats:
        return pass_rates(self.task, self.keys)

    def play(self, tries: Counts) -> Counts:
        """The terms of each student. `tries` says at which attempt each passes each course."""
        return self._run(tries, 0)[0]

    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        """One student's courses, term by term."""
        student = _counts(tries)[None]
        log = self._run(student, int(self.play(student)[0]))[1]
        return [[key for key, taken in zip(self.keys, row, strict=True) if taken] for row in log]

    def _run(self, tries: Counts, logged: int) -> tuple[Counts, Flags]:
        from .play_kernel import play

        task, knobs, rates = self.task, self.knobs, self.rates
        size = _counts(task.size[key] for key in self.keys)
        share, release = size / task.cap, np.zeros_like(size)
        worth = share * (1 + knobs.bulk * np.sqrt(share)) + 1e-4
        if self.timetable is not None:
            last = max(self.timetable.values(), default=0)
            turn = _counts(self.timetable.get(key, last) for key in self.keys)
            worth, knobs = (share + 0.01) * 0.1 ** np.minimum(turn, 250), Knobs(urgency=0, finish=0)
            release = turn * self.waits
        offered = np.array([[task.offers(key, term) for key in self.keys] for term in range(task.period)])
        opens, delayed = (
            np.isin(self.keys, [*self.opening]),
            np.maximum(1 + np.roll(self.chain, -1, 0), self.chain),
        )
        courses = Courses(
            size,
            offered,
            release,
            opens,
            share / rates,
            worth,
            1 - rates,
            self.chain,
            delayed,
            Knobs(*map(float, knobs)),
        )
        grid, rows = min(task.cap, _FINEST_GRID), len(size) + 1
        scratch = np.empty((rows, grid + 1)), *np.empty((2, rows)), *np.empty((6, rows), np.int64)
        student = Student(*np.empty((3, len(size)), np.int64))
        terms, log = np.empty(len(tries), np.int64), np.zeros((logged, len(size)), np.bool_)
        sack = Knapsack(task.cap, grid / task.cap, *scratch)
        play(self.graph, courses, student, sack, np.ascontiguousarray(tries), terms, log)
        return terms, log


def _spares(task: Task, placed: Mapping[str, int]) -> dict[str, tuple[list[str], list[str]]]:
    """The cheapest other electives that the plan's own courses open."""
    spares = {}
    for group in task.groups:
        links = {key: supports(task, placed, key) for key in group.members if key not in placed}
        usable = [key for key, (before, beside) in links.items() if placed.keys() >= {*before, *beside}]
        usable.sort(key=lambda key: task.courses[key].expected_credits)
        spares.update({key: links[key] for key in usable[:_MOST_SPARES]})
    return spares


def _linked_first(task: Task, links: Links) -> list[str]:
    """Corequisites stand together and first, so that the search settles them in a few steps."""
    order = {key: number for number, key in enumerate(key for stage in task.stages for key in stage)}
    parts = nx.connected_components(nx.Graph({key: beside for key, (_, beside) in links.items()}))
    sets = [sorted(part, key=order.__getitem__) for part in parts]
    return [key for keys in sorted(sets, key=lambda keys: len(keys) == 1) for key in keys]


def _flat(rows: list[list[int]]) -> Lists:
    return Lists(np.cumsum(_counts([0, *map(len, rows)])), _counts(cell for row in rows for cell in row))


def _counts(numbers: Iterable[int]) -> Counts:
    return np.fromiter(numbers, np.int64)
