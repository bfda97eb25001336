"""A policy, in RDDL's words."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ..core.policies.dynamics import Player
from ..core.policy import Policy
from ..errors import InputError, shown
from ..planners.factored import policy as factored
from ..planners.factored.layout import Ints
from ..rddl.grounding import Grounded
from ..rddl.official_simulator import make_agent
from ..rddl.wording import Assignment
from .dynamics import RddlDynamics, prepared_task
from .model import RddlProblem

if TYPE_CHECKING:
    from ..planners.factored.approximate.policy import NetworkPolicy


class RddlPolicy(Policy[RddlProblem]):
    def __init__(
        self, problem: RddlProblem, grounded: Grounded, choices: "factored.Policy | NetworkPolicy"
    ) -> None:
        super().__init__(problem)
        self.grounded, self.choices = grounded, choices

    @property
    def dynamics(self) -> RddlDynamics:
        return cast(RddlDynamics, self.player.dynamics)

    @cached_property
    def player(self) -> Player:
        choices, rules = self.choices, RddlDynamics(self.problem.name, self.grounded, self.choices.task)

        def decide(states: Ints, step: int) -> Ints:
            return rules.moves.pack(choices.actions(rules.states.unpack(states.T), step)).T

        return Player(rules, decide, lambda states, step: choices.optima(rules.states.unpack(states.T), step))

    def data(self) -> dict[str, Any]:
        return self.choices.data()

    def first_action(self) -> Assignment | None:
        """None if the episode is over before it starts."""
        action = self.choices.first_action
        return None if action is None else self._named(action)

    def agent(self) -> Any:
        """The policy as a pyRDDLGym agent."""
        grounded, keys = self.grounded, self.dynamics.agent_keys

        def decide(state: Mapping[str, Any], step: int) -> dict[str, Any]:
            values = [self._number(state, v.name, keys[v.name]) for v in grounded.task.states]
            action = self._named(self.choices.actions(np.array(values, np.int64)[:, None], step)[:, 0])
            return {keys[name]: x.lstrip("@") if isinstance(x, str) else x for name, x in action.items()}

        return make_agent(decide)

    def _number(self, state: Mapping[str, Any], variable: str, key: str) -> int:
        try:
            return self.grounded.value_number(variable, state[key])
        except KeyError:
            message = (
                f"expected a state of this instance, not vectorized, found no such value for {shown(key)}"
            )
            raise InputError(message, self.problem.name) from None

    def _named(self, action: Ints) -> Assignment:
        """The action fluents that leave their default."""
        pairs = zip(self.grounded.task.actions, action.tolist(), strict=True)
        return {v.name: self.grounded.value_name(v.name, value) for v, value in pairs if value != v.start}


def restore_policy(problem: RddlProblem, data: Mapping[str, Any]) -> RddlPolicy:
    grounded, task = prepared_task(problem)
    if data["kind"] == "network":
        from ..planners.factored.approximate.policy import NetworkPolicy

        return RddlPolicy(problem, grounded, NetworkPolicy.from_data(task, data))
    return RddlPolicy(problem, grounded, factored.Policy.from_data(task, data))
