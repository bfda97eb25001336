"""What a student can expect, and the rule that leads there."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.policy import Policy as AnyPolicy
from ...core.simulation import Simulation
from ..model import Degree
from ..task import Task

Counts = NDArray[np.int64]
NEARLY_ALL = 0.9995  # the chance of having graduated at which a curve may end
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
    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        """One student's courses, term by term."""


@dataclass(frozen=True, kw_only=True)
class Outlook:
    policy: Policy
    value: float  # the policy's expected terms
    lower: float
    upper: float
    stderr: float | None = None  # None where nothing was simulated
    graduation: list[float]  # by the end of term 1, 2...
    best_on_time: float | None = None  # of any policy
    bottlenecks: dict[str, float]


def pass_rates(task: Task, keys: Sequence[str]) -> NDArray[np.float64]:
    return np.array([task.courses[key].pass_probability for key in keys])


def draw_tries(policy: Policy, students: int, random: np.random.Generator) -> Counts:
    return random.geometric(pass_rates(policy.task, policy.keys), (students, len(policy.keys)))


def graduation_curve(terms: Counts, at_least: int) -> list[float]:
    """The share of these students who have graduated by each term, until nearly all have."""
    shares = np.cumsum(np.bincount(terms, minlength=at_least + 1))[1:] / len(terms)
    curve: list[float] = shares[: max(at_least, int(np.searchsorted(shares, NEARLY_ALL)) + 1)].tolist()
    return curve


def simulate(policy: Policy, students: int, seed: int) -> Simulation:
    degree, random = policy.task.degree, np.random.default_rng([seed, 3])
    batches = (min(_BATCH, students - done) for done in range(0, students, _BATCH))
    terms = np.concatenate([policy.play(draw_tries(policy, size, random)) for size in batches])
    curve = graduation_curve(terms, degree.terms_on_time)
    on_time = curve[degree.terms_on_time - 1]
    return Simulation.of(degree.name, "builtin", terms, graduation=curve, on_time=on_time)
