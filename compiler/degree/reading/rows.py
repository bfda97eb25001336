"""Which rows of a table are courses. Headings, totals and notes are none, and each kind gets a line."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...errors import shown
from ...files.table import Row, Table
from ..model import MOST_CREDITS
from ..words import listing
from .columns import CREDIT_WORD, NAMING, RATES, REQUISITES, number_or_none, plain_id

PLACEHOLDER = re.compile(r"elective|gen\w*\.? ?ed", re.IGNORECASE)

_ORDINAL = (
    r"(?:\d{1,2}(?:st|nd|rd|th)?|[ivx]{1,4}|one|two|three|four|five|first|second|third|fourth|fifth|final)"
)
_PERIOD = r"(?:year|semester|term|quarter|level|stage)"
_NAMED_PERIOD = r"(?:fall|autumn|winter|spring|summer|freshman|sophomore|junior|senior)"
_TIME = re.compile(
    rf"(?:(?:{_PERIOD} ?{_ORDINAL}|{_ORDINAL}[ -]{_PERIOD}|{_NAMED_PERIOD}(?: {_PERIOD})?(?: \d+)?)\W*+)+"
    r"(?:\(.*\))?|.*year \d\W+" + rf"{_NAMED_PERIOD}",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r".*\b(?:courses|requirements)\W*(?:\(.*\))?|core|electives(?:\W.*)?|.*:", re.IGNORECASE
)
# "Total Quality Management" is a course.
_TOTAL = re.compile(
    rf"(?:.*\W)?(?:sub-?)?totals?(?:\W+(?:(?:{CREDIT_WORD}|for|of|in|required)\b.*"
    rf"|(?:{_PERIOD}|{_NAMED_PERIOD}|{_ORDINAL}|degree|program(?:me)?|major|minor|core|{CREDIT_WORD}|\W)*+))?[\W\d]*"
    rf"|(?:(?:{_PERIOD}|minimum|degree) )?{CREDIT_WORD}(?: required.*)?[\W\d]*|(?:sum|summe|gesamt)\W*",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"(?:sources?|(?:foot)?notes?|n\.?b\.?|legend|key|disclaimer|contact)(?: \d)? ?(?::|[-–] )"
    r"|(?:last )?(?:updated|revised|modified|printed|generated)(?::| on| by| \d| \w+ \d)|as of |©|https?://",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*†‡¹²³]|\(?\d\) |(?:\S+ ){4,}\S*[a-z]{2}[.!]$")
_CODE = re.compile(r"[^\W\d_]{2,}[ -]?\d{3}")
_SECTIONS = ("courses", "additional courses")
_LONGEST_LABEL = 200
_MOST_SUMMED = 100


def name_of(row: Row) -> str:
    cells = {column: " ".join(row.cells.get(column, "").split()) for column in NAMING}
    code = f"{cells['prefix']} {cells['number']}".strip()
    return plain_id(cells["course_id"]) or cells["course"] or code or cells["title"]


def course_rows(table: Table, mentions: set[str]) -> Iterator[Row]:
    """`mentions` has the names that some requisite uses, which are those of courses."""
    others: dict[str, list[Row]] = defaultdict(list)
    filled = [place for place, row in enumerate(table.rows) if sum(map(bool, row.cells.values())) > 1]
    mostly_filled = len(filled) > len(table.rows) / 2
    is_footer = False
    for place, row in enumerate(table.rows):
        if not _label(row) and not any(row.cells.values()):
            continue
        if mostly_filled and place > filled[-1] and row.line > table.rows[place - 1].line + 1:
            is_footer = True  # below an empty row, after which no row has a second cell
        if not (kind := None if name_of(row) in mentions else _kind(table.rows, place, is_footer)):
            yield row
        elif _label(row).casefold() not in _SECTIONS:
            others[kind].append(row)
    for kind, rows in others.items():
        texts = listing((shown(_label(row) or row.cells["credits"]) for row in rows), 4)
        what = f"{kind}s, not courses" if rows[1:] else f"a {kind}, not a course"
        table.source.warn(f"took {texts} for {what}", rows[0].line)


def _label(row: Row) -> str:
    return " ".join(" ".join(cell for column, cell in row.cells.items() if column != "credits").split())


def _kind(rows: Sequence[Row], place: int, is_footer: bool) -> str | None:
    """None for a course."""
    row = rows[place]
    filled = {column: cell for column, cell in row.cells.items() if cell}
    if filled.keys() == {"credits"}:
        return "total" if re.search(r"\d", filled["credits"]) else "note"
    if _NOTE.match(next(iter(filled.values()))):
        return "note"
    words = (cell for column, cell in filled.items() if column not in ("credits", "term", *RATES))
    text = " ".join(cell for cell in words if re.search(r"[^\W\d]", cell))[:_LONGEST_LABEL]
    has_code = bool(_CODE.search(re.sub(r"\b(?:19|20)\d\d\b|\d+\W*$", "", text)) or filled.get("number"))
    if filled.keys() & {*REQUISITES}:
        return None
    if not has_code and _TOTAL.fullmatch(text):
        return "total"
    if len(filled) == 1:
        is_footnote = _FOOTNOTE.match(text) and not _CODE.match(text.lstrip("*†‡ "))
        if is_footnote or (
            is_footer and not _CODE.match(text) and not PLACEHOLDER.match(text.split(" ")[-1])
        ):
            return "note"
        is_heading = "course_id" in row.cells or not name_of(row) or _HEADING.fullmatch(text)
        return "heading" if is_heading or _TIME.fullmatch(text) else None
    if len(filled.keys() - {"credits", "term"}) > 1:
        return None
    if _TIME.fullmatch(text):
        return "heading"
    is_label = _HEADING.fullmatch(text) and not PLACEHOLDER.search(text)
    return "heading" if is_label and _is_sum_of(row, rows[place + 1 : place + _MOST_SUMMED]) else None


def _is_sum_of(row: Row, below: Sequence[Row]) -> bool:
    """Whether the courses that follow add up to its credits."""
    credits, total = number_or_none(row, "credits", MOST_CREDITS), 0.0
    for count, other in enumerate(below, 1):
        total += number_or_none(other, "credits", MOST_CREDITS) or 0
        if count > 1 and total == credits:
            return True
    return False
