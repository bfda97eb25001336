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
_SHORTEST_WITH_SLIP = 7
_END = "\0"  # a row that no decoded file holds: if it goes missing, an open quote swallowed it
_YES = frozenset(
    {"yes", "y", "true", "t", "1", "1.0", "1,0", "x", "✓", "✔", "wahr", "ja", "oui", "vrai", "sí"}
)
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "0,0", "", "-", "falsch", "nein", "non", "faux"})

_Places = dict[str, list[int]]  # where each column stands in a row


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

    `aliases` pairs other names with the columns that they may stand in for. A row matching `last_row` ends
    the table. A column among `lists` may spread over several, whose cells are joined by semicolons.

    In a `handmade` table, a row may have a single cell, a later header may order the columns anew, a name
    with one slip is read, and rows that start with "#" are left out. Totals are left to the caller.
    """

    def __init__(
        self,
        source: Source,
        required: Sequence[str],
        optional: Sequence[str],
        numeric: Sequence[str],
        aliases: Mapping[str, str] | Sequence[tuple[str, str]] = (),
        handmade: bool = False,
        last_row: str | None = None,
        lists: Sequence[str] = (),
    ) -> None:
        self.source = source
        self._required, self._wanted = required, (*required, *optional)
        self._handmade, self._lists = handmade, lists
        # To overlook one of these would change the answer, so a name that resembles it is refused.
        self._guarded = (*required, *lists, *numeric) if handmade else self._wanted
        self._aliases = list(aliases.items() if isinstance(aliases, Mapping) else aliases)
        self._known = {*self._wanted, *(alias for alias, _ in self._aliases)}
        delimiter, self.line, header = _find_header(source, {*required} or self._known)
        self.headings: dict[str, str] = {}  # of each column that is there, as the file spells it
        self.ignored_columns: list[str] = []
        self.preamble: list[list[str]] = []  # the rows above the header
        self.rows: list[Row] = []
        self._nameless: dict[int, str | None] = {}  # filled columns without a heading, and their lists
        self._read(delimiter, header, last_row)
        if self.rows and not handmade and _is_total(self.rows[-1], numeric):
            self.rows.pop()
        numbers = (row.cells.get(column, "") for row in self.rows for column in numeric)
        self.decimal_mark = decimal_mark_of(numbers, default="." if delimiter == "," else None)
        self.percent_columns = {
            column for column in numeric if "%" in self.headings.get(column, "") and self._is_percent(column)
        }

    @property
    def columns(self) -> list[str]:
        return list(self.headings)

    def _read(self, delimiter: str, header: list[str], last_row: str | None) -> None:
        places = self._places(header, self.line)
        remarks: list[int] = []
        for line, cells in _records(self.source, delimiter):
            if line < self.line:
                self.preamble.append(cells)
            if line <= self.line or cells == header:
                continue
            if self._handmade and cells and cells[0].startswith("#") and _is_remark(cells, places):
                remarks.append(line)
                continue
            if _is_filler(cells):
                continue
            if last_row and re.fullmatch(last_row, "".join(cells), re.IGNORECASE):
                self.source.warn(f"ignored everything from {shown(''.join(cells))} on", line)
                break
            if self._handmade and self._is_header(cells):
                header, places = cells, self._places(cells, line)
            else:
                self.rows.append(self._row(line, cells, header, places, delimiter))
        if remarks:
            more = f", and {len(remarks) - 1:,} more up to line {remarks[-1]}" * (len(remarks) > 1)
            self.source.warn(f"ignored a row that starts with #{more}", remarks[0])
        for place, column in self._nameless.items():
            did = f"read it as more {column}" if column else "ignored it"
            self.source.warn(f"column {place + 1} has no heading of its own: {did}", self.line)

    def _row(self, line: int, cells: list[str], header: list[str], places: _Places, delimiter: str) -> Row:
        if len(self.rows) == MAX_ROWS:
            raise self.source.error(f"expected at most {MAX_ROWS:,} rows, found more", line)
        owner = {place: name for name, spread in places.items() for place in spread}
        width = max((place for place, cell in enumerate(header) if cell or place in owner), default=0) + 1
        if len(cells) == 1 and not self._handmade:
            raise self.source.error(f"expected {width} cells, found only {shown(cells[0])}", line)
        if any(cells[width:]):
            hint = f"put quotes around a cell that holds {shown(delimiter)}"
            raise self.source.error(f"expected {width} cells, found {len(cells)}: {hint}", line)
        cells += [""] * (width - len(cells))
        if self._handmade:
            self._nameless |= {at: owner.get(at) for at in range(width) if cells[at] and not header[at]}
        return Row(self, line, {name: _joined(cells, spread) for name, spread in places.items()})

    def _places(self, header: list[str], line: int) -> _Places:
        names = self._names(header, line)
        places: _Places = {}
        for place, name in enumerate(names):
            if name in places and name not in self._lists:
                raise self.source.error(f"expected one column {name}, found {names.count(name)}", line)
            if name in self._wanted:
                places.setdefault(name, []).append(place)
                self.headings.setdefault(name, header[place])
            elif header[place] and header[place] not in self.ignored_columns:
                self.ignored_columns.append(header[place])
        strangers = [
            name
            for name in names
            if name
            and name not in self._wanted
            and not (self._handmade and name.startswith(("anti", "post")))
        ]
        for column in (column for column in self._guarded if column not in names):
            if near := difflib.get_close_matches(column, strangers, n=1, cutoff=0.74):
                message = f"expected the column {column}, found {shown(near[0])}: rename it"
                raise self.source.error(message, line)
            if column in self._required:
                message = f"expected a header with the columns {', '.join(self._required)}, found no {column}"
                raise self.source.error(message, line)
        return places

    def _names(self, header: list[str], line: int) -> list[str]:
        """The column that each cell of the header stands for."""
        names = [column_name(cell) for cell in header]
        lists = {*self._lists, *(alias for alias, column in self._aliases if column in self._lists)}
        bare = {name for name, cell in zip(names, header, strict=True) if not re.search(r"[(\[]\D", cell)}
        meant = dict(reversed(self._aliases)) | {column: column for column in self._wanted}
        for place, name in enumerate(names):
            if (stem := re.sub(r"_?\d+$", "", name)) in lists and name != stem:
                names[place] = meant[stem]  # "Prerequisite 2"
            elif name in bare and re.search(r"[(\[]\D", header[place]) and self._handmade:
                names[place] = "?"  # "Prerequisites (Text)" beside "Prerequisites"
            elif self._handmade and name not in self._known:
                near = {meant[known] for known in self._known if _is_one_slip(name, known)}
                if len(near) == 1 and not near & {meant.get(other) for other in names}:
                    names[place] = near.pop()
                    self.source.warn(f"took the column {shown(header[place])} for {names[place]}", line)
        for alias, column in self._aliases:
            if column not in names:
                names = [column if name == alias else name for name in names]
        for place in range(1, len(names)):
            if not header[place] and names[place - 1] in self._lists:  # under a merged heading
                names[place] = names[place - 1]
        return names

    def _is_percent(self, column: str) -> bool:
        """A heading with % over nothing but fractions is a formatted column that lost its format."""
        cells = (cell for row in self.rows if "%" not in (cell := row.cells.get(column, "")))
        values = [value for cell in cells if (value := parse_number(cell, self.decimal_mark or ".", 100))]
        if not values or max(values) > 1 or min(values) == 1:
            return True
        example = f"so {values[0]:g} is {values[0] * 100:.10g} %"
        self.source.warn(f"took the numbers under {shown(self.headings[column])} for fractions, {example}")
        return False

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


def _is_remark(cells: list[str], places: _Places) -> bool:
    """A first column that is not read may number the rows, as in "#12"."""
    return [0] in places.values() or not re.fullmatch(r"#\d+", cells[0])


def _is_one_slip(name: str, known: str) -> bool:
    """Whether one letter of a long name is missing, added, changed, or swapped with the next."""
    if len(known) < _SHORTEST_WITH_SLIP or abs(len(name) - len(known)) > 1:
        return False
    same = next((at for at in range(len(name)) if name[at] != known[at : at + 1]), len(name))
    one, other = name[same:], known[same:]
    swapped = one[1::-1] + one[2:]
    return one[1:] in (other, other[1:]) or other in (swapped, other[:1] + one)


def _joined(cells: list[str], places: list[int]) -> str:
    if len(places) == 1:
        return cells[places[0]]
    text = ""
    for cell in (cells[place] for place in places if cells[place].strip("-–—")):
        goes_on = re.search(r"(?i)\b(or|and)$", text[-4:]) or re.match(r"(?i)(or|and)\b", cell)
        text = f"{text}{' ' if goes_on else '; '}{cell}" if text else cell
    return text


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
