"""Integer programs for HiGHS: the cheapest courses, and courses placed in a given number of terms."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from ...planners.integer.milp import Milp
from ...planners.runtime.budget import Budget
from ..requisites import AnyOf, Requisite, all_of, conjuncts
from ..task import Task
from .chains import Placement, earliest_terms, terms_after

Have = Callable[[str], list[int]]  # the variables whose sum is 1 if a course is had
# HiGHS's tolerances are absolute, so costs are counted in thousandths of a credit.
_COST_SCALE = 1000
_SELECTION_CHECKS = 2000


def cheapest_courses(task: Task, budget: Budget) -> tuple[list[str] | None, bool]:
    """The least expected credits that graduate, and whether that is proven."""
    program = Milp()
    taken = {key: program.variable(_cost(task, key)) for key in task.courses}

    def have(key: str) -> list[int]:
        return [taken[key]]

    _graduate(program, task, have)
    for key, course in task.courses.items():
        _imply(program, have(key), all_of([course.prerequisites, course.corequisites]), have)
    while True:
        solution = program.minimise(budget, checks=_SELECTION_CHECKS)
        if (values := solution.values) is None:
            return None, False
        chosen = {key: None for key, variable in taken.items() if values[variable] > 0.5}
        able = set(task.reachable(chosen))
        if not (circular := [key for key in chosen if key not in able]):
            return list(chosen), solution.status == "optimal"
        # These justify each other in a circle. The first of them to be taken needs a course from outside.
        outside = dict.fromkeys(
            o for key in circular for o in task.courses[key].requisites if o not in chosen
        )
        for key in circular:
            program.constrain([(taken[key], 1), *((taken[other], -1) for other in outside)], high=0)


class Timetable:
    """One binary for each course and term in which it may lie."""

    def __init__(self, task: Task, length: int, cost: Callable[[str, int], float] = lambda *_: 0) -> None:
        self.task, self.length, self.program = task, length, Milp()
        first, after = earliest_terms(task), terms_after(task)
        self._at = {
            key: {
                term: self.program.variable(cost(key, term))
                for term in range(first[key], length - after.get(key, 0))
                if task.offers(key, term)
            }
            for key in task.courses
        }
        _graduate(self.program, task, self._by(length))
        for key, course in task.courses.items():
            if not course.required:
                self.program.constrain(_sum(self._at[key].values()), high=1)
            for term in self._at[key]:
                _imply(self.program, self._by(term)(key), course.prerequisites, self._by(term - 1))
                _imply(self.program, self._by(term)(key), course.corequisites, self._by(term))
        for term in range(length):
            self.program.constrain(self.load(term), high=task.cap)
            # A term of 18 holds four courses of 4, not four and a half.
            for size in sorted({size for size in task.size.values() if size and task.cap % size}):
                whole = [(variable, own // size) for variable, own in self.load(term) if own >= size]
                self.program.constrain(whole, high=task.cap // size)

    @classmethod
    def cheapest(cls, task: Task, length: int) -> "Timetable":
        return cls(task, length, lambda key, _: 0 if key in task.to_attempt else _cost(task, key))

    def _by(self, last: int) -> Have:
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


def _cost(task: Task, key: str) -> float:
    return task.courses[key].expected_credits * _COST_SCALE


def _graduate(program: Milp, task: Task, have: Have) -> None:
    for key in task.required:
        program.constrain(_sum(have(key)), 1, 1)
    for group in task.groups:
        program.constrain(_sum(variable for key in group.members for variable in have(key)), low=group.choose)


def _imply(program: Milp, condition: list[int], requisite: Requisite, have: Have) -> None:
    for part in conjuncts(requisite):
        row = Counter(condition)
        for way in part.parts if isinstance(part, AnyOf) else (part,):
            if isinstance(way, str):
                row.subtract(have(way))
            else:
                row.subtract([followed := program.variable()])
                _imply(program, [followed], way, have)
        program.constrain([(variable, factor) for variable, factor in row.items() if factor], high=0)


def _sum(variables: Iterable[int]) -> list[tuple[int, float]]:
    return [(variable, 1) for variable in variables]
