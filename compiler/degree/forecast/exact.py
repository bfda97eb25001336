"""The best policy of a small degree, with every figure computed and none simulated."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...planners.runtime.budget import Budget
from ..planning.plan import ABOUT_EQUAL
from ..task import Task
from .arrays import Counts, Flags
from .induction import Induction
from .lattice import Bits, Lattice
from .outlook import NEARLY_ALL, Outlook, Policy, pass_rates

QUICK_NODES = 600_000
MOST_NODES = 20_000_000
_FREE_NODES = 1000  # whatever the limits
_BYTES_A_NODE = 200
_NODES_A_SECOND = 500_000
_USUAL_PHASES = 4
_TIE = 1e-11


@dataclass(frozen=True)
class BestPolicy(Policy):
    task: Task
    keys: tuple[str, ...]
    lattice: Lattice
    choice: Bits  # by phase and state: the node to go to

    def play(self, tries: Counts) -> Counts:
        terms = np.zeros(len(tries), np.int64)
        for students, _ in self._terms(tries):
            terms[students] += 1
        return terms

    def attempts(self, passed: Flags, term: int) -> Flags:
        lattice, places = self.lattice, np.arange(len(self.keys))
        bits = passed @ (1 << places)
        states = np.minimum(np.searchsorted(lattice.states, bits), len(lattice.states) - 1)
        if (lattice.states[states] != bits).any():
            message = (
                "expected passed courses that the rules allow together, found others: solve with --passed"
            )
            raise InputError(message, self.task.degree.name)
        goes_on = ~lattice.graduated[states]
        taken: Flags = (lattice.attempts[self._nodes(term, states)] * goes_on)[:, None] >> places & 1 == 1
        return taken

    def optima(self, passed: Flags, term: int) -> NDArray[np.float64]:
        """Unknown for a student who has passed a course that the policy leaves aside."""
        lattice, degree = self.lattice, self.task.degree
        place = {key: number for number, key in enumerate(degree.by_key)}
        own = passed[:, [place[key] for key in self.keys]]
        bits = own @ (1 << np.arange(len(self.keys)))
        states = np.minimum(np.searchsorted(lattice.states, bits), len(lattice.states) - 1)
        is_known = (lattice.states[states] == bits) & (
            passed.sum(axis=1) == own.sum(axis=1) + len(degree.passed)
        )
        return np.where(is_known, self._terms_to_expect[states, self.task.phase(term)], np.nan)

    @cached_property
    def _terms_to_expect(self) -> NDArray[np.float64]:
        """By state and phase."""
        table = Induction(self.lattice).table(pass_rates(self.task, self.keys).tolist())
        return table[self.lattice.first[:-1], :, 0]

    def data(self) -> dict[str, Any]:
        return {"courses": list(self.keys), "attempts": self.lattice.attempts[self.choice]}

    def trace(self, tries: Sequence[int]) -> list[list[str]]:
        return [self.lattice.keys_in(taken[0]) for _, taken in self._terms(np.array([tries], np.int64))]

    def _terms(self, tries: Counts) -> Iterator[tuple[Counts, Bits]]:
        """The students who are still there, and what each attempts."""
        lattice, places, left = self.lattice, np.arange(len(self.keys)), tries
        students = np.arange(len(tries))
        for term in count():
            states = np.searchsorted(lattice.states, (left == 0) @ (1 << places))
            if not (staying := ~lattice.graduated[states]).any():
                return
            students, attempts = students[staying], lattice.attempts[self._nodes(term, states[staying])]
            yield students, attempts
            left = left[staying] - (attempts[:, None] >> places & 1)

    def _nodes(self, term: int, states: Bits) -> Bits:
        nodes: Bits = self.choice[self.task.phase(term), states]
        return nodes

    def graduation(self, at_least: int) -> list[float]:
        """The chance of having graduated by each term, until nearly all have."""
        lattice, curve = self.lattice, list[float]()
        course, passed, failed = lattice.outcomes
        rates = pass_rates(self.task, self.keys)
        nodes: Bits = np.zeros(1, np.int64)
        chances: NDArray[Any] = np.ones(1)
        if lattice.graduated[0]:
            return [1.0] * at_least
        while len(curve) < at_least or curve[-1] < NEARLY_ALL:
            nodes = self._nodes(len(curve), lattice.state_of[nodes])
            while lattice.attempts[nodes].any():  # grades one course of each node; one with none stays
                wins = chances * rates[course[nodes]]
                nodes, places = np.unique([passed[nodes], failed[nodes]], return_inverse=True)
                chances = np.bincount(places.ravel(), np.concatenate([wins, chances - wins]))
            staying = ~lattice.graduated[lattice.state_of[nodes]]
            nodes, chances = nodes[staying], chances[staying]
            curve.append(1 - float(chances.sum()))
        return [max(0.0, round(chance, 12)) for chance in curve]


def _whole_lattice(task: Task, budget: Budget, most_nodes: int) -> Lattice | None:
    affordable = min(budget.free_memory() / _BYTES_A_NODE, budget.remaining() * _NODES_A_SECOND)
    nodes = int(max(_FREE_NODES, min(most_nodes, affordable) * min(1, _USUAL_PHASES / task.phases)))
    lattice = Lattice.of(task, list(task.courses), nodes)
    return lattice if lattice and (task.counting.is_plain or lattice.counted is not None) else None


def least_expected_terms(task: Task, budget: Budget, most_nodes: int) -> float | None:
    """None if the degree is too large."""
    lattice = _whole_lattice(task, budget, most_nodes)
    return Induction(lattice).expected_terms() if lattice else None


def exact_outlook(
    task: Task, planned: Collection[str], early: Collection[str], budget: Budget, most_nodes: int
) -> Outlook | None:
    """None if the degree is too large. Among equally good first terms, `planned` is preferred.

    The courses that it is too `early` for are left out of the first term if that is about as good.
    """
    if (lattice := _whole_lattice(task, budget, most_nodes)) is None:
        return None
    induction, rates = Induction(lattice), pass_rates(task, lattice.tracked)
    table = induction.table(rates.tolist())[:, :, 0]
    value, within = float(table[0, 0]), task.degree.terms_left
    policy = BestPolicy(task, lattice.tracked, lattice, _choices(lattice, table, planned))

    def saved(place: int) -> float:
        sure = np.where(np.arange(len(rates)) == place, 1, rates)
        return max(0.0, round(value - float(induction.table(sure.tolist())[0, 0, 0]), 10))

    take, take_loss = _first_term(policy, table, early)
    bottlenecks = {key: saved(place) for place, key in enumerate(lattice.tracked) if not budget.expired()}
    return Outlook(
        policy=policy,
        take=take,
        take_loss=take_loss,
        value=value,
        lower=value,
        upper=value,
        graduation=policy.graduation(max(1, within)),
        best_on_time=None if budget.expired() else _best_chance(lattice, within),
        bottlenecks=bottlenecks if len(bottlenecks) == len(rates) else {},
    )


def _first_term(
    policy: BestPolicy, table: NDArray[np.float64], early: Collection[str]
) -> tuple[list[str], float]:
    """And the terms that it costs beside the best."""
    lattice, best = policy.lattice, policy.choice[0, 0]
    if lattice.graduated[0]:
        return [], 0.0
    nodes, barred = slice(lattice.first[1]), sum(1 << n for n, key in enumerate(policy.keys) if key in early)
    losses = table[nodes, lattice.task.phase(1)] - table[best, lattice.task.phase(1)]
    losses[~lattice.legal[0, nodes] | (lattice.attempts[nodes] & barred != 0)] = np.inf
    if lattice.attempts[best] & barred and losses.min() <= ABOUT_EQUAL:
        return lattice.keys_in(lattice.attempts[losses.argmin()]), max(0.0, round(float(losses.min()), 10))
    return lattice.keys_in(lattice.attempts[best]), 0.0


def _choices(lattice: Lattice, table: NDArray[np.float64], planned: Collection[str]) -> Bits:
    """Of the best nodes the first, which attempts no course in vain."""
    task, starts, numbers = lattice.task, lattice.first[:-1], np.arange(len(table))
    wanted = sum(1 << place for place, key in enumerate(lattice.tracked) if key in planned)
    choices = []
    for phase in range(task.phases):
        terms = np.where(lattice.legal[phase], table[:, task.phase(phase + 1)], np.inf)
        is_best = terms <= np.minimum.reduceat(terms, starts)[lattice.state_of] * (1 + _TIE)
        choice = np.minimum.reduceat(np.where(is_best, numbers, len(table)), starts)
        if phase == 0:
            as_planned = np.flatnonzero((is_best & (lattice.attempts == wanted))[: lattice.first[1]])
            choice[0] = next(iter(as_planned), choice[0])
        choices.append(choice)
    return np.array(choices)


def _best_chance(lattice: Lattice, within: int) -> float:
    """Of graduating in that many terms, for a student who aims at nothing else."""
    if lattice.graduated[0]:
        return 1.0
    course, passed, failed = lattice.outcomes
    rate, starts = pass_rates(lattice.task, lattice.tracked)[course], lattice.first[:-1]
    counts = np.bitwise_count(lattice.attempts)
    layers = [np.flatnonzero(counts == number) for number in range(1, int(counts.max()) + 1)]
    steps = [(nodes, rate[nodes], passed[nodes], failed[nodes]) for nodes in layers]
    by_state, by_node = lattice.graduated.astype(np.float64), np.empty(len(course))
    for term in reversed(range(within)):
        by_node[starts] = by_state
        for nodes, p, won, lost in steps:
            by_node[nodes] = p * by_node[won] + (1 - p) * by_node[lost]
        by_state = np.maximum.reduceat(by_node * lattice.legal[lattice.task.phase(term)], starts)
    return round(float(by_state[0]), 12)
