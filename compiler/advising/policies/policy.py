"""What every policy offers: advice by name, decisions for a batch of states, and an agent for pyRDDLGym."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ...core import policy
from ...core.policies.courses import PASSED, UNTRIED
from ...core.policies.dynamics import Floats, Player, Rows
from ...errors import InputError, expected_one_of
from ...rddl.official_simulator import make_agent
from ..mdp.dynamics import AdvisingDynamics
from ..mdp.process import Flags, Process
from ..model import Curriculum
from ..rddl_writer import ACTIONS, edition_of, rddl_names


class Policy(policy.Policy[Curriculum], ABC):
    def __init__(self, process: Process) -> None:
        super().__init__(process.curriculum)
        self.process = process

    @abstractmethod
    def choose(self, live: Flags, tried: Flags, left: int) -> Flags:
        """The courses to take in each state. To take none is to give up: none is taken later either."""

    def __call__(self, passed: Iterable[str], taken: Iterable[str], semesters_left: int) -> tuple[str, ...]:
        """The courses to take now. What the curriculum lists as passed or taken always counts as such."""
        if semesters_left < 0 or semesters_left % 1:
            raise InputError(f"expected a whole number of semesters left, found {semesters_left}")
        live, tried = ~self._column(passed), self._column(taken)
        self.process.drop_dead(live)
        if not semesters_left or not live.any():
            return ()
        chosen = self._advise(live, tried, int(semesters_left))
        return tuple(self.process.names[course] for course in np.flatnonzero(chosen))

    def agent(self) -> Any:
        """A pyRDDLGym agent for this curriculum's RDDL instance. It counts semesters from each `reset`."""
        curriculum = self.process.curriculum
        action, objects = ACTIONS[edition_of(curriculum)], rddl_names(curriculum)

        def decide(state: Mapping[str, Any], step: int) -> dict[str, Any]:
            passed, taken = (
                [name for name in self.process.names if state[f"{fluent}___{objects[name]}"]]
                for fluent in ("passed", "taken")
            )
            courses = self(passed, taken, max(0, curriculum.horizon - step))
            return {f"{action}___{objects[name]}": True for name in courses}

        return make_agent(decide)

    @cached_property
    def player(self) -> Player:
        rules, horizon = AdvisingDynamics(self.problem), self.process.horizon
        columns = np.array([rules.number[name] for name in self.process.names], np.int64)

        def live_and_tried(states: Rows) -> tuple[Flags, Flags]:
            marks = np.ascontiguousarray(rules.marks(states)[:, columns].T)
            self.process.drop_dead(live := marks != PASSED)
            return live, marks != UNTRIED

        def decide(states: Rows, step: int) -> Rows:
            (live, tried), taken = live_and_tried(states), np.zeros((len(states), len(rules.names)), np.int64)
            if len(going := np.flatnonzero(live.any(axis=0))):
                chosen = self.choose(live.take(going, axis=1), tried.take(going, axis=1), horizon - step)
                taken[np.ix_(going, columns)] = chosen.T
            return rules.packed(taken)

        return Player(rules, decide, lambda rows, step: self._optima(*live_and_tried(rows), horizon - step))

    def _optima(self, live: Flags, tried: Flags, left: int) -> Floats | None:
        return None

    def _advise(self, live: Flags, tried: Flags, left: int) -> Flags:
        """For a single state, on which a policy may spend more thought."""
        return self.choose(live, tried, left)

    def _column(self, names: Iterable[str]) -> Flags:
        listed, known = {names} if isinstance(names, str) else set(names), self.process.curriculum.by_name
        for name in listed - known.keys():
            raise InputError(expected_one_of("a known course", str(name), known))
        return np.array([name in listed for name in self.process.names], dtype=bool).reshape(-1, 1)


class IdlePolicy(Policy):
    def data(self) -> dict[str, Any]:
        return {"kind": "idle", "courses": self.process.names}

    def choose(self, live: Flags, tried: Flags, left: int) -> Flags:
        return np.zeros_like(live)
