"""A rule for each term's courses, for a degree that is too large to solve exactly.

The rule keeps to the courses of one plan. Each term it fills a knapsack, in which a course is worth its
credits, and more the likelier it is that putting it off would put off graduation.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..planning.chains import supports
from ..task import Task
from .chain_lengths import Links, terms_from
from .outlook import Counts, Policy, pass_rates

_MOST_SPARES = 4  # in a group
_FINEST_GRID = 72


class Knobs(NamedTuple):
    urgency: float = 1.0  # the weight of a delay, beside a term's credits
    spread: float = 0.25  # how slowly urgency falls as a chain gets shorter than the rest of the degree
    lead: float = 0.0  # terms by which a chain is taken to be longer than it is
    finish: float = 1.0  # the weight of getting likely failures out of the last terms
    bulk: float = 0.05  # the preference for large courses, which keeps small ones to fill terms with


@dataclass(frozen=True)
class KnapsackPolicy(Policy):
    task: Task
    keys: tuple[str, ...]
    links: Links
    arrays: tuple[Any, ...]  # the kernel's `links`, and the rest that no knob changes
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
        lists = (unlocks.values(), (beside for _, beside in links.values()), members)
        flat = [array for rows in lists for array in _flat([[place[key] for key in row] for row in rows])]
        roles = [2 if task.courses[key].required else int(key in needed) for key in keys]
        tails = terms_from(task, links)
        now = np.array([tails[key] for key in keys]).T
        arrays = (
            (*flat, _counts(group.choose for group in task.groups)),
            _counts(roles),
            _counts(place[key] for key in _linked_first(task, links)),
            np.ascontiguousarray([now, np.maximum(1 + np.roll(now, -1, axis=0), now)]),
        )
        return cls(task, keys, links, arrays)

    def in_order_of(self, timetable: Mapping[str, int], waits: bool) -> "KnapsackPolicy":
        return replace(self, timetable=timetable, waits=waits)

    @property
    def rates(self) -> NDArray[np.float64]:
        return pass_rates(self.task, self.keys)

    def play(self, tries: Counts) -> Counts:
        """The terms of each student. `tries` says at which attempt each passes each course."""
        return self._run(tries, 0)[0]

    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        """One student's courses, term by term."""
        student = _counts(tries)[None]
        log = self._run(student, int(self.play(student)[0]))[1]
        return [[key for key, taken in zip(self.keys, row, strict=True) if taken] for row in log]

    def _run(self, tries: Counts, logged: int) -> tuple[Counts, NDArray[np.bool_]]:
        from .play_kernel import play

        task, knobs, rates = self.task, self.knobs, self.rates
        links, roles, order, chain = self.arrays
        size = _counts(task.size[key] for key in self.keys)
        share, release = size / task.cap, np.zeros_like(size)
        worth = share * (1 + knobs.bulk * np.sqrt(share)) + 1e-4
        if self.timetable is not None:
            last = max(self.timetable.values(), default=0)
            turn = _counts(self.timetable.get(key, last) for key in self.keys)
            worth, knobs = (share + 0.01) * 0.1 ** np.minimum(turn, 250), Knobs(urgency=0, finish=0)
            release = turn * self.waits
        waits_for = _counts(len(self.links[key][0]) for key in self.keys)
        offered = np.array([[task.offers(key, term) for key in self.keys] for term in range(task.period)])
        terms, log = np.empty(len(tries), np.int64), np.zeros((logged, len(size)), np.bool_)
        play(
            links,
            (size, roles, waits_for, release, _counts(key in self.opening for key in self.keys), order),
            task.cap,
            min(task.cap, _FINEST_GRID),
            np.array([share / rates, worth, 1 - rates]),
            chain,
            offered,
            np.array(knobs, np.float64),
            np.ascontiguousarray(tries),
            terms,
            log,
        )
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


def _flat(rows: list[list[int]]) -> tuple[Counts, Counts]:
    return np.cumsum(_counts([0, *map(len, rows)])), _counts(cell for row in rows for cell in row)


def _counts(numbers: Iterable[int]) -> Counts:
    return np.fromiter(numbers, np.int64)
