"""A policy that is a network's weights. It acts legally in any state in which that is possible."""

from collections.abc import Mapping
from threading import Lock
from typing import Any

import numpy as np

from ...errors import InputError
from ..errors import DeadEndError
from ..layout import Ints
from ..task import Task
from .acting import act_in_each, enter
from .network import Network
from .player import Player

_ACTING = Lock()  # a player is for one thread


class NetworkPolicy:
    """It is asked as the exact engine's policy is. `manner` is one of those of acting.py."""

    def __init__(self, player: Player, network: Network, manner: int) -> None:
        self._player, self.network, self.manner = player, network, manner
        self.task: Task = player.task

    @property
    def first_action(self) -> Ints | None:
        """None if the episode is over before it starts."""
        agent, world = self._player.agent, self._player.world
        with _ACTING:
            enter(agent, world.start)
            if not self.task.horizon or agent.machine.cells["value"][world.ends]:
                return None
        return self.actions(world.start[:, None].astype(np.int64), 0)[:, 0]

    def actions(self, states: Ints, step: int) -> Ints:
        """From a line for each state variable of the task, to a line for each action variable."""
        if not 0 <= step < self.task.horizon:
            raise InputError(f"expected a step from 1 to {self.task.horizon}, found {step + 1}")
        rows = np.array(states.T, np.float64, order="C")
        actions = np.empty((len(rows), len(self.task.actions)), np.int64)
        with _ACTING:
            if not act_in_each(self._player.agent, self.network, int(step), self.manner, rows, actions):
                raise DeadEndError(f"no legal action was found in a state of step {step + 1}")
        return actions.T

    def optima(self, states: Ints, step: int) -> None:
        """None are known."""

    def data(self) -> dict[str, Any]:
        return {
            **self.network._asdict(),
            "manner": self.manner,
            "pruned": self._player.prune,
            "kind": "network",
        }

    @classmethod
    def from_data(cls, task: Task, data: Mapping[str, Any]) -> "NetworkPolicy":
        """`task` is prepared. Raises ValueError if the data is not for it: kernels check no positions."""
        player = Player(task, bool(data["pruned"]))
        blank = player.new_network(np.random.default_rng(0))
        arrays = [np.array(data[name], like.dtype, order="C") for name, like in blank._asdict().items()]
        if any(
            x.shape != like.shape or not np.isfinite(x).all() for x, like in zip(arrays, blank, strict=True)
        ):
            raise ValueError
        return cls(player, Network(*arrays), int(data["manner"]))
