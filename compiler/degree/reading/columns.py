"""The columns of a degree's table, in our own format and in Curricular Analytics', and their cells."""

import re

from ...errors import InputError, shown
from ...files.source import Source
from ...files.table import Row, Table, header_rows
from ..model import LOWEST_RATE, MOST_CREDITS, MOST_TERMS

REQUISITES = ("prerequisites", "corequisites", "strict_corequisites")
RATES = ("pass_probability", "dfw_rate")
NAMING = ("course_id", "course", "title", "prefix", "number")

# Each column's other names, the likeliest first.
_ALIASES = {
    "course_id": "courseid",
    "course": "course_code code course_name name course_title title module unit class courses",
    "title": "course_name course_title name",
    "prefix": "course_prefix subject",
    "number": "course_number catalog_number",
    "prerequisites": "prerequisite pre_requisites pre_requisite prereqs prereq pre_reqs pre_req requires",
    "corequisites": "corequisite co_requisites co_requisite coreqs coreq co_reqs co_req",
    "strict_corequisites": "strict_corequisite strict_co_requisites strict_coreqs strictcorequisites",
    "credits": "credit_hours credit credithours credit_points units ects hours cr",
    "pass_probability": "pass_rate passrate pass_rates pass_percent success_rate",
    "dfw_rate": "dfw dfw_percent fail_rate failure_rate",
    "offered": "terms_offered term_offered semesters_offered offered_in seasons season",
    "required": "mandatory compulsory",
    "group": "elective_group groups",
    "choose": "",
    "passed": "completed done",
    "term": "semester quarter",
}
# Columns of Curricular Analytics that say nothing about the rules.
UNUSED = ("institution", "canonical_name", "complexity", "blocking", "delay", "centrality")

_SEASON = {
    **dict.fromkeys(("fall", "autumn", "fa", "f", "au", "aut"), "Fall"),
    **dict.fromkeys(("winter", "wi", "w", "win", "wn"), "Winter"),
    **dict.fromkeys(("spring", "sp", "s", "spr"), "Spring"),
    **dict.fromkeys(("summer", "su", "sum"), "Summer"),
}
_ANY_SEASON = ("any", "all", "both", "every", "each", "always")
_FILLERS = ("and", "or", "only", "term", "terms", "semester", "semesters", "quarter", "quarters", "season")


def is_curricular_analytics(source: Source) -> bool:
    """Whether it has that format's header, or its first rows. Our own table has a column `course`."""
    rows = header_rows(source)
    firsts = {next((name for name in row if name), "") for row in rows}
    has_header = any({"course_id", "course_name"} <= {*row} for row in rows)
    has_top = "courses" in firsts and bool({"curriculum", "curriculum_name"} & firsts)
    return (has_header or has_top) and not any({"course", "prerequisites"} <= {*row} for row in rows)


def open_table(source: Source, columns: tuple[str, ...] = tuple(_ALIASES)) -> Table:
    aliases = [(alias, column) for column in columns for alias in _ALIASES[column].split()]
    return Table(
        source,
        (),
        columns,
        numeric=("credits", *RATES),
        aliases=aliases,
        sections=True,
        last_row=r"(course|curriculum) learning outcomes",
    )


def rate_in(row: Row, in_percent: bool) -> float | None:
    """The pass rate that a row gives, directly or as the share of D, F and W grades."""
    for column in RATES:
        scale = 100 if in_percent and "%" not in row.cells.get(column, "") else 1
        if is_blank(row, column):
            continue
        value = (row.number(column, "a rate from 0 to 1 (or 100%)", 0, scale) or 0) / scale
        rate = round(value if column == "pass_probability" else 1 - value, 12)
        if rate < LOWEST_RATE:
            found = f"{shown(row.cells[column])} under {column}"
            raise row.error(f"expected a pass rate of at least {LOWEST_RATE:.0%}, found {found}")
        return rate
    return None


def rates_are_percentages(table: Table) -> bool:
    """Whether most rates are above 1 without a sign, as in "85". One such rate among fractions is a slip."""
    plain = [
        value
        for row in table.rows
        for column in RATES
        if column not in table.percent_columns and "%" not in row.cells.get(column, "")
        if (value := _number_or_none(row, column, 100))
    ]
    return sum(value >= 2 for value in plain) > len(plain) / 2


def credits_in(row: Row, lenient: bool) -> tuple[float | None, bool]:
    """The credits, and whether that is a guess: the low end of "3-4", or none for "varies"."""
    text = row.cells.get("credits", "")
    if worded := re.fullmatch(r"(\d{1,3}(?:\.\d+)?) ?(?:cr|credit|hour|hr|unit|ects)[a-z. ]*", text.lower()):
        return float(worded[1]), False
    if span := re.fullmatch(r"\(?(\d{1,2}(?:\.\d+)?) ?(?:[-–/]|to|or) ?\d{1,2}(?:\.\d+)?\)?", text):
        return float(span[1]), True
    if is_blank(row, "credits"):
        return None, False
    try:
        return row.number("credits", f"credits from 0 to {MOST_CREDITS}", 0, MOST_CREDITS), False
    except InputError:
        if re.search(r"\d", text) and not (lenient and re.search(r"[^\W\d]|\*", text)):
            raise
        if not lenient and not text.lower().startswith(("var", "tb")):
            raise
    first = re.search(r"\d{1,2}(\.\d+)?", text)
    return float(first[0]) if first else None, True


def seasons_in(row: Row, column: str = "offered") -> tuple[str, ...]:
    text = row.cells.get(column, "")
    words = [word for word in re.findall(r"[^\W_]+", text.casefold()) if word not in _FILLERS]
    if is_blank(row, column) or (words and all(word in _ANY_SEASON for word in words)):
        return ()
    words = [word for word in words if word not in _ANY_SEASON]  # "every fall"
    if len(words) == 1 and re.fullmatch(r"f?w?s?", words[0]):
        words = list(words[0])
    if not words or not all(word in _SEASON for word in words):
        raise row.error(f"expected seasons such as Fall or Spring under {column}, found {shown(text)}")
    return tuple(dict.fromkeys(_SEASON[word] for word in words))


def season_named(text: str) -> str:
    return _SEASON.get(text.strip().casefold(), text)


def whole_in(row: Row, column: str, what: str) -> int | None:
    if is_blank(row, column):
        return None
    value = row.number(column, what, 0, 10**6)
    if value is None or not value.is_integer():
        raise row.error(f"expected {what} under {column}, found {shown(row.cells[column])}")
    return int(value)


def term_in(row: Row) -> int | None:
    """None for a cell that is no term's number."""
    found = re.fullmatch(
        r"(?:term|semester|quarter)? ?0*(\d{1,3})(?:[.,]0+)?", row.cells.get("term", "").lower()
    )
    return int(found[1]) if found and 1 <= int(found[1]) <= MOST_TERMS else None


def is_blank(row: Row, column: str) -> bool:
    return row.cells.get(column, "").casefold() in ("", "-", "–", "—", "n/a", "na", "#n/a", "null", "nan")


def _number_or_none(row: Row, column: str, high: float) -> float | None:
    try:
        return row.number(column, "", 0, high)
    except InputError:
        return None
