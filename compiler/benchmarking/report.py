"""One HTML page, with nothing outside it: tables, bound intervals, time plots and pictures."""

import base64
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..core.records import Record, gap_percent
from ..files.output import picture_bytes, write_file
from ..files.rendering import render
from .outcomes import NEAR_LIMIT, configuration_label, outcome
from .plots import coverage_plot, times_plot
from .store import Store

REPORT_FILE = "report.html"


def write_report(store: Store) -> None:
    rows: list[Record] = [
        row | {"configuration": configuration_label(row), "outcome": outcome(row)}
        for row in store.sorted_rows()
    ]
    by_configuration = dict(sorted(_grouped(rows, lambda row: row["configuration"]).items()))
    by_input = _grouped(rows, lambda row: row["input"]).values()
    answered = _grouped(
        (row for row in rows if row["outcome"] == "answered"), lambda row: row["configuration"]
    )
    plots = {
        "Runs answered within a given time": coverage_plot,
        "Time of each answered run": times_plot,
    }
    page = render(
        "report.html.j2",
        rows=rows,
        near_limit=NEAR_LIMIT,
        summaries=[_summary(label, own) for label, own in by_configuration.items()],
        intervals=[interval for own in by_input for interval in _intervals(own)],
        plots={
            title: _data_url(picture_bytes(plot(answered), "svg"))
            for title, plot in plots.items()
            if answered
        },
        pictures=[
            (own[0]["instance"], _data_url(file.read_bytes()))
            for own in by_input
            if (file := store.picture_file(own[0])).is_file()
        ],
        versions=sorted({f"{name} {v}" for row in rows for name, v in row.get("versions", {}).items()}),
    )
    write_file(store.folder / REPORT_FILE, page.encode(errors="replace"))


def _grouped(rows: Iterable[Record], key: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def _summary(label: str, rows: list[Record]) -> dict[str, Any]:
    answered = [row for row in rows if row["outcome"] == "answered"]
    times = [row["seconds"] for row in answered]
    return {
        "configuration": label,
        "runs": len(rows),
        "outcomes": Counter(row["outcome"] for row in rows),
        "proven": sum(row["status"] in ("optimal", "unsolvable") for row in answered),
        "median_seconds": statistics.median(times) if times else None,
        "peak_memory_mb": max(row.get("peak_memory_mb") or 0 for row in rows),
    }


def _intervals(rows: list[Record]) -> Iterator[dict[str, Any]]:
    """The runs of one input share an axis. Places on it are percentages, and an unknown bound is its end."""
    answered = [row for row in rows if row.get("value") is not None]
    numbers = [
        row[key] for row in answered for key in ("lower", "value", "upper") if row.get(key) is not None
    ]
    if not numbers:
        return
    middle = (min(numbers) + max(numbers)) / 2
    # At least a fifth of the value, so that a tight interval looks tight.
    span = max(1.1 * (max(numbers) - min(numbers)), 0.2 * abs(middle)) or 1.0

    def place(number: float | None, unknown: float) -> float:
        return unknown if number is None else round(50 + 100 * (number - middle) / span, 2)

    for row in answered:
        lower, upper = row.get("lower"), row.get("upper")
        gap = None if lower is None or upper is None else gap_percent(row)
        yield row | {
            "start": place(lower, 0),
            "end": place(upper, 100),
            "mark": place(row["value"], 50),
            "gap": gap,
        }


def _data_url(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
