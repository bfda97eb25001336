"""A policy as a table from states to actions, in PDDL's words."""

from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..core.policies.dynamics import Player, Rows
from ..core.policy import Policy
from ..errors import InputError, shown
from ..planners.classical.task import bracketed, step_words
from ..planners.probabilistic.graph import NONE
from ..planners.probabilistic.model import Model
from ..planners.probabilistic.table import Words
from ..planners.probabilistic.valuation import Choices, Score
from ..planners.runtime.budget import Budget
from .dynamics import PpddlDynamics
from .grounding import Grounded, ground
from .model import PpddlProblem
from .optima import solved_values

_BY_STATE = ("states", "actions", "is_goal", "chances", "totals")


class Node(NamedTuple):
    facts: tuple[str, ...]  # the true ones that can change and matter
    action: str | None  # None in a goal, where the policy gives up, and before an uncertain start
    is_goal: bool
    goal_probability: float
    outcomes: list[tuple[float, int]]  # each chance, and the number of the node


class PpddlPolicy(Policy[PpddlProblem]):
    """`facts` and `actions` name the bits and the action numbers of `choices`. Both count from 1."""

    def __init__(
        self, problem: PpddlProblem, facts: list[str], actions: list[str], choices: Choices, forgets: bool
    ) -> None:
        super().__init__(problem)
        self.facts, self.actions, self.choices, self.forgets = facts, actions, choices, forgets

    @classmethod
    def of(cls, problem: PpddlProblem, grounded: Grounded, model: Model, choices: Choices) -> "PpddlPolicy":
        used = np.unique(choices.actions[choices.actions > 0])
        actions = [bracketed(grounded.actions[model.actions[number - 1]]) for number in used]
        numbers = np.where(choices.actions > 0, np.searchsorted(used, choices.actions) + 1, choices.actions)
        facts = [bracketed(grounded.facts[fact]) for fact in model.facts]
        policy = cls(problem, facts, actions, choices._replace(actions=numbers), model.world.forgets)
        if policy.forgets:
            policy._forgetting = model, np.arange(len(facts) + 1)
        return policy

    def data(self) -> dict[str, Any]:
        choices, steps = self.choices, self.choices.transitions
        names = {"facts": self.facts, "action_names": self.actions, "forgets": self.forgets}
        graph = {"edge_chances": steps.data, "edge_targets": steps.indices, "edge_starts": steps.indptr}
        arrays = {key: getattr(choices, key) for key in _BY_STATE}
        return {**names, **graph, **arrays, "cost": choices.cost, "score": list(map(float, choices.score))}

    @classmethod
    def from_data(cls, problem: PpddlProblem, data: Mapping[str, Any]) -> "PpddlPolicy":
        arrays, size = {key: data[key] for key in _BY_STATE}, len(data["states"])
        steps = csr_array(
            (data["edge_chances"], data["edge_targets"], data["edge_starts"]), shape=(size, size)
        )
        steps.check_format()
        if {*map(len, arrays.values())} != {size} or arrays["actions"].max() > len(data["action_names"]):
            raise ValueError
        choices = Choices(**arrays, transitions=steps, cost=data["cost"], score=Score(*data["score"]))
        return cls(problem, data["facts"], data["action_names"], choices, bool(data["forgets"]))

    @cached_property
    def player(self) -> Player:
        rules = PpddlDynamics(self.problem)

        def decide(states: Rows, step: int) -> Rows:
            return np.array([rules.action_row(self(state, step)) for state in rules.named_states(states)])

        return Player(rules, decide, solved_values=partial(solved_values, rules))

    def __call__(self, state: Iterable[str], step: int = 0) -> str | None:
        """The action after `step` others, where these facts are true. None in a goal, and to give up."""
        if isinstance(state, str):
            raise InputError(f"expected a collection of facts such as ['(at a)'], found {shown(state)}")
        return self.action_for(self.bits_of(state), step)

    def bits_of(self, facts: Iterable[str]) -> int:
        bits = (self.bit_of.get(fact) or self.bit_of.get(bracketed(step_words(fact))) for fact in facts)
        return sum({1 << bit for bit in bits if bit})

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: value for key, value in vars(self).items() if key not in ("_forgetting", "_rows", "player")
        }

    @cached_property
    def bit_of(self) -> dict[str, int]:
        return {fact: bit for bit, fact in enumerate(self.facts, 1)}

    def action_for(self, bits: int, step: int) -> str | None:
        row = self.row_of(bits, step)
        return None if row is None else self._action(row)

    def row_of(self, bits: int, step: int) -> int | None:
        """In `choices`, of the state with these bits. None if the policy never gets there."""
        horizon = self.problem.horizon
        size = 8 * (self.choices.states.shape[1] - bool(horizon))
        steps_left = (horizon - step).to_bytes(8, "little", signed=True) if horizon else b""
        state = bits.to_bytes(size, "little")
        if self.forgets and state + steps_left not in self._rows:
            state = self._essence(state)
        return self._rows.get(state + steps_left)

    def first_action(self) -> str | None:
        """None too if it depends on how an uncertain start turns out."""
        actions = {self._action(row) for row in self.choices.transitions[[0]].indices}
        return actions.pop() if len(actions) == 1 else None

    def graph(self, limit: int) -> list[Node]:
        """The first nodes, breadth first. An outcome may lead to one beyond the limit."""
        choices, steps = self.choices, self.choices.transitions
        first = int(steps.indptr[1] == 1)  # a sure start needs no node before it
        return [
            Node(
                self.true_facts(row),
                self._action(row),
                bool(choices.is_goal[row]),
                float(choices.chances[row]),
                [
                    (float(steps.data[edge]), int(steps.indices[edge]) - first)
                    for edge in range(*steps.indptr[row : row + 2])
                ],
            )
            for row in range(first, min(first + limit, len(choices.actions)))
        ]

    def true_facts(self, row: int) -> tuple[str, ...]:
        bits = _bits(self.choices.states[row].astype("<i8").tobytes())[1 : len(self.facts) + 1]
        return tuple(self.facts[bit] for bit in np.flatnonzero(bits))

    def _action(self, row: int) -> str | None:
        number = self.choices.actions[row]
        return None if number in (NONE, 0) else self.actions[int(number) - 1]

    @cached_property
    def _rows(self) -> dict[bytes, int]:
        return {state.tobytes(): row for row, state in enumerate(self.choices.states.astype("<i8"))}

    @cached_property
    def _forgetting(self) -> tuple[Model, Words]:
        """The model, and its bit for each of ours."""
        grounded = ground(self.problem, Budget())
        model = Model(grounded.task, None, True, Budget())
        bits = {bracketed(grounded.facts[fact]): bit for bit, fact in enumerate(model.facts, 1)}
        return model, np.array([0, *(bits.get(fact, 0) for fact in self.facts)])

    def _essence(self, state: bytes) -> bytes:
        model, places = self._forgetting
        bits = _bits(state)
        kept = model.without_unread(model.state(places[np.flatnonzero(bits)]))
        bits[: len(places)] &= _bits(kept.astype("<i8").tobytes())[places]
        return np.packbits(bits, bitorder="little").tobytes()


def _bits(state: bytes) -> Any:
    return np.unpackbits(np.frombuffer(state, np.uint8), bitorder="little")
