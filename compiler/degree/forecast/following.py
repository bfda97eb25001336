"""What becomes of students who keep to a plan: each term, what is overdue comes first."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.simulation import Estimate
from ..planning.chains import first_plan
from ..planning.shortest import committed
from ..task import Task
from .arrays import Counts, Floats
from .outlook import NEARLY_ALL, chance_within, draw_tries, graduation_curve, students_for
from .policy import KnapsackPolicy

Deadline = tuple[Collection[str], int]  # courses, and the term by whose end they are to be passed
_STUDENTS = 5000  # for a degree of the usual size
_MOST_EXACT = 12  # courses
_MOST_EXACT_TERMS = 400
_NOBODY = 1e-12


@dataclass(frozen=True)
class Following:
    expected_terms: float
    stderr: float  # 0 where nothing was simulated
    graduation: list[float]
    attempts: Mapping[str, list[float]]  # of the average student, by course and term
    chances: list[float]  # of meeting each deadline

    def summary(self, within: int) -> dict[str, Any]:
        return {
            "expected_terms": self.expected_terms,
            "stderr": self.stderr,
            "on_time": chance_within(self.graduation, within) if self.attempts else 1.0,
            "graduation": self.graduation,
        }


def following(
    task: Task,
    timetable: Mapping[str, int],
    seed: int,
    waits: bool = True,
    deadlines: Sequence[Deadline] = (),
) -> Following:
    """With `waits`, no course is taken before its term."""
    at_least = max(1, task.degree.terms_left)
    if not timetable:
        return Following(0.0, 0.0, [1.0] * at_least, {}, [1.0] * len(deadlines))
    fixed = committed(task, timetable)
    policy = KnapsackPolicy.keeping_to(fixed, first_plan(fixed)).in_order_of(timetable, waits)
    watched = [([policy.keys.index(key) for key in keys if key in timetable], due) for keys, due in deadlines]
    if len(timetable) <= _MOST_EXACT and (exact := _computed(policy, watched, at_least)):
        return exact
    tries = draw_tries(policy, students_for(policy, _STUDENTS), np.random.default_rng([seed, 2]))
    terms, passed_in, attempts = policy.record(tries, 4 * (max(timetable.values()) + 1) + 40)
    curve = graduation_curve(terms, at_least)
    chances = [float((passed_in[:, places] <= due).all(axis=1).mean()) for places, due in watched]
    return Following(
        *Estimate.of(terms)[:2], curve, _by_course(policy, attempts[: len(curve)] / len(terms)), chances
    )


def _computed(
    policy: KnapsackPolicy, watched: list[tuple[list[int], int]], at_least: int
) -> Following | None:
    """Follows the chance of every passed set, as bits. None if students stay too long."""
    places, rates = np.arange(len(policy.keys)), policy.rates
    everything, width = (1 << len(places)) - 1, len(places)
    states: Counts = np.zeros(1, np.int64)
    chances: NDArray[Any] = np.ones(1)
    staying, attempts, met = list[float](), [], [1.0] * len(watched)
    for term in count():
        if chances.sum() < _NOBODY:
            break
        if term == _MOST_EXACT_TERMS:
            return None
        taken = policy.attempts(states[:, None] >> places & 1 == 1, term)
        attempts.append(chances @ taken)
        states = states | taken @ (1 << places) << width  # the attempts that are still to be graded
        for place in np.flatnonzero(taken.any(axis=0)):
            bit = states >> width & 1 << place
            wins, graded = chances * rates[place] * (bit > 0), states ^ bit << width
            states, where = np.unique([graded | bit, graded], return_inverse=True)
            chances = np.bincount(where.ravel(), np.concatenate([wins, chances - wins]))
        stays = (states != everything) & (chances > 0)
        states, chances = states[stays], chances[stays]
        staying.append(float(chances.sum()))
        for number, (own, due) in enumerate(watched):
            if due == term:
                mask = sum(1 << place for place in own)
                met[number] = round(1 - float(chances[states & mask != mask].sum()), 12)
    curve = [max(0.0, round(1 - chance, 12)) for chance in staying] + [1.0] * at_least
    curve = curve[: max(at_least, int(np.searchsorted(curve, NEARLY_ALL)) + 1)]
    return Following(
        round(1 + sum(staying), 10), 0.0, curve, _by_course(policy, np.array(attempts[: len(curve)])), met
    )


def _by_course(policy: KnapsackPolicy, attempts: Floats) -> dict[str, list[float]]:
    return dict(zip(policy.keys, attempts.T.tolist(), strict=True))
