"""The time, memory and cores that one solve may still use."""

import math
import os
import time
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    memory: int | None = None  # bytes, for each process

    @classmethod
    def start(cls, seconds: float | None = None, memory: int | None = None) -> "Budget":
        return cls(math.inf if seconds is None else time.monotonic() + seconds, memory)

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def capped(self, seconds: float) -> "Budget":
        """The same budget, ending in `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def free_memory(self) -> int:
        """Bytes that this process may still allocate, under the limit and on this machine."""
        import psutil

        free = int(psutil.virtual_memory().available)
        if self.memory is not None:
            free = min(free, self.memory - int(psutil.Process().memory_info().rss))
        return max(0, free)


def usable_cores() -> int:
    """The cores that this process may run on, which a batch system may set below the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
