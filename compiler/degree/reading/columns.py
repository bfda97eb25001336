"""The columns of a degree's table, in our own format and in Curricular Analytics', and their cells."""

import re
from collections.abc import Sequence

from ...errors import InputError, shown
from ...files.source import Source
from ...files.table import Row, Table, header_rows
from ..model import LOWEST_RATE, MOST_CREDITS, MOST_TERMS, in_years

CREDIT_WORD = r"(?:(?:semester|quarter|credit) )?(?:credits?|cr|hours?|hrs?|units?|ects|sh)(?![^\W_])"
IN_CREDITS = rf"(?:at least )?(\d{{1,4}}(?:[.,]\d+)?) ?{CREDIT_WORD}\.?"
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
    "choose": "choose_credits",
    "passed": "completed done",
    "term": "semester quarter",
    "after_credits": "credits_before",
    "earliest_term": "not_before_term",
    "excludes": "antirequisites antirequisite anti_requisites anti_requisite antireqs exclusions",
    "enrolled": "enrollment enrolment students attempts headcount",
}
_OF_A_DEGREE = tuple(column for column in _ALIASES if column != "enrolled")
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


def open_table(source: Source, columns: tuple[str, ...] = _OF_A_DEGREE) -> Table:
    aliases = [(alias, column) for column in columns for alias in _ALIASES[column].split()]
    return Table(
        source,
        (),
        columns,
        numeric=[column for column in ("credits", *RATES) if column in columns],
        aliases=aliases,
        handmade=True,
        lists=[column for column in (*REQUISITES, "excludes") if column in columns],
        last_row=r"(course|curriculum) learning outcomes",
    )


def rate_in(row: Row, in_percent: bool) -> float | None:
    """The pass rate that a row gives, directly or as the share of D, F and W grades."""
    for column in RATES:
        scale = (
            100
            if in_percent and "%" not in row.cells.get(column, "") + row.table.headings.get(column, "")
            else 1
        )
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
        if "%" not in row.cells.get(column, "") + table.headings.get(column, "")
        if (value := number_or_none(row, column, 100))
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


def seasons_in(row: Row, column: str = "offered", calendar: Sequence[str] = ()) -> tuple[str, ...]:
    """`calendar` has the user's own seasons, which may go by any names."""
    text = row.cells.get(column, "")
    if is_blank(row, column):
        return ()
    known = _SEASON | {re.sub(r"\W|_", "", name.casefold()): name for name in calendar}
    spelt = text.casefold()
    for name in calendar:
        spelt = spelt.replace(name.casefold(), re.sub(r"\W|_", "", name.casefold()))
    both = "odd" in spelt and "even" in spelt
    parts = re.split(r"[,;/\n]|\band\b" if both else r"[,;\n](?!\W*(?:in )?(?:odd|even)\W+years?\W*$)", spelt)
    words = [[word for word in re.findall(r"[^\W_]+", part) if word not in _FILLERS] for part in parts]
    if any(words) and all(word in _ANY_SEASON for part in words for word in part):
        return ()
    found = [_seasons(part, known) for part in words if part]
    if not found or not all(found):
        expected = "seasons such as Fall, or Spring of odd years,"
        raise row.error(f"expected {expected} under {column}, found {shown(text)}")
    return tuple(dict.fromkeys(season for seasons in found for season in seasons))


def _seasons(words: list[str], known: dict[str, str]) -> list[str]:
    parities = {"odd", "even"} & {*words}
    padding = (*_ANY_SEASON, *(("odd", "even", "of", "in", "year", "years", "numbered") if parities else ()))
    words = [word for word in words if word not in padding]  # "every fall"
    if len(words) == 1 and re.fullmatch(r"f?w?s?", words[0]):
        words = list(words[0])
    if not all(word in known for word in words) or len(parities) > 1:
        return []
    return [in_years(known[word], odd="odd" in parities) if parities else known[word] for word in words]


def is_required(row: Row) -> bool:
    word = row.cells.get("required", "").casefold()
    if word in ("required", "req", "mandatory", "compulsory", "core"):
        return True
    return word not in ("elective", "optional", "not required") and row.truth("required")


def choose_in(row: Row) -> tuple[float, bool] | None:
    """How much to choose of a group, and whether that is in credits."""
    if worded := re.fullmatch(IN_CREDITS, row.cells.get("choose", ""), re.IGNORECASE):
        return float(worded[1].replace(",", ".")), True
    if re.search(CREDIT_WORD, row.table.headings.get("choose", ""), re.IGNORECASE) and not is_blank(
        row, "choose"
    ):
        return row.number("choose", "a number of credits", 0, MOST_CREDITS) or 0, True
    count = whole_in(row, "choose", "a whole number of courses")
    return None if count is None else (count, False)


def season_named(text: str) -> str:
    return _SEASON.get(text.strip().casefold(), text)


def plain_id(text: str) -> str:
    """A spreadsheet may have turned 12 into 12.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


def whole_in(row: Row, column: str, what: str) -> int | None:
    if is_blank(row, column):
        return None
    value = row.number(column, what, 0, 10**6)
    if value is None or not value.is_integer():
        raise row.error(f"expected {what} under {column}, found {shown(row.cells[column])}")
    return int(value)


def term_in(row: Row, column: str = "term") -> int | None:
    """None for a cell that is no term's number."""
    found = re.fullmatch(
        r"(?:term|semester|quarter)? ?0*(\d{1,3})(?:[.,]0+)?", row.cells.get(column, "").lower()
    )
    return int(found[1]) if found and 1 <= int(found[1]) <= MOST_TERMS else None


def strict_term_in(row: Row, column: str) -> int | None:
    if (term := term_in(row, column)) is None and not is_blank(row, column):
        expected = f"a term's number from 1 to {MOST_TERMS}"
        raise row.error(f"expected {expected} under {column}, found {shown(row.cells[column])}")
    return term


def is_blank(row: Row, column: str) -> bool:
    return row.cells.get(column, "").casefold() in ("", "-", "–", "—", "n/a", "na", "#n/a", "null", "nan")


def number_or_none(row: Row, column: str, high: float) -> float | None:
    try:
        return row.number(column, "", 0, high)
    except InputError:
        return None
