"""What is known of each instance's optimum: from saved results, the published values, or a solve."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core.records import Record, checked_record, parse_records
from ..core.suites import REPEATED_SUITES, SUITES, canonical_name
from ..errors import InputError, shown
from ..files.source import Source

PUBLISHED_VALUES = Path(__file__).parent.parent / "published.jsonl"


@dataclass(frozen=True)
class Reference:
    objective: str
    lower: float
    upper: float
    floor: float | None
    origin: str

    @classmethod
    def of(cls, record: Record, origin: str, line: int | None = None) -> "Reference":
        if (objective := record.get("objective", "reward")) not in ("reward", "cost"):
            raise InputError(f"expected the objective reward or cost, found {shown(objective)}", origin, line)
        lower, upper, floor = (_number(record, key, origin, line) for key in ("lower", "upper", "floor"))
        lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
        if lower > upper:
            raise InputError(f"expected lower <= upper, found {lower:g} and {upper:g}", origin, line)
        return cls(objective, lower, upper, floor, origin)

    def tightened(self, other: "Reference") -> "Reference":
        """An optimum outranks any interval, one of whose sides may come from simulation."""
        lower, upper = max(self.lower, other.lower), min(self.upper, other.upper)
        if lower > upper or self.lower == self.upper or other.lower == other.upper:
            return min(self, other, key=lambda reference: reference.upper - reference.lower)
        return replace(self, lower=lower, upper=upper)


def saved_references(paths: Iterable[str | Path]) -> dict[str, Reference]:
    """A folder stands for the .json and .jsonl files in and below it."""
    references: dict[str, Reference] = {}
    for path in map(Path, paths):
        files = sorted([*path.rglob("*.json"), *path.rglob("*.jsonl")]) if path.is_dir() else [path]
        if not files:
            raise InputError(
                "expected saved results in this folder, found no .json or .jsonl file", str(path)
            )
        for source in map(Source.read, files):
            for line, record in _records(source):
                if record.get("lower") is not None or record.get("upper") is not None:
                    name, found = canonical_name(record["instance"]), Reference.of(record, source.name, line)
                    references[name] = references.get(name, found).tightened(found)
    return references


def published_lines() -> dict[str, Record]:
    """By instance. A suite that repeats another shares its lines."""
    lines = {line["instance"]: line for _, line in _records(Source.read(PUBLISHED_VALUES))}
    for again, first in REPEATED_SUITES.items():
        lines |= {
            new: lines[old] for new, old in zip(SUITES[again], SUITES[first], strict=True) if old in lines
        }
    return lines


def published_references() -> dict[str, Reference]:
    return {name: Reference.of(line, "published") for name, line in published_lines().items()}


def _records(source: Source) -> Iterator[tuple[int | None, Record]]:
    """JSON lines, or one indented object or list, as a formatter leaves it."""
    try:
        whole = json.loads(source.text)
    except (ValueError, RecursionError):
        yield from parse_records(source.text.split("\n"), source.name)
    else:
        for record in whole if isinstance(whole, list) else [whole]:
            yield None, checked_record(record, source.name, None)


def _number(record: Record, key: str, origin: str, line: int | None) -> float | None:
    value: Any = record.get(key)
    if value is not None and (type(value) not in (int, float) or not abs(value) < 1e300):
        raise InputError(f"expected a number for {key}, found {shown(value)}", origin, line)
    return None if value is None else float(value)
