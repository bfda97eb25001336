"""A task made ready for the kernels, and its states and actions for callers in Python."""

import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import LimitError
from ..runtime.budget import Budget
from ..status import Status
from .dynamics import TOO_MANY, list_applicable, list_outcomes, unpack
from .graph import World
from .heuristics import forget
from .pruning import needed_parts
from .relaxation import relax
from .rules import MAX_OUTCOMES, START, UNSTARTED, new_scratch, pack, state_width
from .table import Words
from .task import Task

_WALKS, _WALK_STEPS, _WALK_WORK = 12, 25, 10**8
_MOST_PATH_STATES = 20_000


class Successor(NamedTuple):
    chance: float
    state: Words
    cost: float


def too_many_outcomes() -> LimitError:
    return LimitError(f"an action has more than {MAX_OUTCOMES:,} outcomes in one state", Status.MEMOUT)


class Model:
    """`facts` and `actions` are the task's numbers of those that are kept, which count from 1 here."""

    def __init__(self, task: Task, horizon: int | None, prune: bool, budget: Budget) -> None:
        whole = list(range(task.facts)), list(range(len(task.actions)))
        self.facts, self.actions = needed_parts(task) if prune else whole
        self.rules = rules = pack(task, self.facts, self.actions, horizon is not None, budget)
        self.horizon, self.width = horizon, state_width(rules)
        self.world = World(rules, new_scratch(rules), relax(rules), False)
        if prune and self._has_facts_to_forget(budget):
            self.world = self.world._replace(forgets=True)

    @property
    def gain(self) -> float:
        """The most that one action can gain."""
        gains = np.append(0, np.cumsum((-self.rules.changes["cost"]).clip(0)))
        return float(
            (gains[self.rules.actions["end_change"]] - gains[self.rules.actions["first_change"]]).max()
        )

    def state(self, true_facts: Iterable[int], steps_left: int | None = None) -> Words:
        bits = np.zeros(64 * self.width, np.uint8)
        bits[list(true_facts)] = 1
        state = np.packbits(bits, bitorder="little").view("<i8").astype(np.int64)
        if self.horizon is not None:
            state[-1] = self.horizon if steps_left is None else steps_left
        return state

    def before_start(self) -> Words:
        return self.state([UNSTARTED])

    def is_goal(self, state: Words) -> bool:
        return unpack(self.rules, state, self.world.scratch.holds)

    def applicable(self, state: Words) -> list[int]:
        """There are none in a goal, or without a step left."""
        scratch = self.world.scratch
        if self.is_goal(state) or (self.horizon is not None and not state[-1]):
            return []
        return sorted(
            scratch.applicable[: list_applicable(self.rules, scratch.holds, scratch.applicable)].tolist()
        )

    def successors(self, state: Words, action: int) -> list[Successor]:
        found, count = self.world.scratch.successors, self._list_outcomes(state, action)
        if count == TOO_MANY:
            raise too_many_outcomes()
        parts = found.chances[:count].tolist(), found.table.rows[:count].copy(), found.costs[:count].tolist()
        return [Successor(chance, after, cost / chance) for chance, after, cost in zip(*parts, strict=True)]

    def essence(self, state: Words) -> Words:
        """The state as the search knows it."""
        return self.without_unread(state) if self.world.forgets else state

    def without_unread(self, state: Words) -> Words:
        kept = state.copy()
        forget(self.world.relaxation, kept, self.world.scratch.holds_after)
        return kept

    def path(self, plan: Sequence[int], budget: Budget) -> list[tuple[Words, int]]:
        """States in which these actions lead to the goal, if chance is kind. Empty if none are found."""
        trail: list[tuple[Words, int]] = []
        stack, actions = [(self.before_start(), 0)], [START, *plan]
        seen: set[tuple[int, bytes]] = set()
        while stack and len(seen) < _MOST_PATH_STATES:
            budget.check()
            state, depth = stack.pop()
            del trail[depth:]
            if depth and self.is_goal(state):
                return trail[1:]
            if depth < len(actions) and (not depth or actions[depth] in self.applicable(state)):
                trail.append((state, actions[depth]))
                for _, after, _ in sorted(
                    self.successors(state, actions[depth]), key=lambda each: each.chance
                ):
                    if (key := (depth, after.tobytes())) not in seen and (after != state).any():
                        seen.add(key)
                        stack.append((self.essence(after), depth + 1))
        return []

    def _list_outcomes(self, state: Words, action: int) -> int:
        self.is_goal(state)
        return list_outcomes(self.rules, self.world.scratch, state, action)

    def _has_facts_to_forget(self, budget: Budget) -> bool:
        """Forgetting doubles the work for each state, so it must show its use on a few random walks."""
        draw, world = random.Random(0), self.world
        for _ in range(min(_WALKS, _WALK_WORK // (_WALK_STEPS * len(world.relaxation.members) + 1))):
            budget.check()
            state, actions, first = self.before_start(), [START], True
            for _ in range(_WALK_STEPS):
                if not actions or (count := self._list_outcomes(state, draw.choice(actions))) == TOO_MANY:
                    break
                before = world.scratch.successors.table.rows[draw.randrange(count)].copy()
                state = before.copy()
                if not forget(world.relaxation, state, world.scratch.holds_after):
                    break
                if not first and (state != before).any():
                    return True
                actions, first = self.applicable(state), False
        return False
