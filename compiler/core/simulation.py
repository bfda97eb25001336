"""Measuring a policy by simulation, and the summary of its episodes, for every domain."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ..errors import LimitError
from ..planners.numbers import whole_number
from .result import FORMAT_VERSION, json_ready

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Z_999 = 3.2905267314919255  # half the width of a two-sided 99.9 % normal interval, in standard errors
MAX_EPISODES = 10**7
_UNSEEN = math.log(2000)  # an event that n episodes all missed has a chance below this / n, at 99.95 %

Batch = TypeVar("Batch")


def check_episodes(episodes: object) -> int:
    return whole_number(episodes, "a number of episodes", 1, MAX_EPISODES)


class Estimate(NamedTuple):
    """The policy's value is within `margin` of `mean`, at 99.9 %."""

    mean: float
    stderr: float  # infinite for a single episode
    margin: float
    episodes: int

    @classmethod
    def of(cls, totals: "ArrayLike", setback: float = 0.0) -> "Estimate":
        """A mishap too rare to have shown leaves no trace in the standard error. `setback` is its cost."""
        import numpy as np

        values = np.asarray(totals, dtype=float)
        count = len(values)
        stderr = float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else math.inf
        return cls(float(values.mean()), stderr, math.hypot(Z_999 * stderr, _UNSEEN * setback / count), count)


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
