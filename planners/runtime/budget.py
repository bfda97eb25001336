"""The time, memory and cores that one solve may still use."""

import math
import time
from dataclasses import dataclass, field, replace

from ..errors import LimitError
from .machine import free_address_space, free_resident_memory, resident_memory, usable_cores, usable_threads

__all__ = ["Budget", "usable_cores", "usable_threads"]

# A new thread reserves a stack and a heap of its own, and a library aborts if it cannot.
_ADDRESS_RESERVE = 160 * 2**20


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf  # on the monotonic clock
    memory: int | None = None  # bytes, for each process
    expansions: float = math.inf  # states, for Fast Downward: a limit that needs no clock
    # Of CPU, which a busy machine leaves alone.
    planner_seconds: float = field(default=math.inf, kw_only=True)
    started: float = field(default_factory=lambda: time.monotonic(), compare=False, repr=False)

    @classmethod
    def start(cls, seconds: float | None = None, memory: int | None = None) -> "Budget":
        return cls(math.inf if seconds is None else time.monotonic() + seconds, memory)

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        return time.monotonic() >= self.deadline

    def check(self) -> None:
        """Raises LimitError once the time is up."""
        if self.expired():
            raise LimitError("the time limit was reached")

    def capped(self, seconds: float) -> "Budget":
        """The same budget, ending in `seconds` at the latest."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def free_memory(self) -> int:
        """Bytes that this process may still allocate: under the limit, on this machine, in its control
        group and in its address space.

        It varies with the machine's load. So let it refuse or shrink a job that would not fit, and give every
        job a fixed size of its own that it keeps whenever it does fit.
        """
        free = min(free_resident_memory(), free_address_space() - _ADDRESS_RESERVE)
        if self.memory is not None:
            free = min(free, self.memory - resident_memory())
        return int(max(0, free))
