"""Executes a run in its own process, and turns whatever happens to it into a row."""

import json
import platform
import sys
import time
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from threading import Event

from ..core.records import Record
from ..core.result import FORMAT_VERSION
from ..core.version import __version__
from ..planners.runtime.budget import Budget
from ..planners.runtime.process import run_process, scratch_folder, usage_below
from . import child
from .runs import Run

# The solver keeps to its own limit and reports what it knows. It is killed only this much later.
_GRACE_SECONDS = 5.0
_GRACE_SHARE = 0.05
_SECONDS_TO_DRAW = 60.0
_PACKAGES = ("unified-planning", "up-fast-downward", "highspy", "numba", "numpy", "scipy", "oxidd")
_RESULT_KEYS = ("domain", "engine", "status", "objective", "value", "stderr", "lower", "upper", "expanded")


@dataclass(frozen=True)
class Outcome:
    row: Record
    picture: bytes | None = None


def execute(run: Run, stop: Event | None = None) -> Outcome:
    if run.refusal is not None:
        return Outcome(row_of(run, {"status": "refused", "error": run.refusal}))
    with scratch_folder() as folder:
        (folder / child.RUN_FILE).write_text(json.dumps(asdict(run)), encoding="utf-8")
        watch = _Watch(run, folder / child.ROW_FILE, stop or Event())
        finished = run_process([sys.executable, "-m", child.__name__], folder, Budget(), must_stop=watch)
        if watch.row_file.exists():
            found = json.loads(watch.row_file.read_text(encoding="utf-8"))
        elif watch.limit:
            found = {"status": watch.limit, "error": "killed at the limit"}
        else:
            found = {"status": "crashed", "error": f"exit code {finished.code}: {finished.last_line[:300]}"}
        peak = max(watch.peak_bytes, found.pop("peak_bytes", 0))
        measured = {"seconds": time.monotonic() - watch.started, **found, "peak_memory_mb": peak / 2**20}
        picture = folder / child.PICTURE_FILE
        return Outcome(row_of(run, measured), picture.read_bytes() if picture.exists() else None)


def row_of(run: Run, found: Record) -> Record:
    """Every row has the common keys. `engine` is the one that answered, where one did."""
    settings = asdict(run.settings)
    return {
        "instance": run.instance,
        **dict.fromkeys((*_RESULT_KEYS, "seconds", "cpu_seconds", "peak_memory_mb", "error")),
        **settings,
        **found,
        "requested_engine": run.settings.engine,
        "read_options": run.keywords,
        "run": run.key,
        "input": run.input_key,
        "versions": _versions(),
        "format_version": FORMAT_VERSION,
    }


class _Watch:
    """Polled while the run lasts. Resident memory counts, since engines reserve far more than they use."""

    def __init__(self, run: Run, row_file: Path, stop: Event) -> None:
        self.row_file, self._stop, self._memory_limit = row_file, stop, run.settings.memory_limit
        self.started = time.monotonic()
        seconds = run.settings.time_limit
        self._solving = Budget.start(
            None if seconds is None else seconds * (1 + _GRACE_SHARE) + _GRACE_SECONDS
        )
        self._drawing: Budget | None = None
        self.peak_bytes = 0
        self.limit: str | None = None

    def __call__(self, pid: int) -> bool:
        if self.row_file.exists():
            self._drawing = self._drawing or Budget.start(_SECONDS_TO_DRAW)
            return self._drawing.expired() or self._stop.is_set()
        self.peak_bytes = max(self.peak_bytes, usage_below(pid).resident_bytes)
        if self._memory_limit is not None and self.peak_bytes > self._memory_limit:
            self.limit = "memout"
        elif self._solving.expired():
            self.limit = "timeout"
        return self.limit is not None or self._stop.is_set()


@cache
def _versions() -> dict[str, str]:
    packages = {name: metadata.version(name) for name in _PACKAGES}
    return {"planc": __version__, "python": platform.python_version(), **packages}
