"""From a choice of courses to the plan that a student is shown."""

from collections.abc import Collection
from dataclasses import dataclass

from ...planners.runtime.budget import Budget
from ..task import Task
from .balance import balanced
from .chains import Placement, length_of
from .shortest import committed, shortest_plan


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


def best_plan(task: Task, cheapest: Collection[str], budget: Budget) -> Plan:
    """As short as possible, then as even as possible. Courses keep the order of the file."""
    placed, at_least = shortest_plan(task, cheapest, budget.capped(budget.remaining() * 0.7))
    placed = balanced(committed(task, placed), placed, budget)
    return Plan({key: placed[key] for key in task.courses if key in placed}, at_least)
