"""The rules of the RDDL domain, solved by brute force and sharing no code with planc."""

import math
from functools import cache
from itertools import combinations, permutations, product

from hypothesis import strategies as st

from planc.advising import Course, Curriculum


def chance(course, passed):
    count = len(course.prerequisites)
    prior = course.pass_probability
    if prior is None:
        prior = 0.2 if count else 0.8
    return prior + (1 - prior) * len(passed.intersection(course.prerequisites)) / (count + 1)


def optimal_reward(curriculum):
    @cache
    def value(passed, taken, left):
        if not left or all(c.name in passed for c in curriculum.courses if c.required):
            return 0.0
        open_courses = [c for c in curriculum.courses if c.name not in passed]
        choices = (s for n in range(curriculum.per_semester + 1) for s in combinations(open_courses, n))
        return max(after(passed, taken, left, choice) for choice in choices) - curriculum.penalty

    def after(passed, taken, left, choice):
        total = -sum(c.retake_cost if c.name in taken else c.cost for c in choice)
        for grades in product((True, False), repeat=len(choice)):
            results = list(zip(choice, grades, strict=True))
            weight = math.prod(chance(c, passed) if ok else 1 - chance(c, passed) for c, ok in results)
            now_passed = passed | {c.name for c, ok in results if ok}
            total += weight * value(now_passed, (taken | {c.name for c in choice}) - now_passed, left - 1)
        return total

    return value(
        frozenset(c.name for c in curriculum.courses if c.passed),
        frozenset(c.name for c in curriculum.courses if c.taken),
        curriculum.horizon,
    )


def cheapest_plan_cost(curriculum):
    """Over every order of every set of courses; infinite if there is no plan."""
    open_courses = [c for c in curriculum.courses if not c.passed]
    plans = (plan for n in range(len(open_courses) + 1) for plan in permutations(open_courses, n))
    return min(_plan_cost(curriculum, plan) for plan in plans)


def _plan_cost(curriculum, plan):
    passed, cost = {c.name for c in curriculum.courses if c.passed}, 0.0
    for course in plan:
        if not (p := chance(course, passed)):
            return math.inf
        first = course.retake_cost if course.taken else course.cost
        cost += first + curriculum.penalty + (1 / p - 1) * (course.retake_cost + curriculum.penalty)
        passed.add(course.name)
    return cost if all(c.name in passed for c in curriculum.courses if c.required) else math.inf


@st.composite
def curricula(draw, most_courses=5):
    fees = st.sampled_from([1, 2, 0, 0.5, 7, 40])
    rarely = st.sampled_from([False] * 6 + [True])
    count = draw(st.integers(1, most_courses))
    courses = [
        Course(
            f"c{number}",
            tuple(f"c{other}" for other in range(number) if draw(st.booleans())),
            required=draw(st.booleans()) or number == count - 1,
            pass_probability=draw(st.sampled_from([None, 0.05, 0.3, 0.6, 0.9, 1, 0])),
            cost=draw(fees),
            retake_cost=draw(fees),
            passed=draw(rarely),
            taken=draw(rarely),
        )
        for number in range(count)
    ]
    return Curriculum(
        tuple(draw(st.permutations(courses))),
        per_semester=draw(st.integers(1, 3)),
        horizon=draw(st.sampled_from([8, 5, 3, 2, 1, 15, 0])),
        penalty=draw(st.sampled_from([5, 20, 1, 100, 0])),
    )
