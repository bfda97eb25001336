"""One table that compares several degrees, for the terminal and as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from ...core.result import Result
from ...files.output import inert
from ...files.text_table import text_table
from ..model import Degree
from ..words import counted, percent

Figures = dict[str, Any]

_COLUMNS = (
    *("file", "degree", "status", "system", "courses", "credits", "terms", "fewest_terms"),
    *("expected_terms", "within", "on_time", "expected_terms_working_ahead", "on_time_working_ahead"),
    "complexity",
)


def figures_of(degree: Degree, result: Result) -> Figures:
    """`expected_terms` and `on_time` are those of a student who follows the plan."""
    figures: Figures = {"degree": degree.title, "status": str(result.status), "system": degree.system}
    if not result.status.answered:
        return figures
    return figures | {
        "courses": sum(map(len, result.terms)),
        "credits": sum(result.term_credits),
        "terms": len(result.terms),
        "fewest_terms": result.fewest_terms,
        "expected_terms": result.following_plan["expected_terms"],
        "within": result.within,
        "on_time": result.following_plan["on_time"],
        "expected_terms_working_ahead": result.value,
        "on_time_working_ahead": result.on_time,
        "complexity": result.metrics["complexity"],
    }


def comparison_text(rows: Sequence[Figures]) -> str:
    header = ("File", "Courses", "Credits", "Terms", "To expect", "On time", "Within", "Complexity")
    lead = "The degrees compared, for a student who follows each plan"
    return f"{lead}\n{text_table(header, map(_cells, rows), '<>><>>>>')}"


def _cells(row: Figures) -> tuple[object, ...]:
    if "terms" not in row:
        return (row["file"], "", "", row["status"], "", "", "", "")
    return (
        row["file"],
        row["courses"],
        f"{row['credits']:g}",
        counted(row["terms"], row["system"]),
        f"{row['expected_terms']:.2f}",
        percent(row["on_time"]),
        row["within"],
        f"{row['complexity']:g}",
    )


def comparison_csv(rows: Sequence[Figures]) -> str:
    writer = csv.DictWriter(text := io.StringIO(), _COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: _plain(cell) for column, cell in row.items()} for row in rows)
    return text.getvalue()


def _plain(cell: object) -> object:
    return f"{cell:.6g}" if isinstance(cell, float) else inert(cell)
