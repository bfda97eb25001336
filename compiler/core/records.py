"""Saved results: one JSON object a line, as `--json`, `--out` and `planc bench` write them."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import InputError
from .result import FORMAT_VERSION

Record = dict[str, Any]


def parse_records(lines: Iterable[str], source: str) -> Iterator[tuple[int, Record]]:
    """Each record with its line."""
    for number, line in enumerate(lines, 1):
        if line.strip():
            yield number, checked_record(json_or_none(line), source, number)


def checked_record(record: Any, source: str, line: int | None) -> Record:
    if not isinstance(record, dict) or not isinstance(record.get("instance"), str):
        raise InputError("expected a saved result: a JSON object with an instance", source, line)
    if record.get("format_version", FORMAT_VERSION) not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"expected format_version {FORMAT_VERSION}, found another: upgrade planc", source, line
        )
    return record


def json_or_none(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def gap_percent(record: Record) -> float:
    """The distance between the bounds, as a share of the lower one's size."""
    lower, upper = record.get("lower"), record.get("upper")
    if lower is None or upper is None:
        return math.inf
    return 100 * float(upper - lower) / float(abs(lower) or abs(upper) or 1)
