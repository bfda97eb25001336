"""The summary of simulated episodes, for every domain."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..planners.numbers import whole_number
from .result import FORMAT_VERSION, json_ready

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Z_999 = 3.2905267314919255  # half the width of a two-sided 99.9 % normal interval, in standard errors
MAX_EPISODES = 10**7


def check_episodes(episodes: object) -> int:
    return whole_number(episodes, "a number of episodes", 1, MAX_EPISODES)


@dataclass(frozen=True, kw_only=True)
class Simulation:
    instance: str
    simulator: str
    episodes: int
    mean: float
    stderr: float  # infinite for a single episode
    extras: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, instance: str, simulator: str, totals: "ArrayLike", **extras: Any) -> "Simulation":
        import numpy as np

        values = np.asarray(totals, dtype=float)
        count = len(values)
        stderr = float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else math.inf
        mean = float(values.mean())
        return cls(
            instance=instance, simulator=simulator, episodes=count, mean=mean, stderr=stderr, extras=extras
        )

    def to_dict(self) -> dict[str, Any]:
        common = {key: value for key, value in vars(self).items() if key != "extras"}
        record: dict[str, Any] = json_ready({**common, **self.extras, "format_version": FORMAT_VERSION})
        return record
