"""Excel workbooks, as the CSV that their sheet shows."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any

from ..errors import InputError, shown

MAX_UNPACKED_BYTES = 64 * 2**20
MAX_CELLS = 2_000_000
LINE_BREAK = "\u2028"  # stands for one inside a cell, so that the CSV's lines are the sheet's rows


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def workbook_text(data: bytes, name: str) -> tuple[str, str | None]:
    """The CSV, and a line on the sheets that were left out, if any."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"expected a workbook of at most {MAX_UNPACKED_BYTES >> 20} MB unpacked", name
                )
        values, formulas = _opened(data, saved_values=True), _opened(data, saved_values=False)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError("expected an .xlsx workbook, found a damaged one: save it as CSV", name) from None
    sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible" and _is_filled(sheet)]
    if not sheets:
        return "", None
    sheet = max(sheets, key=_likeness_to_courses)
    if sheet.max_row * sheet.max_column > MAX_CELLS:
        raise InputError(f"expected a sheet of at most {MAX_CELLS:,} cells: save it as CSV", name)
    for row in formulas[sheet.title].iter_rows():
        for cell in row:
            saved = sheet[cell.coordinate] if cell.data_type == "f" else None
            if saved and saved.value is None and saved.data_type != "str":
                message = f"expected a value in {cell.coordinate}, found only a formula"
                raise InputError(f"{message}: open the workbook and save it again", name, cell.row)
    others = ", ".join(shown(other.title) for other in sheets if other is not sheet)
    return _as_csv(sheet), f"read the sheet {shown(sheet.title)}, and not {others}" if others else None


def _opened(data: bytes, saved_values: bool) -> Any:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it cannot keep
        return openpyxl.load_workbook(io.BytesIO(data), data_only=saved_values, keep_links=False)


def _top_rows(sheet: Any) -> list[tuple[Any, ...]]:
    return list(
        sheet.iter_rows(max_row=min(sheet.max_row, 50), max_col=min(sheet.max_column, 50), values_only=True)
    )


def _is_filled(sheet: Any) -> bool:
    return any(cell is not None for row in _top_rows(sheet) for cell in row)


def _likeness_to_courses(sheet: Any) -> int:
    heading = re.compile(r"(course|pre-?req|credit)[\w ()-]{0,15}", re.IGNORECASE)
    return max(sum(bool(heading.fullmatch(str(cell))) for cell in row) for row in _top_rows(sheet))


def _as_csv(sheet: Any) -> str:
    rows = [[_shown_in(cell) for cell in row] for row in sheet.iter_rows()]
    for merged in sheet.merged_cells.ranges:  # a cell merged downwards holds for each of its rows
        for row in rows[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _shown_in(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:.13g}%" if "%" in cell.number_format else f"{value:.15g}"
    return "" if value is None else re.sub(r"\r\n?|\n", LINE_BREAK, str(value))
