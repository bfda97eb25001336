from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
from hypothesis import strategies as st

from planc.advising import Course, Curriculum
from planc.advising.milp import select_courses
from planc.advising.refine import refine
from planc.advising.task import CourseTask, expected_cost
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort

from ..naive import chance


def plan_of(curriculum):
    task = CourseTask(curriculum, expected_cost(curriculum.penalty / curriculum.per_semester))
    return select_courses(task, Budget()).courses or ()


def solved(curriculum, budget=Budget()):  # noqa: B008
    return refine(curriculum, plan_of(curriculum), 0.0, budget and Effort(budget), 0)


def no_progress(*_):
    pass


def random_flags(seed, size):
    return np.random.default_rng(seed).random(size) < 0.5


def in_state(curriculum, passed, taken, left):
    courses = tuple(
        replace(c, passed=c.passed or c.name in passed, taken=c.taken or c.name in taken)
        for c in curriculum.courses
    )
    return replace(curriculum, courses=courses, horizon=left)


def policy_outcome(curriculum, policy):
    """The exact reward and graduation chance, by the RDDL rules. Fails on an illegal action."""

    @cache
    def outcome(passed, taken, left):
        if all(c.name in passed for c in curriculum.courses if c.required):
            return np.array([0.0, 1.0])
        if not left:
            return np.zeros(2)
        names = policy(passed, taken, left)
        assert len(set(names)) == len(names) <= curriculum.per_semester and not passed.intersection(names)
        courses = [curriculum.by_name[name] for name in names]
        fees = sum(c.retake_cost if c.name in taken else c.cost for c in courses)
        total = np.array([-curriculum.penalty - fees, 0.0])
        for grades in product((True, False), repeat=len(names)):
            results = list(zip(courses, grades, strict=True))
            if weight := np.prod([chance(c, passed) if ok else 1 - chance(c, passed) for c, ok in results]):
                now = passed.union(c.name for c, ok in results if ok)
                total += weight * outcome(now, taken.union(names) - now, left - 1)
        return total

    passed, taken = (
        frozenset(c.name for c in curriculum.courses if getattr(c, k)) for k in ("passed", "taken")
    )
    return outcome(passed, taken, curriculum.horizon)


@st.composite
def worthwhile_curricula(draw, fewest=2, most=5):
    """Ones where graduating mostly pays, so that a bound has something to get wrong."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    count = int(random.integers(fewest, most + 1))
    courses = [
        Course(
            f"c{number}",
            tuple(f"c{other}" for other in range(number) if random.random() < 2 / (number + 1)),
            required=bool(random.random() < 0.5 or number == count - 1),
            pass_probability=float(random.choice([0.05, 0.15, 0.3, 0.5, 0.8, 1])),
            cost=float(random.choice([0, 1, 1, 3])),
            retake_cost=float(random.choice([0, 1, 2, 4])),
        )
        for number in range(count)
    ]
    return Curriculum(tuple(courses), int(random.integers(1, 4)), int(count * random.choice([1, 2, 4])), 5)
