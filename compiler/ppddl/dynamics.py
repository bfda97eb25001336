"""A probabilistic task's rules, for playing and judging any policy, and for listing it as an MDP."""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..core.policies.dynamics import Branches, Dynamics, Flags, Floats, Ints, Rows
from ..errors import InputError, LimitError, expected_one_of, shown
from ..planners.classical.task import bracketed, step_words
from ..planners.probabilistic.model import Model
from ..planners.probabilistic.rules import START, UNSTARTED
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from .grounding import Grounded, ground
from .model import PpddlProblem

STOP = -1
_REMEMBERED = 2**17


class PpddlDynamics(Dynamics):
    """A state is the model's, and then a word that says whether the agent has stopped.

    Under a horizon, the model's state has the steps that are left.
    """

    slowness = 20

    def __init__(self, problem: PpddlProblem, grounded: Grounded | None = None, prune: bool = False) -> None:
        self.problem, self.name, self.horizon = problem, problem.name, problem.horizon
        self.grounded = grounded or ground(problem, Budget(), keep_idle=True)
        self.model = Model(self.grounded.task, problem.horizon, prune, Budget())
        self.objective = "cost" if problem.objective == "goal" else "reward"
        self.counts_only_goals = problem.objective == "goal" and problem.dead_end_cost is None
        self.facts = [bracketed(self.grounded.facts[fact]) for fact in self.model.facts]
        self.names = [bracketed(self.grounded.actions[action]) for action in self.model.actions]
        self.size, self._stopped = 50 + len(self.facts), np.append(np.zeros(self.model.width, np.int64), 1)
        self._outcomes = lru_cache(_REMEMBERED)(self._find_outcomes)
        self._choices = lru_cache(_REMEMBERED)(self._find_choices)
        self.before_start = np.append(self.model.before_start(), 0)
        self.start_chances, self.start, _ = self._outcomes(self.before_start.tobytes(), START)

    def state(self, facts: Iterable[str], step: int) -> Rows:
        """Facts that never change may be among them."""
        bits = (bit for fact in facts if (bit := self._bit_of.get(fact)))
        return np.append(self.model.state(bits, self.horizon and self.horizon - step), 0)[None]

    @cached_property
    def _bit_of(self) -> dict[str, int]:
        return {fact: bit for bit, fact in enumerate(self.facts, 1)}

    def _find_choices(self, state: bytes) -> tuple[bool, list[int]]:
        """Whether it is a goal, and its actions."""
        row = np.frombuffer(state, np.int64).copy()
        return (False, []) if row[-1] else (self.model.is_goal(row[:-1]), self.model.applicable(row[:-1]))

    def _find_outcomes(self, state: bytes, action: int) -> tuple[Floats, Rows, Floats]:
        if action == STOP:
            return np.ones(1), self._stopped[None], np.zeros(1)
        found = self.model.successors(np.frombuffer(state, np.int64)[:-1].copy(), action)
        after = np.zeros((len(found), len(self._stopped)), np.int64)
        after[:, :-1] = [self.model.essence(each.state) for each in found]
        problem, costs = self.problem, np.array([each.cost for each in found]) * (action != START)
        weight = (
            1 if problem.objective == "goal" else -(problem.objective == "reward" and problem.task.has_metric)
        )
        return np.array([each.chance for each in found]), after, weight * costs + 0.0

    def choices(self, states: Rows) -> Iterator[tuple[bool, list[int]]]:
        return (self._choices(state.tobytes()) for state in states)

    def ended(self, states: Rows) -> Flags:
        return np.array([not actions for _, actions in self.choices(states)], np.bool_)

    def at_goal(self, states: Rows) -> Flags:
        return np.array([is_goal for is_goal, _ in self.choices(states)], np.bool_)

    def final(self, states: Rows) -> Floats:
        problem, arrived = self.problem, self.at_goal(states)
        if problem.objective == "goal":
            return np.where(arrived, 0.0, problem.dead_end_cost or 0.0)
        return np.where(
            arrived, 1.0 if problem.objective == "probability" else float(problem.goal_reward), 0.0
        )

    def step(self, states: Rows, actions: Rows, branches: Branches) -> tuple[Floats, Rows]:
        pairs = zip(states, actions[:, 0].tolist(), strict=True)
        found = [self._outcomes(state.tobytes(), action) for state, action in pairs]
        chances, after, payoffs = map(np.concatenate, zip(*found, strict=True))
        taken = branches.choose(np.array([len(each[0]) for each in found]), chances)
        return payoffs[taken], after[taken]

    def legal(self, states: Rows, actions: Rows) -> Flags:
        pairs = zip(self.choices(states), actions[:, 0].tolist(), strict=True)
        return np.array([action == STOP or action in legal for (_, legal), action in pairs], np.bool_)

    def why_illegal(self, state: Rows, action: Rows) -> str:
        return "its precondition is false"

    def actions(self, states: Rows, most: int) -> tuple[Ints, Rows]:
        lists = [
            self._offered(state, legal)
            for state, (_, legal) in zip(states, self.choices(states), strict=True)
        ]
        if sum(map(len, lists)) > most:
            raise LimitError(f"there are more than {most:,} legal actions", Status.MEMOUT)
        return np.repeat(np.arange(len(lists)), list(map(len, lists))), np.concatenate(lists)[:, None]

    def _offered(self, state: Ints, legal: list[int]) -> list[int]:
        return [*legal, STOP]

    def exported(self, prune: bool) -> "ExportedDynamics":
        return ExportedDynamics(self.problem, None if prune else self.grounded, prune)

    def bits(self, states: Rows) -> Any:
        """A column for the bit before the facts', and one for each fact."""
        words = np.ascontiguousarray(states[:, :-1], "<i8").view(np.uint8)
        return np.unpackbits(words, axis=1, count=len(self.facts) + 1, bitorder="little")

    def named_states(self, states: Rows) -> list[list[str]]:
        return [[self.facts[bit] for bit in np.flatnonzero(row)] for row in self.bits(states)[:, 1:]]

    def named_actions(self, actions: Rows) -> list[str | None]:
        return [None if action == STOP else self.names[action - 1] for action in actions[:, 0].tolist()]

    @cached_property
    def _number_of(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names, 1)}

    def action_row(self, action: Any) -> list[int]:
        if action is None:
            return [STOP]
        if not isinstance(action, str):
            raise InputError(f"expected an action such as '(go a b)', or None to stop, found {shown(action)}")
        if not (number := self._number_of.get(action) or self._number_of.get(bracketed(step_words(action)))):
            raise InputError(expected_one_of("an action that can ever be legal", action, self.names))
        return [number]

    def state_text(self, state: list[str]) -> str:
        return " ".join(state) or "every fact that can change is false"

    def action_text(self, action: str | None) -> str:
        return action or "stop"


class ExportedDynamics(PpddlDynamics):
    """With one start, and with what is paid at the end of a run moved to its last step.

    Where only the runs that reach the goal count, to stop is no way out, and a dead end loops for ever.
    """

    def __init__(self, problem: PpddlProblem, grounded: Grounded | None, prune: bool) -> None:
        super().__init__(problem, grounded or ground(problem, Budget()), prune)
        if len(self.start) > 1 or self.at_goal(self.start)[0]:
            self.start, self.start_chances = self.before_start[None], np.ones(1)
        # The states count the steps, so this horizon only covers them, with the start and the stop.
        self.horizon = None if self.counts_only_goals else problem.horizon and problem.horizon + 2

    def _find_choices(self, state: bytes) -> tuple[bool, list[int]]:
        return (False, [START]) if state == self.before_start.tobytes() else super()._find_choices(state)

    def _find_outcomes(self, state: bytes, action: int) -> tuple[Floats, Rows, Floats]:
        if action == STOP and self.counts_only_goals:
            return np.ones(1), np.frombuffer(state, np.int64)[None], np.zeros(1)
        chances, after, payoffs = super()._find_outcomes(state, action)
        if self.counts_only_goals:
            return chances, after, payoffs
        return chances, after, payoffs + self.final(after) * self.ended(after)

    def ended(self, states: Rows) -> Flags:
        return np.asarray(self.at_goal(states) | (states[:, -1] == 1))

    def _offered(self, state: Ints, legal: list[int]) -> list[int]:
        return legal if legal == [START] or (legal and self.counts_only_goals) else [*legal, STOP]

    def state_texts(self, states: Rows) -> list[str]:
        texts = super().state_texts(states)
        if self.problem.horizon:
            texts = [f"{text}; steps left: {left}" for text, left in zip(texts, states[:, -2], strict=True)]
        marks = zip(texts, states[:, -1], self.bits(states)[:, UNSTARTED], strict=True)
        return [
            "stopped" if stopped else "before the start" if waits else text for text, stopped, waits in marks
        ]

    def named_actions(self, actions: Rows) -> list[str | None]:
        named = zip(
            actions[:, 0].tolist(),
            super().named_actions(np.where(actions == START, STOP, actions)),
            strict=True,
        )
        return ["start" if number == START else name for number, name in named]
