"""Spreads a plan's credits evenly over its terms, and then orders its courses as an adviser would."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from ...planners.runtime.budget import Budget
from ..task import Task
from .chains import Placement, is_open, length_of, terms_after
from .levels import usual_places
from .programs import Timetable

_CHECKS = 60  # HiGHS's work on each question
_MOST_BINARIES = 3000
_MOST_TRIALS = 400_000
_URGENCY = (
    4.0  # a likely failure on a chain that has no term to spare, beside a course far from its usual place
)
_FULL = 0.7  # of the largest cap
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


def kept_within(
    task: Task, placed: Placement, windows: Mapping[str, tuple[float, float]], budget: Budget
) -> Placement:
    """A balanced plan that is as long, and takes its courses as near to these terms as it can."""
    length = length_of(placed)
    if len(placed) * length > _MOST_BINARIES:
        return placed

    def distance(key: str, term: int) -> float:
        first, last = windows.get(key, (term, term))
        return max(0, (first - term) / (term + 1), (term - last) / length)

    timetable = Timetable(task, length, distance)
    if (values := timetable.program.minimise(budget, checks=_CHECKS).values) is None:
        return placed
    placed, courses, due = timetable.placement(values), dict(task.courses), dict(task.due)
    for key, (first, last) in windows.items():
        release = int(max(task.release[key], min(first, placed[key])))
        courses[key] = replace(courses[key], earliest_term=task.degree.number(release))
        due[key] = int(min(due.get(key, length), max(last, placed[key])))
    return balanced(replace(task, courses=courses, due=due), placed, budget)


class _Plan:
    def __init__(self, task: Task, placed: Placement, length: int) -> None:
        self.task, self.placed, self.terms = task, dict(placed), range(length)
        self.caps = [task.cap_in(term) for term in self.terms]
        # A summer or a co-op is light by design, so only the full terms are to be even.
        self.full = [term for term in self.terms if self.caps[term] >= _FULL * max(self.caps)]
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
        loads = [load for term, load in enumerate(self.loads()) if term in self.full]
        return min(loads), max(loads)

    def narrow(self, budget: Budget) -> None:
        """Looks for a smaller gap between the heaviest and the lightest term."""
        lightest, heaviest = self.window()
        if heaviest - lightest <= 1:
            return
        timetable, total = self._timetable(), sum(self.loads())
        program, cap = timetable.program, self.task.cap
        high, low = program.variable(1, high=cap), program.variable(-1, high=total // len(self.full))
        aside = sum(own for term, own in enumerate(self.caps) if term not in self.full)
        program.constrain([(high, 1)], low=-((aside - total) // len(self.full)))
        program.constrain([(high, 1), (low, -1)], high=heaviest - lightest - 1)
        for term in self.full:
            program.constrain([*timetable.load(term), (high, -1)], high=0)
            program.constrain([*timetable.load(term), (low, -1)], low=0)
        self._adopt(timetable, budget, checks=10 * _CHECKS)

    def reorder(self, budget: Budget) -> None:
        """Looks for a better order within the present gap."""
        timetable = self._timetable(with_costs=True)
        for term in self.full:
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
        loads, caps = self.loads(), self.caps
        names = Counter((self.task.courses[key].title, term) for key, term in self.placed.items())
        trials, improved = 0, True
        while improved and trials < _MOST_TRIALS and not budget.expired():
            improved = False
            for going, coming, here, there in self._exchanges():
                trials += 1
                shift = self.task.size_of(going) - self.task.size_of(coming)
                # The change in the sum of load * load / cap, times the two caps.
                unevenness = (2 * loads[there] + shift) * caps[here] - (2 * loads[here] - shift) * caps[there]
                unevenness *= shift
                if unevenness > 0 or loads[there] + shift > caps[there] or loads[here] - shift > caps[here]:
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
        task = self.task
        if not all(task.offers(key, new) and new <= task.due.get(key, new) for key, _, new in moves):
            return False
        self.placed.update({key: new for key, _, new in moves})
        touched = (other for key, *_ in moves for other in (key, *task.graph[key]))
        if all(is_open(task, self.placed, key) for key in (*touched, *task.late)):
            return True
        self.placed.update({key: old for key, old, _ in moves})
        return False
