"""Whole-process time and memory, and Markdown tables, for the benchmark scripts."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float  # peak resident memory of the largest process
    code: int
    output: str

    @property
    def records(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.splitlines()]


def measure(*command: object) -> Measured:
    started = time.monotonic()
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    cpu_seconds = usage.ru_utime + usage.ru_stime
    return Measured(
        time.monotonic() - started, cpu_seconds, megabytes, os.waitstatus_to_exitcode(status), output
    )


def measure_planc(*arguments: object) -> Measured:
    return measure(sys.executable, "-m", "planc", *arguments)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(_table_lines(header, rows))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Row by row, as each is measured."""
    for line in _table_lines(header, rows):
        print(line, end="", flush=True)
    print()


def _table_lines(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "| " + " | ".join(header) + " |\n|" + "---|" * len(header) + "\n"
    for row in rows:
        yield "| " + " | ".join(map(str, row)) + " |\n"
