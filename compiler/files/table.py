"""CSV tables, as spreadsheets save them: any delimiter, title rows above the header, local number formats."""

import csv
import difflib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from ..errors import InputError, shown
from .numerals import AmbiguousNumberError, decimal_mark_of, parse_number
from .source import Source
from .workbook import LINE_BREAK

MAX_ROWS = 100_000

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 50
_END = "\0"  # a row that no decoded file holds: if it goes missing, an open quote swallowed it
_YES = frozenset(
    {"yes", "y", "true", "t", "1", "1.0", "1,0", "x", "✓", "✔", "wahr", "ja", "oui", "vrai", "sí"}
)
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "0,0", "", "-", "falsch", "nein", "non", "faux"})


@dataclass(frozen=True)
class Row:
    table: "Table"
    line: int
    cells: Mapping[str, str]

    def error(self, message: str) -> InputError:
        return self.table.source.error(message, self.line)

    def name(self, column: str) -> str:
        if not (name := " ".join(self.cells[column].split())):
            raise self.error(f"expected a name under {column}, found an empty cell")
        return name

    def truth(self, column: str) -> bool:
        word = self.cells.get(column, "").casefold()
        if word not in _YES | _NO:
            raise self.error(f"expected yes or no under {column}, found {shown(self.cells[column])}")
        return word in _YES

    def number(self, column: str, what: str, low: float, high: float) -> float | None:
        """None for an empty cell or an absent column."""
        if not (text := self.cells.get(column, "")):
            return None
        in_percent = column in self.table.percent_columns and "%" not in text
        try:
            value = parse_number(text + "%" * in_percent, self.table.decimal_mark, high)
        except AmbiguousNumberError:
            raise self.error(
                f"expected a clear number under {column}, found {shown(text)}, "
                "whose mark may be decimal or for thousands: drop it, or change the number of decimals"
            ) from None
        if value is None or not low <= value <= high:
            raise self.error(f"expected {what} under {column}, found {shown(text)}")
        return value


class Table:
    """Columns are found by name, in any order and case. Others are ignored, unless they look misspelt.

    `aliases` pairs other names with the columns that they may stand in for. With `sections`, a row may have
    a single cell, and a later header may order the columns anew. A row matching `last_row` ends the table.
    """

    def __init__(
        self,
        source: Source,
        required: Sequence[str],
        optional: Sequence[str],
        numeric: Sequence[str],
        aliases: Mapping[str, str] | Sequence[tuple[str, str]] = (),
        sections: bool = False,
        last_row: str | None = None,
    ) -> None:
        self.source = source
        self._required, self._optional = required, optional
        self._aliases = list(aliases.items() if isinstance(aliases, Mapping) else aliases)
        self._known = {*required, *optional, *(alias for alias, _ in self._aliases)}
        delimiter, self.line, header = _find_header(source, {*required} or self._known)
        self.columns: list[str] = []
        self.percent_columns: set[str] = set()
        self.ignored_columns: list[str] = []
        self.preamble: list[list[str]] = []  # the rows above the header
        self.rows: list[Row] = []
        places = self._places(header, self.line)
        for line, cells in _records(source, delimiter):
            if line < self.line:
                self.preamble.append(cells)
            if line <= self.line or _is_filler(cells) or cells == header:
                continue
            if last_row and re.fullmatch(last_row, "".join(cells), re.IGNORECASE):
                break
            if sections and self._is_header(cells):
                header, places = cells, self._places(cells, line)
                continue
            width = max((place for place, cell in enumerate(header) if cell), default=0) + 1
            if len(self.rows) == MAX_ROWS:
                raise source.error(f"expected at most {MAX_ROWS:,} rows, found more", line)
            if len(cells) == 1 and not sections:
                raise source.error(f"expected {width} cells, found only {shown(cells[0])}", line)
            if any(cells[width:]):
                hint = f"put quotes around a cell that holds {shown(delimiter)}"
                raise source.error(f"expected {width} cells, found {len(cells)}: {hint}", line)
            cells += [""] * (width - len(cells))
            self.rows.append(Row(self, line, {name: cells[place] for name, place in places.items()}))
        if self.rows and _is_total(self.rows[-1], numeric):
            self.rows.pop()
        numbers = (row.cells.get(column, "") for row in self.rows for column in numeric)
        self.decimal_mark = decimal_mark_of(numbers, default="." if delimiter == "," else None)

    def _places(self, header: list[str], line: int) -> dict[str, int]:
        names = [column_name(cell) for cell in header]
        for alias, column in self._aliases:
            if column not in names:
                names = [column if name == alias else name for name in names]
        _check_header(self.source, line, names, self._required, self._optional)
        places = {
            name: place for place, name in enumerate(names) if name in (*self._required, *self._optional)
        }
        self.columns += [name for name in places if name not in self.columns]
        self.percent_columns |= {name for name, place in places.items() if "%" in header[place]}
        ignored = (cell for cell, name in zip(header, names, strict=True) if cell and name not in places)
        self.ignored_columns += [cell for cell in ignored if cell not in self.ignored_columns]
        return places

    def _is_header(self, cells: list[str]) -> bool:
        first = column_name(next((cell for cell in cells if cell), ""))
        return first in self._known and len({*map(column_name, cells)} & self._known) > 2


def has_column(source: Source, column: str) -> bool:
    """Whether a row near the top names the column, whatever the delimiter."""
    return any(len(names) > 1 and column in names for names in header_rows(source))


def header_rows(source: Source) -> list[list[str]]:
    """The rows near the top as if each were a header, split at any delimiter."""
    lines = source.text[:20_000].splitlines()[:_HEADER_SEARCH_ROWS]
    return [[column_name(cell) for cell in re.split(f"[{_DELIMITERS}]", line)] for line in lines]


def column_name(cell: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", cell[:200].casefold())))


def _is_filler(cells: list[str]) -> bool:
    """Empty, a rule such as "-----", or a remark after "#"."""
    return not any(cells[1:]) and not re.match(r"(?!#\s).*\w", "".join(cells[:1]), re.DOTALL)


def _is_total(row: Row, numeric: Sequence[str]) -> bool:
    words = [cell.casefold() for column, cell in row.cells.items() if cell and column not in numeric]
    return words in (["total"], ["totals"], ["grand total"])


def _find_header(source: Source, wanted: set[str]) -> tuple[str, int, list[str]]:
    """The delimiter, line and cells of the first row that names the most of the wanted columns."""
    candidates = [
        (delimiter, line, cells)
        for delimiter in _DELIMITERS
        for line, text in enumerate(islice(io.StringIO(source.text), _HEADER_SEARCH_ROWS), 1)
        for cells in [
            _cells(next(csv.reader([text[:100_000]], delimiter=delimiter, skipinitialspace=True), []))
        ]
    ]
    return max(
        candidates,
        key=lambda found: (len({*map(column_name, found[2])} & wanted), -found[1], len(found[2])),
        default=(",", 1, []),
    )


def _check_header(
    source: Source, line: int, names: list[str], required: Sequence[str], optional: Sequence[str]
) -> None:
    strangers = [name for name in names if name and name not in (*required, *optional)]
    for column in (*required, *optional):
        if names.count(column) > 1:
            raise source.error(f"expected one column {column}, found {names.count(column)}", line)
        if column in names:
            continue
        if near := difflib.get_close_matches(column, strangers, n=1, cutoff=0.74):
            raise source.error(f"expected the column {column}, found {shown(near[0])}: rename it", line)
        if column in required:
            message = f"expected a header with the columns {', '.join(required)}, found no {column}"
            raise source.error(message, line)


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(f"{source.text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            yield line, _cells(cells)
            line = reader.line_num + 1
    except csv.Error:
        raise source.error(
            "expected a cell under 128 kB, found a longer one or an open quote", line
        ) from None
    raise source.error("expected a closing quote, found the end of the file", line)


def _cells(cells: list[str]) -> list[str]:
    return [cell.replace(LINE_BREAK, "\n").strip() for cell in cells]
