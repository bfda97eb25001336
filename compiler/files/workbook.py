"""Excel workbooks, as the CSV that their sheets show."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..errors import InputError, shown
from .shared_settings import silenced

MAX_UNPACKED_BYTES = 64 * 2**20
MAX_CELLS = 2_000_000
LINE_BREAK = "\u2028"  # stands for one inside a cell, so that the CSV's lines are the sheet's rows

_MOST_PADDED_CELLS = 20 * MAX_CELLS  # openpyxl pads each row up to its last formatted cell
_TOP_ROWS = 50
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^>]*?ref=[\"']([A-Z]+)(\d+):[A-Z]+(\d+)")
_ROW = re.compile(rb"<(?:\w+:)?row( [^>]*hidden=[\"'](?:1|true)[^>]*)>")
_LITERAL = r'"[^"]*"|\\.'


class WorkbookText(NamedTuple):
    text: str  # of the sheet that looks most like a list of courses
    requirements: str | None  # of a second sheet, named Requirements, with a column of that name
    remarks: list[str]  # on what was left out, and on what was read though Excel plays it down


@dataclass
class _Sheet:
    title: str
    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # the filled ones, by row and column
    struck: set[int] = field(default_factory=set)  # rows
    hidden: set[int] = field(default_factory=set)
    fault: InputError | None = None  # matters only if the sheet is used

    def count_in_best_top_row(self, heading: str) -> int:
        rows = [
            row
            for (row, _), text in self.cells.items()
            if row <= _TOP_ROWS and re.fullmatch(heading, text.strip(), re.IGNORECASE)
        ]
        return max(map(rows.count, {*rows}), default=0)

    def as_csv(self, name: str) -> str:
        if self.fault:
            raise self.fault
        height, width = (max(places) for places in zip(*self.cells, strict=True))
        if height * width > MAX_CELLS:
            raise _too_large(name)
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [self.cells.get((row, column), "") for column in range(1, width + 1)]
            for row in range(1, height + 1)
        )
        return text.getvalue()

    def remarks(self) -> Iterator[str]:
        filled = {row for row, _ in self.cells}
        for kind, rows in (("hidden", self.hidden & filled), ("struck-out", self.struck)):
            if rows:
                some = ", ".join(map(str, sorted(rows)[:8])) + ", ..." * (len(rows) > 8)
                yield f"read the {kind} rows of {shown(self.title)} like any other: {some}"


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def workbook_text(data: bytes, name: str) -> WorkbookText:
    try:
        with silenced():  # openpyxl warns of styles and extensions that it cannot keep
            sheets = [sheet for sheet in _visible_sheets(data, name) if sheet.cells or sheet.fault]
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError("expected an .xlsx workbook, found a damaged one: save it as CSV", name) from None
    if not sheets:
        return WorkbookText("", None, [])
    rules = [sheet for sheet in sheets if len(sheets) > 1 and _holds_requirements(sheet)][:1]
    main = max((sheet for sheet in sheets if sheet not in rules), key=_likeness_to_courses)
    used = [main, *rules]
    remarks = [remark for sheet in used for remark in sheet.remarks()]
    if others := ", ".join(shown(sheet.title) for sheet in sheets if sheet not in used):
        remarks.insert(0, f"read the sheet {shown(main.title)}, and not {others}")
    return WorkbookText(main.as_csv(name), rules[0].as_csv(name) if rules else None, remarks)


def _holds_requirements(sheet: _Sheet) -> bool:
    named = sheet.title.strip().casefold() == "requirements"
    return named and sheet.count_in_best_top_row("requirements?|need|from") > 1


def _likeness_to_courses(sheet: _Sheet) -> int:
    return sheet.count_in_best_top_row(r"(course|pre-?req|credit)[\w ()-]{0,15}")


def _too_large(name: str) -> InputError:
    return InputError(f"expected a sheet of at most {MAX_CELLS:,} cells: save it as CSV", name)


def _visible_sheets(data: bytes, name: str) -> Iterator[_Sheet]:
    """Streamed, since openpyxl otherwise makes every cell of a merged or coloured column."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"expected a workbook of at most {MAX_UNPACKED_BYTES >> 20} MB unpacked", name)
        values, formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=saved, keep_links=False)
            for saved in (True, False)
        )
        for page in values.worksheets:
            if page.sheet_state == "visible":
                sheet, xml = _Sheet(page.title), archive.read(page._worksheet_path)
                try:
                    _read_cells(sheet, page, formulas[page.title] if b"f>" in xml else None, name)
                    _read_layout(sheet, xml, name)
                except InputError as error:
                    sheet.fault = error
                yield sheet


def _cells_of(page: Any, name: str) -> Iterator[Any]:
    from openpyxl.cell.read_only import EMPTY_CELL

    page.reset_dimensions()  # some programs state them wrongly
    seen = 0
    for row in page.iter_rows():
        if (seen := seen + len(row)) > _MOST_PADDED_CELLS:
            raise _too_large(name)
        yield from (cell for cell in row if cell is not EMPTY_CELL)


def _read_cells(sheet: _Sheet, values: Any, formulas: Any, name: str) -> None:
    computed = set()
    for cell in _cells_of(values, name):
        if text := _shown_in(cell):
            sheet.cells[cell.row, cell.column] = text
            if cell.font.strike:
                sheet.struck.add(cell.row)
        if cell.value is not None or cell.data_type == "str":
            computed.add((cell.row, cell.column))
    for cell in _cells_of(formulas, name) if formulas else ():
        if cell.data_type == "f" and (cell.row, cell.column) not in computed:
            message = f"expected a value in {cell.coordinate}, found only a formula"
            raise InputError(f"{message}: open the workbook and save it again", name, cell.row)


def _read_layout(sheet: _Sheet, xml: bytes, name: str) -> None:
    """A cell merged downwards holds for each of its rows."""
    from openpyxl.utils import column_index_from_string

    height, copies = max((row for row, _ in sheet.cells), default=0), 0
    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode())
        if text := sheet.cells.get((int(first), column)):
            rows = range(int(first), min(int(last), height) + 1)
            if (copies := copies + len(rows)) > MAX_CELLS:
                raise _too_large(name)
            sheet.cells.update({(row, column): text for row in rows})
    numbers = (re.search(rb" r=[\"'](\d+)", attributes) for attributes in _ROW.findall(xml))
    sheet.hidden = {int(number[1]) for number in numbers if number}


def _shown_in(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _formatted(value, cell.number_format or "")
    text = "" if value is None else str(value)
    text = re.sub(r"_x00([01][0-9A-F])_", lambda code: {"0D": "\r", "0A": "\n"}.get(code[1], " "), text)
    return re.sub(r"\r*\n|\r", LINE_BREAK, text)


def _formatted(number: float, number_format: str) -> str:
    """With the zeros, the percent sign and the letters of a code that Excel shows, but never rounded."""
    section = re.sub(r"\[[^\]]*\]|[_*].", "", number_format).split(";")[0]
    pattern = re.sub(_LITERAL, "", section).strip()
    if "%" in pattern:
        return f"{number * 100:.13g}%"
    text = f"{number:.15g}"
    if "%" in section:  # a sign in quotes does not scale the number
        return f"{text}%"
    if not (zeros := re.fullmatch(r"(0+)(?:\.(0+))?", pattern)) or not re.fullmatch(r"[\d.]+", text):
        return text
    whole, _, fraction = text.partition(".")
    text = f"{whole.zfill(len(zeros[1]))}.{fraction.ljust(len(zeros[2] or ''), '0')}".rstrip(".")
    if zeros[2] or len(zeros[1]) == 1:  # an amount, whose unit is no part of it
        return text
    return re.sub(rf"{_LITERAL}|(0+)", lambda part: text if part[1] else part[0].strip('"\\'), section)
