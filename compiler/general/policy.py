"""The optimal policy, in RDDL's words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.policy import Policy
from ..errors import InputError, shown
from ..planners.factored import policy as factored
from ..planners.factored.layout import Ints
from ..rddl.grounding import Grounded
from ..rddl.official_simulator import make_agent
from ..rddl.wording import Assignment
from .model import RddlProblem


class RddlPolicy(Policy[RddlProblem]):
    def __init__(self, problem: RddlProblem, grounded: Grounded, choices: factored.Policy) -> None:
        super().__init__(problem)
        self.grounded, self.choices = grounded, choices

    def first_action(self) -> Assignment | None:
        """None if the episode is over before it starts."""
        action = self.choices.first_action
        return None if action is None else self._named(action)

    def agent(self) -> Any:
        """The policy as a pyRDDLGym agent."""
        grounded = self.grounded
        keys = {}
        for label, (fluent, objects) in grounded.fluents.items():
            names = "__".join(grounded.words.names[code].lstrip("@") for code in objects)
            keys[label] = f"{fluent.name}___{names}" if objects else fluent.name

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
