"""What a student can expect, and the rule that leads there."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.policies.dynamics import Player, Rows
from ...core.policy import Policy as AnyPolicy
from ...core.simulation import Simulation
from ..dynamics import DegreeDynamics
from ..model import Degree
from ..task import Task
from .arrays import Counts, Flags, Floats

NEARLY_ALL = 0.9995  # the chance of having graduated at which a curve may end
FEWEST_STUDENTS = 100
_USUAL_WORK = 1000  # courses times terms
_BATCH = 20_000


class Policy(AnyPolicy[Degree], ABC):
    """Chooses each term's courses. `tries` says at which attempt a student would pass each of `keys`."""

    task: Task
    keys: tuple[str, ...]

    @property
    def problem(self) -> Degree:  # type: ignore[override]
        return self.task.degree

    @abstractmethod
    def play(self, tries: Counts) -> Counts:
        """The terms of each student."""

    @abstractmethod
    def attempts(self, passed: Flags, term: int) -> Flags:
        """By student and course: what is taken in that term, by those who have passed these."""

    def choose(self, passed: Flags, term: int) -> Flags:
        """As `attempts`, with a column for each course of the degree."""
        place = {key: number for number, key in enumerate(self.task.degree.by_key)}
        columns, taken = [place[key] for key in self.keys], np.zeros_like(passed)
        taken[:, columns] = self.attempts(passed[:, columns], term)
        return taken

    @cached_property
    def player(self) -> Player:
        rules = DegreeDynamics(self.problem)

        def decide(states: Rows, term: int) -> Rows:
            return rules.packed(self.choose(rules.passed(states), term))

        return Player(rules, decide, lambda states, term: self.optima(rules.passed(states), term))

    def optima(self, passed: Flags, term: int) -> Floats | None:
        """The fewest terms to expect, if they are known. `passed` is as for `choose`."""
        return None

    def courses(self, passed: Collection[str], term: int = 0) -> list[str]:
        """What to take in a term, which counts from 0, the coming one. Nothing for a graduate."""
        [taken] = self.attempts(np.array([[key in passed for key in self.keys]], np.bool_), term)
        return [key for key, is_taken in zip(self.keys, taken, strict=True) if is_taken]

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """Arrays and JSON, for `restore_policy`."""

    @abstractmethod
    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        """One student's courses, term by term."""


@dataclass(frozen=True, kw_only=True)
class Outlook:
    policy: Policy
    take: list[str]  # in the coming term
    take_loss: float = 0.0  # the terms that it costs beside the policy's own choice
    value: float  # the policy's expected terms
    lower: float
    upper: float
    stderr: float | None = None  # None where nothing was simulated
    graduation: list[float]  # by the end of term 1, 2...
    best_on_time: float | None = None  # of any policy
    bottlenecks: dict[str, float]


def pass_rates(task: Task, keys: Sequence[str]) -> Floats:
    return np.array([task.courses[key].pass_probability for key in keys])


def draw_tries(policy: Policy, students: int, random: np.random.Generator) -> Counts:
    return random.geometric(pass_rates(policy.task, policy.keys), (students, len(policy.keys)))


def students_for(policy: Policy, usual: int) -> int:
    """Fewer for a degree that takes long to play."""
    typical = np.ceil(1 / pass_rates(policy.task, policy.keys) - 0.5).astype(np.int64)
    work = len(policy.keys) * policy.play(typical[None])[0]
    return max(FEWEST_STUDENTS, int(usual * min(1, _USUAL_WORK / work)))


def chance_within(curve: Sequence[float], terms: int) -> float:
    return curve[terms - 1] if terms else 0.0


def graduation_curve(terms: Counts, at_least: int) -> list[float]:
    """The share of these students who have graduated by each term, until nearly all have."""
    shares = np.cumsum(np.bincount(terms, minlength=at_least + 1))[1:] / len(terms)
    curve: list[float] = shares[: max(at_least, int(np.searchsorted(shares, NEARLY_ALL)) + 1)].tolist()
    return curve


def simulate(policy: Policy, students: int, seed: int) -> Simulation:
    degree, random = policy.task.degree, np.random.default_rng([seed, 3])
    batches = (min(_BATCH, students - done) for done in range(0, students, _BATCH))
    terms = np.concatenate([policy.play(draw_tries(policy, size, random)) for size in batches])
    curve = graduation_curve(terms, max(1, degree.terms_left))
    on_time = float((terms <= degree.terms_left).mean())
    return Simulation.of(degree.name, "builtin", terms, graduation=curve, on_time=on_time)
