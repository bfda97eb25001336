"""The integer program of a degree, for HiGHS: which courses to take, and in which terms."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ...errors import LimitError
from ...planners.integer.milp import Milp, MilpSolution
from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..requisites import NOTHING, AnyOf, Requisite, best_way, conjuncts
from ..task import Task
from .chains import Placement, earliest_terms, terms_after
from .tallying import Tallying, at_most, constant

Have = Callable[[str], list[int]]  # the variables whose sum is 1 if a course is had
Cost = Callable[[str, int], float]  # of a course in a term
# HiGHS's tolerances are absolute, so costs are counted in thousandths of a credit.
_COST_SCALE = 1000
_SELECTION_CHECKS = 2000
_START_CHECKS = _BOUND_CHECKS = 100


def cheapest_courses(task: Task, budget: Budget) -> tuple[list[str] | None, bool]:
    """The least expected credits that graduate, whenever that may be, and whether they are proven least."""
    timetable = Timetable(task, 0, _credits(task), open_end=True, on_time=False)
    solution = timetable.solve(budget, _SELECTION_CHECKS)
    if solution.values is None:
        return None, False
    return list(timetable.placement(solution.values)), solution.status is Status.OPTIMAL


def timely_start(task: Task, budget: Budget, cost: Cost = lambda *_: 0) -> tuple[Placement, int] | None:
    """Courses that graduate, and the term up to which they are placed so as to meet every pin and deadline.

    The others stand in that term. None if it is proven that nobody can graduate.
    """
    length = 0 if task.last_due is None else max(0, task.last_due + 1)
    timetable = Timetable(task, length, cost, open_end=True)
    solution = timetable.solve(budget, _START_CHECKS)
    if solution.values is None and solution.status is not Status.UNSOLVABLE:
        timetable = Timetable(
            task, length, open_end=True
        )  # without costs, the first solution ends the search
        solution = timetable.solve(budget)
    if solution.values is not None:
        return timetable.placement(solution.values), length
    if solution.status is Status.UNSOLVABLE:
        return None
    raise LimitError(f"{task.degree.name}: a limit was reached before any plan was found", solution.status)


def overflows(task: Task, length: int, budget: Budget) -> bool:
    """Whether it is proven that no courses that graduate can be packed into these terms, in any order.

    Courses of one size are counted together, which spares HiGHS the trying of each in turn.
    """
    timetable = Timetable(task, 0, open_end=True, on_time=False)
    program, chosen, sizes = timetable.program, timetable.load(0), _sizes(task)
    caps = [task.cap_in(term) for term in range(length)]
    counts = [{size: program.variable(high=cap // size) for size in sizes} for cap in caps]
    for cap, count in zip(caps, counts, strict=True):
        program.constrain([(count[size], size) for size in sizes], high=cap)
    for size in sizes:
        taken = [(variable, -1) for variable, own in chosen if own == size]
        program.constrain([*_sum(count[size] for count in counts), *taken], low=0)
    return program.minimise(budget, checks=_BOUND_CHECKS).status is Status.UNSOLVABLE


def _sizes(task: Task) -> list[int]:
    return sorted({*task.size.values()} - {0})


def least_passed(task: Task, weight: Callable[[str], float], budget: Budget) -> float:
    """At most the summed weight of any graduate's passed courses. A corequisite need not be among them."""
    loose = replace(task, courses={key: replace(c, corequisites=NOTHING) for key, c in task.courses.items()})
    timetable = Timetable(loose, 0, lambda key, _: weight(key) * _COST_SCALE, open_end=True, on_time=False)
    least = timetable.program.minimise(budget, checks=_BOUND_CHECKS).lower_bound or 0.0
    return max(0.0, least / _COST_SCALE * (1 - 1e-7))


class Timetable:
    """One binary for each course and term in which it may lie.

    With `open_end`, the term `length` stands for all later ones, in which any number of courses find a place.
    """

    def __init__(
        self, task: Task, length: int, cost: Cost = lambda *_: 0, open_end: bool = False, on_time: bool = True
    ) -> None:
        self.task, self.length, self.program = task, length, Milp()
        first, after = (earliest_terms(task), terms_after(task)) if length else ({}, {})
        self._at: dict[str, dict[int, int]] = {}
        for key in task.courses:
            end = length if open_end else length - after.get(key, 0)
            terms = [term for term in range(first.get(key, 0), end) if task.offers(key, term)]
            due = task.due.get(key, math.inf) if on_time else math.inf
            self._at[key] = {
                term: self.program.variable(cost(key, term))
                for term in [*terms, *[length] * open_end]
                if term <= due
            }
        one = constant(self.program)

        def have(key: str, due: float) -> list[int]:
            return self._by(due if on_time else length)(key) if key in task.courses else [one]

        Tallying(self.program, task.counting, one, have)
        self._take_each_once()
        self._heed_requisites()
        self._heed_standing()
        self._heed_caps()

    @classmethod
    def cheapest(cls, task: Task, length: int) -> "Timetable":
        return cls(task, length, _credits(task))

    def _take_each_once(self) -> None:
        for key, course in self.task.courses.items():
            self.program.constrain(_sum(self._at[key].values()), int(course.required), 1)
            for other in filter(key.__lt__, course.excludes):
                both = (*self._at[key].values(), *self._at.get(other, {}).values())
                self.program.constrain(_sum(both), high=1)

    def _heed_requisites(self) -> None:
        for key, course in self.task.courses.items():
            for term in self._at[key]:
                before = self._by(term - 1 if term < self.length else term)
                _imply(self.program, self._by(term)(key), course.prerequisites, before)
                _imply(self.program, self._by(term)(key), course.corequisites, self._by(term))

    def _heed_standing(self) -> None:
        """At the open end, the credits come from courses that do not wait for as many themselves."""
        task = self.task
        waits = _least_standing(task) if task.late else {}
        supplies: dict[tuple[int, int], int] = {}
        for key in task.late:
            for term in self._at[key]:
                need = task.standing[key]
                if (need, term) not in supplies:
                    supplies[need, term] = enough = self.program.variable()
                    have = self._by(term - 1 if term < self.length else term)
                    sizes = [(v, task.size[o]) for o in task.courses if waits[o] < need for v in have(o)]
                    self.program.constrain([*(pair for pair in sizes if pair[1]), (enough, -need)], low=0)
                at_most(self.program, self._by(term)(key), [supplies[need, term]])

    def _heed_caps(self) -> None:
        sizes = _sizes(self.task)
        for term in range(self.length):
            cap, load = self.task.cap_in(term), self.load(term)
            self.program.constrain(load, high=cap)
            # A term of 18 holds four courses of 4, not four and a half.
            for size in (size for size in sizes if cap % size):
                self.program.constrain([(v, own // size) for v, own in load if own >= size], high=cap // size)

    def solve(self, budget: Budget, checks: int | None = None) -> MilpSolution:
        """Rules out, one after another, sets of courses at the open end that wait for each other."""
        task, taken = self.task, self._by(self.length)
        while True:
            solution = self.program.minimise(budget, checks=checks)
            if solution.values is None:
                return solution
            chosen = self.placement(solution.values)
            able = set(task.reachable(chosen))
            if not (circular := [key for key in chosen if key not in able]):
                return solution
            # The first of them to be taken needs a course from outside.
            helpers = [other for key in circular for other in task.courses[key].requisites]
            helpers += task.courses if any(task.standing[key] for key in circular) else ()
            outside = [v for other in dict.fromkeys(helpers) if other not in chosen for v in taken(other)]
            for key in circular:
                at_most(self.program, taken(key), outside)

    def _by(self, last: float) -> Have:
        return lambda key: [variable for term, variable in self._at[key].items() if term <= last]

    def load(self, term: int) -> list[tuple[int, int]]:
        size = self.task.size
        return [(at[term], size[key]) for key, at in self._at.items() if term in at and size[key]]

    def placement(self, values: Sequence[float]) -> Placement:
        return {
            key: term
            for key, at in self._at.items()
            for term, variable in at.items()
            if values[variable] > 0.5
        }


def _credits(task: Task) -> Cost:
    return lambda key, _: 0 if key in task.to_attempt else task.courses[key].expected_credits * _COST_SCALE


def _least_standing(task: Task) -> dict[str, float]:
    """The size that is passed before each course, at least, because of its own rule or its prerequisites'."""
    waits: dict[str, float] = dict(task.standing)
    for key in (key for stage in task.stages for key in stage):
        before = best_way(task.courses[key].prerequisites, waits.__getitem__)
        waits[key] = max(waits[other] for other in (key, *before))
    return waits


def _imply(program: Milp, condition: list[int], requisite: Requisite, have: Have) -> None:
    for part in conjuncts(requisite):
        ways = []
        for way in part.parts if isinstance(part, AnyOf) else (part,):
            if isinstance(way, str):
                ways += have(way)
            else:
                ways.append(followed := program.variable())
                _imply(program, [followed], way, have)
        at_most(program, condition, ways)


def _sum(variables: Iterable[int]) -> list[tuple[int, float]]:
    return [(variable, 1) for variable in variables]
