"""The terms that a change of the rules would save the student who works ahead."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.simulation import Estimate
from ...planners.runtime.budget import Budget
from ..model import MOST_CREDITS, Course
from ..planning.chains import Placement, length_of
from ..planning.selection import by_program
from ..planning.shortest import lean, shortest_plan
from ..requisites import all_of, conjuncts, in_words
from ..task import Task
from ..words import counted
from .chain_lengths import terms_through
from .exact import QUICK_NODES, least_expected_terms
from .outlook import Outlook, students_for
from .policy import KnapsackPolicy

_TO_RANK, _TO_MEASURE = 2000, 10_000  # students, for a degree of the usual size
_MOST_TRIED = 150
_LEADERS = 10
_MORE_CREDITS = (1, 2, 3)


@dataclass(frozen=True)
class Change:
    words: str
    kind: str
    course: Course | None = None  # as it would be
    credits: float | None = None

    def of(self, task: Task) -> Task:
        if self.course:
            return replace(task, courses={**task.courses, self.course.key: self.course})
        return replace(task, degree=replace(task.degree, credits=self.credits or 0))


def what_if(
    task: Task, placed: Placement, outlook: Outlook, seed: int, budget: Budget
) -> list[dict[str, Any]]:
    """One change at a time, the best first. The leaders also get their fewest terms, where that is proven."""
    policy = outlook.policy
    if not placed:
        return []
    savings = None if isinstance(policy, KnapsackPolicy) else _computed(task, outlook.value, budget)
    if savings is None:
        policy = policy if isinstance(policy, KnapsackPolicy) else KnapsackPolicy.keeping_to(task, placed)
        savings = _simulated(policy, placed, seed, budget.capped(budget.remaining() * 0.7))
    savings.sort(key=lambda found: -found[1])
    return [
        {
            "change": change.words,
            "kind": change.kind,
            "course": change.course and change.course.key,
            "saved": round(saved, 4) + 0.0,
            "stderr": stderr,
            "fewest_terms": _fewest(change.of(task), placed, budget) if rank < _LEADERS else None,
        }
        for rank, (change, saved, stderr) in enumerate(savings)
    ]


def _changes(task: Task, keys: Collection[str]) -> Iterator[Change]:
    degree, label = task.degree, task.degree.labels.__getitem__
    for credits in (degree.credits + more for more in _MORE_CREDITS if degree.credits + more <= MOST_CREDITS):
        yield Change(f"Allow {counted(credits, 'credit')} a {degree.system}", "credits", credits=credits)
    for key in keys:
        course = task.courses[key]
        parts = conjuncts(course.prerequisites)
        for part in parts:
            eased = replace(course, prerequisites=all_of(other for other in parts if other != part))
            yield Change(f"Let {label(key)} be taken without {in_words(part, label)}", "prerequisite", eased)
        for season in (
            season for season in degree.seasons if course.offered and season not in course.offered
        ):
            eased = replace(course, offered=(*course.offered, season))
            yield Change(f"Offer {label(key)} every {season} too", "season", eased)


_Saving = tuple[Change, float, float | None]  # with its standard error, if it was simulated


def _computed(task: Task, value: float, budget: Budget) -> list[_Saving] | None:
    savings: list[_Saving] = []
    for change in _changes(task, task.courses):
        if (terms := least_expected_terms(change.of(task).pruned(), budget, 4 * QUICK_NODES)) is None:
            return None
        savings.append((change, value - terms, None))
    return savings


def _simulated(policy: KnapsackPolicy, placed: Placement, seed: int, budget: Budget) -> list[_Saving]:
    """The same students go through both degrees. The leaders are measured again, on others."""
    task = policy.task.only({*policy.keys, *placed})
    through = terms_through(policy.task, policy.programme.links)
    changes = [*_changes(task, sorted(placed, key=lambda key: -through.get(key, 0)))][:_MOST_TRIED]

    def measured(some: Sequence[Change], students: int, stream: int) -> list[_Saving]:
        random, size = np.random.default_rng([seed, stream]), students_for(policy, students)
        luck = {key: random.geometric(course.pass_probability, size) for key, course in task.courses.items()}

        def terms(own: Task) -> Any:
            rule = replace(KnapsackPolicy.keeping_to(own, lean(own, placed, False)), knobs=policy.knobs)
            return rule.play(np.column_stack([luck[key] for key in rule.keys]))

        before = terms(task)
        return [(c, *Estimate.of(before - terms(c.of(task)))[:2]) for c in some if not budget.expired()]

    ranked = sorted(measured(changes, _TO_RANK, 4), key=lambda found: -found[1])
    leaders = measured([change for change, *_ in ranked[:_LEADERS]], _TO_MEASURE, 5)
    return [*leaders, *ranked[len(leaders) :]]


def _fewest(task: Task, known: Mapping[str, int], budget: Budget) -> int | None:
    if budget.expired():
        return None
    task = task.pruned(known)
    placed, at_least = shortest_plan(task, by_program(task, budget)[0], budget)
    return at_least if at_least in (length_of(placed), length_of(known)) else None
