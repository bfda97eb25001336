"""A proven lower bound on the expected cost within the horizon, from the classical task with other prices.

Let M be the cost of never graduating, and X the summed weight of all attempts up to graduation, where an
attempt weighs its share of the penalty and its fee. Every episode costs at least min(X, M). For any x0 < M,
u(x) = M - (M - x0) exp(-(x - x0) / (M - x0)) lies under min(x, M), and the least E[u(X)] is u(C), where C is
the optimal cost of the task priced by `_certainty_equivalent`. docs/methods/advising.md has the argument.
"""

import math
from collections.abc import Sequence

from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..milp import select_courses
from ..model import Course, Curriculum
from ..task import CourseTask, Price

_ROUNDS = 4
_ROUNDING = 1e-14  # of M: more than floating point can add
_NARROWINGS = 24


def cost_bound(curriculum: Curriculum, planned: Sequence[str], budget: Budget, work: float) -> float:
    """`planned` only guides the choice of x0: any choice is sound. `work` is for each program."""
    ceiling = curriculum.penalty * curriculum.horizon
    best, plans = 0.0, [tuple(planned)]
    for _ in range(_ROUNDS if ceiling else 0):
        room = _best_room(curriculum, plans, ceiling)
        task = CourseTask(curriculum, _certainty_equivalent(curriculum, room))
        selection = select_courses(task, budget, work)
        if selection.courses is None:
            break
        shortfall = min(_log_shortfall(ceiling, room, selection.lower_bound), math.log(ceiling))
        best = max(best, ceiling - math.exp(shortfall) - _ROUNDING * ceiling)
        if selection.courses in plans or selection.status is not Status.OPTIMAL:
            break
        plans.append(selection.courses)
    return best


def _best_room(curriculum: Curriculum, plans: Sequence[Sequence[str]], ceiling: float) -> float:
    """The M - x0 that would give the best bound, were the optimum among `plans`. A ternary search."""

    def shortfall(room: float) -> float:
        task = CourseTask(curriculum, _certainty_equivalent(curriculum, room))
        return _log_shortfall(ceiling, room, min(map(task.cost_of, plans)))

    low, high = 0.0, ceiling
    for _ in range(_NARROWINGS):
        left, right = low + 0.45 * (high - low), low + 0.55 * (high - low)
        low, high = (low, right) if shortfall(left) < shortfall(right) else (left, high)
    return high


def _log_shortfall(ceiling: float, room: float, cost: float) -> float:
    """ln(M - u(cost))"""
    return math.log(room) + (ceiling - room - cost) / room


def _certainty_equivalent(curriculum: Curriculum, room: float) -> Price:
    """-room * ln E[exp(-w N / room)] for N attempts of weight w, in a form that cannot overflow."""
    share = curriculum.penalty / curriculum.per_semester

    def price(course: Course, chance: float) -> float:
        # A required course's first fee is certain, so it can be counted in full.
        later = course.retake_cost if course.required else min(course.next_fee, course.retake_cost)
        first = course.next_fee if course.required else later
        retakes = math.log1p(-math.expm1(-(share + later) / room) * (1 - chance) / chance)
        return share + first + room * retakes

    return price
