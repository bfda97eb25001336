"""External programs, run under a budget in a private folder."""

import os
import selectors
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .budget import Budget
from .exhaustion import NO_MEMORY

_KEPT_LINES = 200
_POLL_SECONDS = 0.1
_LONGEST_LINE = 2**16
_TOO_LITTLE_TO_START = 64 * 2**20


@dataclass(frozen=True)
class Finished:
    code: int  # 128 + N after signal N; 127 if the program could not start
    timed_out: bool
    log: str  # the last lines of standard output and error

    @property
    def last_line(self) -> str:
        return next((line.strip() for line in reversed(self.log.splitlines()) if line.strip()), "no output")


class Usage(NamedTuple):
    resident_bytes: int
    cpu_seconds: float


def usage_below(pid: int) -> Usage:
    """Of all the descendants of a process. The time includes that of their children that have ended."""
    import psutil

    resident, seconds = 0, 0.0
    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                resident += process.memory_info().rss
                seconds += sum(process.cpu_times()[:4])
    return Usage(resident, seconds)


def ran_out_of_memory(finished: Finished, budget: Budget) -> bool:
    """Whether memory is the likely reason for a run that failed."""
    starved = budget.memory is not None and budget.memory < _TOO_LITTLE_TO_START
    return starved or bool(NO_MEMORY.search(finished.log))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="planc-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def run_process(
    command: Sequence[str | Path],
    folder: Path,
    budget: Budget,
    on_line: Callable[[str], None] | None = None,
    must_stop: Callable[[int], bool] = lambda _: False,
) -> Finished:
    """Runs without a shell in `folder`, which must be a scratch folder: it is removed if we are killed.

    `must_stop` is polled with the id of a process whose descendants are the program's.
    The program and all its children have ended when this returns or raises.
    """
    supervisor = [sys.executable, "-I", "-S", str(Path(__file__).with_name("supervisor.py"))]
    lines: deque[str] = deque(maxlen=_KEPT_LINES)
    with subprocess.Popen(
        [*supervisor, str(folder), str(budget.memory or 0), *map(str, command)],
        cwd=folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        bufsize=0,
        process_group=0,
    ) as process:
        assert process.stdin is not None and process.stdout is not None
        try:
            for line in _lines(process, process.stdout.fileno(), budget, must_stop):
                lines.append(line)
                if on_line:
                    on_line(line)
            timed_out = budget.expired() and process.poll() is None
        finally:
            with suppress(BrokenPipeError):
                process.stdin.write(b"x")
            process.wait()
    return Finished(process.returncode, timed_out, "\n".join(lines))


def _lines(
    process: "subprocess.Popen[bytes]", output: int, budget: Budget, must_stop: Callable[[int], bool]
) -> Iterator[str]:
    pending = b""
    with selectors.PollSelector() as selector:  # select() fails once a process has over 1,024 files open
        selector.register(output, selectors.EVENT_READ)
        while not budget.expired() and not must_stop(process.pid):
            if not selector.select(min(budget.remaining(), _POLL_SECONDS)):
                # The last lines may have come since. If not, a child that left the group holds the pipe.
                if process.poll() is None or selector.select(0):
                    continue
                break
            if not (chunk := os.read(output, _LONGEST_LINE)):
                break
            *whole, pending = (pending[-_LONGEST_LINE:] + chunk).split(b"\n")
            yield from (line.decode(errors="replace") for line in whole)
    if pending:
        yield pending.decode(errors="replace")
