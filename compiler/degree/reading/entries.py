"""Which rows make up each course: headings are none, and a course may take several."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import shown
from ...files.table import Row, Table
from ..words import listing
from .columns import NAMING, REQUISITES, term_in

_ORDINAL = (
    r"(?:\d{1,2}(?:st|nd|rd|th)?|[ivx]{1,4}|one|two|three|four|five|first|second|third|fourth|fifth|final)"
)
_PERIOD = r"(?:year|semester|term|quarter|level|stage)"
_NAMED_PERIOD = r"(?:fall|autumn|winter|spring|summer|freshman|sophomore|junior|senior)"
_HEADING = re.compile(
    rf"(?:(?:{_PERIOD} ?{_ORDINAL}|{_ORDINAL}[ -]{_PERIOD}|{_NAMED_PERIOD}(?: {_PERIOD})?(?: \d+)?)\W*)+"
    r"(?:\(.*\))?"
    r"|.*\b(?:courses|requirements)\W*(?:\(.*\))?|core|electives(?:\W.*)?|.*:|#.*",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    rf"(?:{_PERIOD} |sub-?|grand )?totals?(?: (?:credit|hour|unit)[a-z ]*)?\W*", re.IGNORECASE
)
_SECTIONS = ("courses", "additional courses")
PLACEHOLDER = re.compile(r"elective|gen\w*\.? ?ed", re.IGNORECASE)


@dataclass
class Entry:
    key: str
    rows: list[Row]

    def cell(self, column: str) -> Row:
        """The row that fills the column. Rows of one course must agree."""
        filled = [row for row in self.rows if row.cells.get(column)] or self.rows
        for row in filled:
            if row.cells.get(column, "").casefold() != filled[0].cells.get(column, "").casefold():
                found = f"{shown(row.cells[column])} here and {shown(filled[0].cells[column])}"
                raise row.error(
                    f"expected one value under {column} for {shown(self.key)}, "
                    f"found {found} on line {filled[0].line}"
                )
        return filled[0]

    def text(self, column: str) -> str:
        return " ".join(self.cell(column).cells.get(column, "").split())


def entries_of(table: Table) -> list[Entry]:
    mentions = "\n".join(row.cells.get(column, "") for row in table.rows for column in REQUISITES).casefold()
    by_name: dict[str, list[Row]] = defaultdict(list)
    name = ""
    for row in _course_rows(table, mentions):
        if not _name(row) and not (name and _continues(row)):
            raise row.error("expected a course's name, found an empty cell")
        name = _name(row) or name
        by_name[name].append(row)
    entries = [entry for name, rows in by_name.items() for entry in _split(name, rows, mentions)]
    return sorted(entries, key=lambda entry: entry.rows[0].line)


def plain_id(text: str) -> str:
    """A spreadsheet may have turned 12 into 12.0."""
    return re.sub(r"^(\d+)\.0+$", r"\1", text)


def _name(row: Row) -> str:
    cells = {column: " ".join(row.cells.get(column, "").split()) for column in NAMING}
    code = f"{cells['prefix']} {cells['number']}".strip()
    return plain_id(cells["course_id"]) or cells["course"] or code or cells["title"]


def _continues(row: Row) -> bool:
    """Whether it only lists more requisites for the course above."""
    return {column for column, cell in row.cells.items() if cell} <= {*REQUISITES, "group"}


def _course_rows(table: Table, mentions: str) -> Iterator[Row]:
    has_ids = "course_id" in table.columns
    headings = []
    for row in table.rows:
        filled = {column: cell for column, cell in row.cells.items() if cell}
        words = [cell for column, cell in filled.items() if column != "credits"]
        text = words[0] if len(words) == 1 else ""
        is_total = _TOTAL.fullmatch(" ".join(word for word in words if re.search(r"[^\W\d]", word)))
        if not words or text.casefold() in _SECTIONS or is_total:
            continue
        alone = len(filled) == 1 and not filled.keys() & {*REQUISITES} and not _is_mentioned(text, mentions)
        if alone and (has_ids or not _name(row) or _HEADING.fullmatch(text[:200])):
            headings.append(row)
        else:
            yield row
    if named := [row for row in headings if not any(cell.startswith("#") for cell in row.cells.values())]:
        texts = listing((shown("".join(row.cells.values())) for row in named), 4)
        table.source.warn(
            f"took {texts} for {'headings' if named[1:] else 'a heading'}, not courses", named[0].line
        )


def _is_mentioned(name: str, mentions: str) -> bool:
    return bool(name) and bool(re.search(rf"(?<!\w){re.escape(name.casefold())}(?!\w)", mentions))


def _split(name: str, rows: list[Row], mentions: str) -> Iterator[Entry]:
    """Rows of one name are one course, unless they look like several, as "Elective" three times does."""
    own = [row for row in rows if _name(row)]
    if len(own) == 1:
        yield Entry(name, rows)
        return
    first, mentioned = own[0], _is_mentioned(name, mentions)
    has_id = bool(first.cells.get("course_id"))
    differ = [
        len({row.cells[column].casefold() for row in own if row.cells.get(column)}) > 1
        for column in ("course", "title", "prefix", "number")
    ]
    lists = {tuple(row.cells.get(column) for column in (*REQUISITES, "group")) for row in own}
    several = any(differ) or len({term_in(row) for row in own} - {None}) > 1
    if not several and (mentioned or len(lists) > 1) and not PLACEHOLDER.search(name):
        yield Entry(name, rows)
        return
    lines = listing(str(row.line) for row in own)
    if mentioned and has_id:
        raise own[1].error(
            f"expected one course with the ID {shown(name)}, found one on each of lines {lines}"
        )
    if has_id or not (several or PLACEHOLDER.search(name)):
        first.table.source.warn(f"took {shown(name)} on lines {lines} for {len(own)} courses", own[1].line)
    entries: list[Entry] = []
    for row in rows:
        if _name(row):
            entries.append(Entry(f"{name} ({len(entries) + 1})", []))
        entries[-1].rows.append(row)
    yield from entries
