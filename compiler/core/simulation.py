"""Measuring a policy by simulation, and the summary of its episodes, for every domain."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import LimitError
from ..planners.numbers import whole_number
from .estimate import Z_999 as Z_999
from .estimate import Estimate as Estimate
from .result import FORMAT_VERSION, json_ready

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MAX_EPISODES = 10**7

Batch = TypeVar("Batch")


def check_episodes(episodes: object) -> int:
    return whole_number(episodes, "a number of episodes", 1, MAX_EPISODES)


def measure(
    play: Callable[[int], Batch],
    sizes: Iterable[int],
    enough: Callable[[list[Batch]], bool],
    totals: "Callable[[list[Batch]], ArrayLike] | None" = None,
    setback: float = 0.0,
) -> tuple[Estimate, list[Batch]]:
    """Plays fresh batches of episodes of these sizes, until there are `enough` or a limit is met.

    A limit in the first batch is raised. A batch is each episode's total, unless `totals` reads them.
    """
    import numpy as np

    first, *later = sizes
    batches = [play(first)]
    with suppress(LimitError):
        for size in later:
            if enough(batches):
                break
            batches.append(play(size))
    joined: Callable[[list[Any]], ArrayLike] = totals or np.concatenate
    return Estimate.of(joined(batches), setback), batches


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
        mean, stderr, _, count = Estimate.of(totals)
        return cls(
            instance=instance, simulator=simulator, episodes=count, mean=mean, stderr=stderr, extras=extras
        )

    def to_dict(self) -> dict[str, Any]:
        common = {key: value for key, value in vars(self).items() if key != "extras"}
        record: dict[str, Any] = json_ready({**common, **self.extras, "format_version": FORMAT_VERSION})
        return record
