"""A user's policy: a function of a state and a step, or a pyRDDLGym agent."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...errors import InputError, shown
from .dynamics import Dynamics, Rows
from .walking import Decisions, mistake_in

_REPEATS = 3000  # questions that are asked again, to see whether the answers stay


class UnsteadyError(Exception):
    """The policy gave two answers for one state and step, so it draws lots or has a memory."""


class Asker:
    def __init__(self, dynamics: Dynamics, policy: Any) -> None:
        self._dynamics = dynamics
        # Only such a policy can have a memory, so its episodes are played one after the other.
        self.reset: Callable[[], object] | None = getattr(policy, "reset", None)
        self._ask: Callable[[Any, int], Any] = policy
        self._is_agent = hasattr(policy, "sample_action")
        if self._is_agent:
            if getattr(policy, "use_tensor_obs", False):
                raise InputError("expected an agent for an environment that is not vectorized, found another")
            # Our own agents count the steps, and can be told the step instead.
            told = getattr(policy, "decide_at", None)
            self.reset = None if told else self.reset
            self._ask = told or (lambda state, _: policy.sample_action(state))
        elif not _takes_two(policy):
            expected = "a planc.Policy, a function policy(state, step) or a pyRDDLGym agent"
            raise InputError(f"expected {expected}, found {shown(policy)}")

    def decide(self, states: Rows, step: int) -> Rows:
        dynamics, rows = self._dynamics, []
        for place, state in enumerate(dynamics.named_states(states)):
            answer = self._ask(dynamics.observed(state) if self._is_agent else state, step)
            try:
                if self._is_agent and not isinstance(answer, Mapping):
                    raise InputError(f"expected a dict of actions, found {shown(answer)}")
                rows.append(dynamics.action_row(dynamics.from_agent(answer) if self._is_agent else answer))
            except InputError as error:
                raise mistake_in(dynamics, states[place : place + 1], step, error.message) from None
        return np.array(rows, np.int64)

    def decide_twice(self, states: Rows, step: int) -> Rows:
        actions = self.decide(states, step)
        if not np.array_equal(actions, self.decide(states[::-1], step)[::-1]):
            raise UnsteadyError
        return actions

    def is_steady(self, seen: list[Decisions], random: np.random.Generator) -> bool:
        """Whether it repeats the decisions of some real episodes, when asked out of their order."""
        asked = 0
        while seen and asked < _REPEATS:
            step, states, actions, _ = seen[random.integers(len(seen))]
            try:
                if not np.array_equal(self.decide(states, step), actions):
                    return False
            except Exception:  # it had an answer before, so it has a memory: perhaps a plan that ran out
                return False
            asked += len(states)
        return True


def _takes_two(function: Any) -> bool:
    try:
        inspect.signature(function).bind(None, 0)
    except TypeError:
        return False
    except ValueError:  # a built-in without a signature
        pass
    return True
