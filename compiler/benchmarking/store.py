"""The output folder. results.jsonl is the record, and only ever grows; the other files are views of it."""

import csv
import fcntl
import io
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..core.records import Record, json_or_none, parse_records
from ..errors import InputError
from ..files.output import inert, write_file
from .isolation import Outcome
from .outcomes import configuration_label

# fmt: off
_CSV_COLUMNS = (
    "instance", "domain", "requested_engine", "engine", "encoding", "planner", "status", "objective", "value",
    "stderr", "lower", "upper", "simulated_bound", "expanded", "seconds", "cpu_seconds", "peak_memory_mb",
    "seed", "time_limit", "memory_limit", "error", "versions", "run", "format_version",
)
# fmt: on


class Store:
    def __init__(self, folder: Path, journal: BinaryIO) -> None:
        self.folder, self._journal = folder, journal
        self.rows = {row["run"]: row for row in self._recover()}  # a later row replaces an earlier one

    def add(self, outcome: Outcome) -> None:
        if outcome.picture:
            write_file(self.picture_file(outcome.row), outcome.picture)
        self._journal.write(json.dumps(outcome.row).encode() + b"\n")
        self._journal.flush()
        os.fsync(self._journal.fileno())
        self.rows[outcome.row["run"]] = outcome.row
        self.write_csv()

    def picture_file(self, row: Record) -> Path:
        return self.folder / "pictures" / f"{row['input']}.svg"

    def sorted_rows(self) -> list[Record]:
        return sorted(self.rows.values(), key=lambda row: (row["instance"], configuration_label(row)))

    def write_csv(self) -> None:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(_CSV_COLUMNS)
        writer.writerows([_cell(row.get(column)) for column in _CSV_COLUMNS] for row in self.sorted_rows())
        write_file(self.folder / "results.csv", text.getvalue().encode(errors="replace"))

    def _recover(self) -> list[Record]:
        """A last line without its end was cut off by a kill, unless it is whole."""
        self._journal.seek(0)
        name, data = str(self._journal.name), self._journal.read()
        whole, _, last = data.rpartition(b"\n")
        rows = _rows(whole, name)
        try:
            rows += _rows(last, name)
        except InputError:
            if not b'{"instance": '.startswith(last[:13]) or json_or_none(last) is not None:
                raise
            self._journal.truncate(len(data) - len(last))
        else:
            self._journal.write(b"\n" if last else b"")
        return rows


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "results.csv").exists() and not (folder / "results.jsonl").exists():
            raise InputError("this folder holds a results.csv of its own: choose another --out", str(folder))
        journal = (folder / "results.jsonl").open("a+b")
    except OSError as error:
        raise InputError(f"cannot write to this folder: {error.strerror}", str(folder)) from None
    with journal:
        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another planc bench is writing to this folder", str(folder)) from None
        except OSError:
            pass  # some network file systems have no locks
        yield Store(folder, journal)


def _rows(data: bytes, name: str) -> list[Record]:
    rows = []
    for line, row in parse_records(data.decode("utf-8-sig", "replace").split("\n"), name):
        if not all(isinstance(row.get(key), str) for key in ("run", "input", "status")):
            raise InputError("expected a row of planc bench, found another result", name, line)
        rows.append(row)
    return rows


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return " ".join(f"{name}={version}" for name, version in value.items())
    return inert(value)
