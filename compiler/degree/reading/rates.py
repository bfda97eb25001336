"""Pass rates from a file of their own, such as a registrar's report."""

from collections.abc import Iterable, Mapping

from ...errors import InputError, shown
from ...files.source import Source
from ...files.table import Row
from ..model import Course
from ..words import listing
from . import columns
from .columns import plain_id
from .names import CourseNames

Rates = Source | Mapping[str, float]


def match_rates(rates: Rates, courses: Iterable[Course]) -> dict[str, float]:
    """By key. A row about another course is no error, since such a report covers a whole university."""
    courses = list(courses)
    if isinstance(rates, Mapping):
        names = CourseNames(courses)
        if unknown := [name for name in rates if not names.called(name)]:
            raise InputError(f"expected a known course among the pass rates, found {shown(unknown[0])}")
        return {key: rate for name, rate in rates.items() for key in names.called(name)}
    return _from_file(rates, courses)


def _from_file(source: Source, courses: list[Course]) -> dict[str, float]:
    table = columns.open_table(source, (*columns.NAMING, *columns.RATES, "enrolled", "term"))
    if not {*columns.NAMING} & {*table.columns} or not {*columns.RATES} & {*table.columns}:
        raise source.error("expected a header with the columns course, and pass_rate or dfw_rate", table.line)
    names, in_percent = CourseNames(courses), columns.rates_are_percentages(table)
    found: dict[str, list[tuple[int, float, Row]]] = {}  # how loosely each row matched, and its rate
    strangers = []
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
        if not matches:
            strangers.append(code or course or title or course_id)
        if not matches or (rate := columns.rate_in(row, in_percent)) is None:
            continue
        for looseness, key in (match for match in matches if match[0] == matches[0][0]):
            found.setdefault(key, []).append((looseness, rate, row))
    if not found:
        raise source.error(
            "expected a rate for some course of the degree, by name or by prefix and number, found none"
        )
    if named := [shown(name) for name in dict.fromkeys(strangers) if name]:
        source.warn(f"ignored the rows of what is no course of the degree: {listing(named, 3)}")
    if in_percent:
        source.warn("took the rates for percentages")
    best = {key: _closest(matches) for key, matches in found.items()}
    rates = {key: _pooled(rows, names.courses[key].title) for key, rows in best.items()}
    if pooled := [
        names.courses[key].title for key, rows in best.items() if len({rate for rate, _ in rows}) > 1
    ]:
        weights = (
            "by enrolment" if "enrolled" in table.columns else "equally, as no column says how many enrolled"
        )
        source.warn(f"pooled the several rates of {listing(pooled, 4)}, weighted {weights}")
    return rates


def _closest(matches: list[tuple[int, float, Row]]) -> list[tuple[float, Row]]:
    least = min(looseness for looseness, _, _ in matches)
    return [(rate, row) for looseness, rate, row in matches if looseness == least]


def _pooled(rows: list[tuple[float, Row]], title: str) -> float:
    """A report may have a row for each term or section."""
    (first, where), *others = rows
    if not (differing := [row for rate, row in others if rate != first]):
        return first
    if "enrolled" in where.table.columns:
        weights = [row.number("enrolled", "a number of students", 0, 10**7) for _, row in rows]
        if None in weights or not any(weights):
            row = rows[weights.index(None) if None in weights else 0][1]
            raise row.error(f"expected how many enrolled in {shown(title)}, to pool its rates, found none")
    elif len({row.cells.get("term") for _, row in rows}) == len(rows):
        weights = [1] * len(rows)
    else:
        hint = "add a column enrolled to pool them"
        raise differing[0].error(
            f"expected one rate for {shown(title)}, found another on line {where.line}: {hint}"
        )
    passes = sum(rate * (weight or 0) for (rate, _), weight in zip(rows, weights, strict=True))
    return round(passes / sum(weight or 0 for weight in weights), 12)
