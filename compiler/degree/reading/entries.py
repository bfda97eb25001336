"""Which rows make up each course: a course may take several."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import shown
from ...files.table import Row, Table
from ..words import listing
from .columns import REQUISITES, term_in
from .names import mentioned
from .rows import PLACEHOLDER, course_rows, name_of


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
    cells = (row.cells.get(column, "") for row in table.rows for column in REQUISITES)
    mentions = mentioned(map(name_of, table.rows), cells)
    by_name: dict[str, list[Row]] = defaultdict(list)
    name = ""
    for row in course_rows(table, mentions):
        if not name_of(row) and not (name and _continues(row)):
            raise row.error("expected a course's name, found an empty cell")
        name = name_of(row) or name
        by_name[name].append(row)
    entries = [entry for name, rows in by_name.items() for entry in _split(name, rows, mentions)]
    return sorted(entries, key=lambda entry: entry.rows[0].line)


def _continues(row: Row) -> bool:
    """Whether it only lists more requisites for the course above."""
    return {column for column, cell in row.cells.items() if cell} <= {*REQUISITES, "group"}


def _split(name: str, rows: list[Row], mentions: set[str]) -> Iterator[Entry]:
    """Rows of one name are one course, unless they look like several, as "Elective" three times does."""
    own = [row for row in rows if name_of(row)]
    if len(own) == 1:
        yield Entry(name, rows)
        return
    first, is_needed = own[0], name in mentions
    has_id = bool(first.cells.get("course_id"))
    differ = [
        len({row.cells[column].casefold() for row in own if row.cells.get(column)}) > 1
        for column in ("course", "title", "prefix", "number")
    ]
    lists = {tuple(row.cells.get(column) for column in (*REQUISITES, "group")) for row in own}
    several = any(differ) or len({term_in(row) for row in own} - {None}) > 1
    if not several and (is_needed or len(lists) > 1) and not PLACEHOLDER.search(name):
        yield Entry(name, rows)
        return
    lines = listing(str(row.line) for row in own)
    if is_needed and has_id:
        raise own[1].error(
            f"expected one course with the ID {shown(name)}, found one on each of lines {lines}"
        )
    if has_id or not (several or PLACEHOLDER.search(name)):
        first.table.source.warn(f"took {shown(name)} on lines {lines} for {len(own)} courses", own[1].line)
    entries: list[Entry] = []
    for row in rows:
        if name_of(row):
            entries.append(Entry(f"{name} ({len(entries) + 1})", []))
        entries[-1].rows.append(row)
    yield from entries
