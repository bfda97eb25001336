"""The classical task as an integer program: one binary for each course and count of passed prerequisites."""

import math
from dataclasses import dataclass

from ..planners.integer.milp import Milp
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from .task import CourseTask

# Costs are scaled so that a known plan costs this much, which makes HiGHS's absolute tolerances negligible.
_WORKING_SIZE = 1e6
_TOLERANCE = 1e-8  # relative; taken off the bound


@dataclass(frozen=True)
class Selection:
    status: Status
    courses: tuple[str, ...] | None = None  # in a valid order
    lower_bound: float = 0.0  # proven, on the optimal cost


def select_courses(task: CourseTask, budget: Budget, work: float = math.inf) -> Selection:
    """At a limit, the best selection known: there always is one unless the task is unsolvable.

    `work` limits the steps of branch and bound, times the courses and prerequisites.
    """
    if (greedy := task.greedy_plan) is None:
        return Selection(Status.UNSOLVABLE)
    if not (known := task.cost_of(greedy)):
        return Selection(Status.OPTIMAL, greedy)
    checks = work / sum(1 + len(course.prerequisites) for course in task.open_courses)
    if budget.expired() or checks < 1:
        return Selection(Status.FEASIBLE, greedy)
    program, taken = _program(task, known)
    solution = program.minimise(budget, checks=None if checks == math.inf else int(checks))
    bound = max(0.0, (solution.lower_bound or 0.0) / _WORKING_SIZE - _TOLERANCE) * known
    if (values := solution.values) is None:
        return Selection(Status.FEASIBLE, greedy, bound)
    found = tuple(name for name, variable in taken.items() if values[variable] > 0.5)
    return Selection(solution.status, min(found, greedy, key=task.cost_of), bound)


def _program(task: CourseTask, known_cost: float) -> tuple[Milp, dict[str, int]]:
    program = Milp()
    taken = {course.name: program.variable() for course in task.open_courses}
    for course in task.open_courses:
        own = taken[course.name]
        with_count = {
            count: program.variable(cost / known_cost * _WORKING_SIZE)
            for count, cost in task.costs[course.name].items()
        }
        program.constrain([(own, -1), *((variable, 1) for variable in with_count.values())], 0, 0)
        if course.required:
            program.constrain([(own, 1)], low=1)
        # A prerequisite helps only as far as both courses are taken, which tightens the relaxation.
        helping = {name: program.variable(integer=False) for name in course.prerequisites if name in taken}
        for name, helps in helping.items():
            program.constrain([(helps, 1), (taken[name], -1)], high=0)
            program.constrain([(helps, 1), (own, -1)], high=0)
        already = len(course.prerequisites) - len(helping)
        needed = [(variable, count - already) for count, variable in with_count.items() if count > already]
        program.constrain([*needed, *((helps, -1) for helps in helping.values())], high=0)
    return program, taken
