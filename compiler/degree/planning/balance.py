"""Spreads a plan's credits evenly over its terms, and then orders its courses as an adviser would."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from ...planners.runtime.budget import Budget
from ..task import Task
from .chains import Placement, is_legal, length_of, terms_after
from .programs import Timetable

_CHECKS = 60  # HiGHS's work on each question
_MOST_BINARIES = 3000
_MOST_TRIALS = 400_000
_URGENCY = (
    4.0  # a likely failure on a chain that has no term to spare, beside a course far from its usual place
)
_REPEAT = 0.2  # two courses of one name in a term


def balanced(task: Task, placed: Placement, budget: Budget) -> Placement:
    """`task` requires the plan's courses. The gap between the heaviest and the lightest term comes first."""
    length = length_of(placed)
    if length <= 1:
        return placed
    plan = _Plan(task, placed, length)
    plan.improve(budget)
    if len(placed) * length <= _MOST_BINARIES and not budget.expired():
        plan.narrow(budget)
        plan.reorder(budget)
    return plan.placed


def usual_places(task: Task) -> dict[str, float]:
    """How far into the degree each course belongs, from 0 to 1, by the file's plan or else by its number."""
    ranks: dict[str, float] = {key: course.term for key, course in task.courses.items() if course.term}
    if not ranks:
        levels = {
            key: re.search(r"(?<!\d)(\d)(?:\d\d|[x+*]{2})", course.title, re.I)
            for key, course in task.courses.items()
        }
        ranks = {key: int(level[1]) for key, level in levels.items() if level}
    order = sorted(ranks.values())
    return {key: (order.index(rank) + order.count(rank) / 2) / len(order) for key, rank in ranks.items()}


class _Plan:
    def __init__(self, task: Task, placed: Placement, length: int) -> None:
        self.task, self.placed, self.terms = task, dict(placed), range(length)
        after, usual = terms_after(task), usual_places(task)
        self.cost = {
            key: [
                _URGENCY * (1.02 - course.pass_probability) * 0.4 ** max(0, length - 1 - after[key] - term)
                + ((term + 0.5) / length - usual.get(key, 0)) ** 2 * (key in usual) * 4
                for term in range(length)
            ]
            for key, course in task.courses.items()
        }
        place = {key: number for number, key in enumerate(task.courses)}
        units = (sorted(keys, key=place.__getitem__) for keys in task.inseparable(task.courses))
        self.units = sorted(units, key=lambda keys: place[keys[0]])

    def loads(self) -> list[int]:
        loads = [0] * len(self.terms)
        for key, term in self.placed.items():
            loads[term] += self.task.size[key]
        return loads

    def window(self) -> tuple[int, int]:
        loads = self.loads()
        return min(loads), max(loads)

    def narrow(self, budget: Budget) -> None:
        """Looks for a smaller gap between the heaviest and the lightest term."""
        lightest, heaviest = self.window()
        if heaviest - lightest <= 1:
            return
        timetable, total = self._timetable(), sum(self.loads())
        program, cap = timetable.program, self.task.cap
        high, low = program.variable(1, high=cap), program.variable(-1, high=total // len(self.terms))
        program.constrain([(high, 1)], low=-(-total // len(self.terms)))
        program.constrain([(high, 1), (low, -1)], high=heaviest - lightest - 1)
        for term in self.terms:
            program.constrain([*timetable.load(term), (high, -1)], high=0)
            program.constrain([*timetable.load(term), (low, -1)], low=0)
        self._adopt(timetable, budget, checks=10 * _CHECKS)

    def reorder(self, budget: Budget) -> None:
        """Looks for a better order within the present gap."""
        timetable = self._timetable(with_costs=True)
        for term in self.terms:
            timetable.program.constrain(timetable.load(term), *self.window())
        before, known = dict(self.placed), self._merit()
        self._adopt(timetable, budget, checks=_CHECKS, mip_rel_gap=0.05)
        if self._merit() > known:
            self.placed = before

    def _merit(self) -> tuple[int, float]:
        return sum(load**2 for load in self.loads()), sum(
            self.cost[key][term] for key, term in self.placed.items()
        )

    def _timetable(self, with_costs: bool = False) -> Timetable:
        return Timetable(self.task, len(self.terms), lambda key, term: self.cost[key][term] * with_costs)

    def _adopt(self, timetable: Timetable, budget: Budget, checks: int, **options: Any) -> None:
        if (values := timetable.program.minimise(budget, checks=checks, **options).values) is not None:
            self.placed = timetable.placement(values)
            self.improve(budget)

    def improve(self, budget: Budget) -> None:
        """Moves and swaps courses while that evens out two terms, or betters the order at equal credits."""
        loads = self.loads()
        names = Counter((self.task.courses[key].title, term) for key, term in self.placed.items())
        trials, improved = 0, True
        while improved and trials < _MOST_TRIALS and not budget.expired():
            improved = False
            for going, coming, here, there in self._exchanges():
                trials += 1
                shift = self.task.size_of(going) - self.task.size_of(coming)
                unevenness = shift * (loads[there] - loads[here] + shift)
                if unevenness > 0:
                    continue
                moves = [(key, here, there) for key in going] + [(key, there, here) for key in coming]
                if (unevenness or self._gain(moves, names) > 1e-9) and self._try(moves):
                    loads[here], loads[there] = loads[here] - shift, loads[there] + shift
                    for key, old, new in moves:
                        names[self.task.courses[key].title, old] -= 1
                        names[self.task.courses[key].title, new] += 1
                    improved = True

    def _exchanges(self) -> Iterator[tuple[list[str], list[str], int, int]]:
        for unit in self.units:
            yield from (
                (unit, [], here, term) for term in self.terms if (here := self.placed[unit[0]]) != term
            )
        for one, other in combinations(self.units, 2):
            if self.placed[one[0]] != self.placed[other[0]]:
                yield one, other, self.placed[one[0]], self.placed[other[0]]

    def _gain(self, moves: list[tuple[str, int, int]], names: Counter[tuple[str, int]]) -> float:
        change: Counter[tuple[str, int]] = Counter()
        for key, old, new in moves:
            change[self.task.courses[key].title, old] -= 1
            change[self.task.courses[key].title, new] += 1
        repeats = sum((names[cell] + more) ** 2 - names[cell] ** 2 for cell, more in change.items())
        return sum(self.cost[key][old] - self.cost[key][new] for key, old, new in moves) - _REPEAT * repeats

    def _try(self, moves: list[tuple[str, int, int]]) -> bool:
        self.placed.update({key: new for key, _, new in moves})
        touched = (other for key, *_ in moves for other in (key, *self.task.graph[key]))
        if all(is_legal(self.task, self.placed, key) for key in touched):
            return True
        self.placed.update({key: old for key, old, _ in moves})
        return False
