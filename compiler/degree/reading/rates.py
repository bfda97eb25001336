"""Pass rates from a file of their own, such as a registrar's report."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ...errors import InputError, shown
from ...files.source import Source
from ..model import Course
from . import columns
from .entries import plain_id
from .names import CourseNames

Rates = str | Path | Source | Mapping[str, float]


def match_rates(rates: Rates, courses: Iterable[Course]) -> dict[str, float]:
    """By key. A row about another course is passed over, since such a report covers a whole university."""
    courses = list(courses)
    if isinstance(rates, Mapping):
        names = CourseNames(courses)
        if unknown := [name for name in rates if not names.called(name)]:
            raise InputError(f"expected a known course among the pass rates, found {shown(unknown[0])}")
        return {key: rate for name, rate in rates.items() for key in names.called(name)}
    return _from_file(rates if isinstance(rates, Source) else Source.read(rates), courses)


def _from_file(source: Source, courses: list[Course]) -> dict[str, float]:
    table = columns.open_table(source, (*columns.NAMING, *columns.RATES))
    if not {*columns.NAMING} & {*table.columns} or not {*columns.RATES} & {*table.columns}:
        raise source.error("expected a header with the columns course, and pass_rate or dfw_rate", table.line)
    names, in_percent = CourseNames(courses), columns.rates_are_percentages(table)
    found: dict[str, tuple[int, float, int]] = {}  # how loosely a row matched, its rate, and its line
    for row in table.rows:
        prefix, number, course, title, course_id = (
            row.cells.get(column, "") for column in ("prefix", "number", "course", "title", "course_id")
        )
        code = f"{prefix} {plain_id(number)}" if prefix and number else ""
        # Another file's IDs and names may be those of other courses, so a row's code decides where it can.
        matches = [
            (looseness, key)
            for looseness, text in enumerate((code, course, title, "" if code or course else course_id))
            for key in names.called(text)
            if not (looseness and code and names.courses[key].code)
        ]
        if not matches or (rate := columns.rate_in(row, in_percent)) is None:
            continue
        for looseness, key in (match for match in matches if match[0] == matches[0][0]):
            best = found[key] = min(
                found.get(key, (looseness, rate, row.line)), (looseness, rate, row.line), key=_first
            )
            if best[0] == looseness and best[1] != rate:
                title = shown(names.courses[key].title)
                raise row.error(f"expected one rate for {title}, found another on line {best[2]}")
    if not found:
        raise source.error(
            "expected a rate for some course of the degree, by name or by prefix and number, found none"
        )
    if in_percent:
        source.warn("took the rates for percentages")
    return {key: rate for key, (_, rate, _) in found.items()}


def _first(match: tuple[int, float, int]) -> int:
    return match[0]
