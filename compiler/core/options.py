"""The settings of one solve, as the domains receive them."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, shown
from ..planners.runtime.budget import Budget
from .policy import Policy

Progress = Callable[[str, float, float | None], None]  # what is running, work done, work in all


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True, kw_only=True)
class Options:
    engine: str = "auto"
    planner: str | None = None
    planner_command: str | None = None
    search: str | None = None  # a configuration of Fast Downward, as its own --search takes it
    encoding: str | None = None  # None is the domain's first
    prune: bool = True
    validate: bool = False
    seed: int = 0
    cache: bool = True
    scheduler: str | None = None
    own: Mapping[str, Any] = field(default_factory=dict)  # the other settings that the domain declares
    policy: Policy[Any] | None = None  # for `advise` to follow, in place of a solve
    budget: Budget = field(default_factory=Budget)
    progress: Progress = _ignore
    notify: Callable[[str], None] = _ignore  # one line of news, such as a better plan
    log: Callable[[str], None] | None = None  # each line that a PDDL planner prints

    @property
    def asks_for_planner(self) -> bool:
        """Whether the user chose something that only a PDDL planner honours, so `auto` must run one."""
        return any((self.planner, self.planner_command, self.search, self.encoding, self.validate, self.log))

    @property
    def must_run_planner(self) -> bool:
        return self.engine == "fast-downward" or (self.engine == "auto" and self.asks_for_planner)


def start_budget(time_limit: float | None, memory_limit: int | str | None) -> Budget:
    if time_limit is not None and (math.isnan(time_limit) or time_limit <= 0):
        raise InputError(f"expected a time limit above 0 seconds, found {time_limit:g}")
    return Budget.start(time_limit, None if memory_limit is None else _memory_bytes(memory_limit))


def _memory_bytes(limit: int | str) -> int:
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([KMGT])I?)?B?", str(limit).strip().upper())
    size = float(match[1]) * 1024 ** " KMGT".index(match[2] or " ") if match else 0
    if not 2**20 <= size < 2**62:
        raise InputError(f"expected a memory limit such as 500M or 4G, found {shown(limit)}")
    return int(size)
