"""From a choice of courses to the plan that a student is shown."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ...planners.runtime.budget import Budget
from ..task import Task
from .balance import balanced, kept_within
from .chains import Placement, length_of
from .levels import windows
from .shortest import committed, count_for, shortest_plan

ABOUT_EQUAL = 0.08  # expected terms that keeping courses near their usual place may cost


@dataclass(frozen=True)
class Plan:
    placed: Placement
    at_least: int  # no plan has fewer terms

    @property
    def terms(self) -> list[list[str]]:
        terms: list[list[str]] = [[] for _ in range(length_of(self.placed))]
        for key, term in self.placed.items():
            terms[term].append(key)
        return terms


def best_plan(
    task: Task, cheapest: Collection[str], budget: Budget, expected_terms: Callable[[Placement], float]
) -> Plan:
    """As short as possible, then with no course far from its usual place, then as even as possible.

    A course may stay far if moving it would add to the `expected_terms` of following the plan.
    """
    placed, at_least = shortest_plan(task, cheapest, budget.capped(budget.remaining() * 0.7))
    fixed = committed(task, placed, count_for(task, placed))
    placed = balanced(fixed, placed, budget)
    near, enough = windows(task.degree, placed), None
    not_early = {key: (first, math.inf) for key, (first, _) in near.items()}
    not_first = {key: (min(first, 1), math.inf) for key, (first, _) in near.items()}
    for spans in (near, *[not_early] * (not_early != near), not_first):
        if (
            not all(first <= placed[key] <= last for key, (first, last) in spans.items())
            and not budget.expired()
        ):
            enough = enough or expected_terms(placed) + ABOUT_EQUAL
            if expected_terms(other := kept_within(fixed, placed, spans, budget)) <= enough:
                placed = other
                break
    return Plan({key: placed[key] for key in task.courses if key in placed}, at_least)
