"""`planc.bench`."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from ..core.options import start_budget
from ..core.records import Record


def bench(
    inputs: Iterable[str | Path],
    out: str | Path,
    *,
    engines: Sequence[str] = (),
    encodings: Sequence[str] = (),
    planners: Sequence[str] = (),
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    on_row: Callable[[Record, bool], None] = lambda *_: None,
    **keywords: Any,
) -> list[Record]:
    """Runs each input under each configuration in its own process, and returns a row for each run.

    Rows already in `out` are not run again. `on_row` hears each row, and whether it was one of those.
    Other keywords are those of `load`, and go to the inputs that they apply to.
    """
    from .runs import Settings, configurations, plan_runs
    from .suite import run_suite  # loads matplotlib

    memory = start_budget(time_limit, memory_limit).memory
    seconds = None if time_limit in (None, math.inf) else float(time_limit or 0)
    grid = configurations(
        engines, encodings, planners, Settings(seed=seed, time_limit=seconds, memory_limit=memory)
    )
    names = [str(inputs)] if isinstance(inputs, str | Path) else map(str, inputs)
    return run_suite(plan_runs(names, grid, keywords), Path(out), jobs, scheduler, retry, on_row)
