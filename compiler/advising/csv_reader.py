"""A curriculum as an adviser saves it from a spreadsheet."""

from ..errors import InputError, shown
from ..files.source import Source
from ..files.table import Row, Table
from .model import MAX_AMOUNT, Course, Curriculum
from .names import CourseNames

_REQUIRED = ("course", "prerequisites", "required", "pass_probability")
_FEES = ("cost", "retake_cost")


def read_csv(source: Source) -> Curriculum:
    table = Table(source, _REQUIRED, (*_FEES, "passed", "taken"), numeric=("pass_probability", *_FEES))
    if not table.rows:
        raise source.error("expected courses below the header, found none")
    rows: dict[str, Row] = {}
    for row in table.rows:
        name = row.name("course")
        if rows.setdefault(name, row) is not row:
            raise row.error(f"expected each course once, found {shown(name)} on line {rows[name].line} too")
    names = CourseNames(rows)
    return Curriculum(tuple(_course(name, row, names) for name, row in rows.items()), name=source.name)


def _course(name: str, row: Row, names: CourseNames) -> Course:
    try:
        prerequisites = tuple(names.listed_in(row.cells["prerequisites"]))
    except InputError as error:
        raise row.error(error.message) from None
    fees = {fee: row.number(fee, f"a fee from 0 to {MAX_AMOUNT:g}", 0, MAX_AMOUNT) for fee in _FEES}
    return Course(
        name,
        prerequisites,
        required=row.truth("required"),
        pass_probability=row.number("pass_probability", "a probability from 0 to 1 (or 100%)", 0, 1),
        cost=Course.cost if fees["cost"] is None else fees["cost"],
        retake_cost=Course.retake_cost if fees["retake_cost"] is None else fees["retake_cost"],
        passed=row.truth("passed"),
        taken=row.truth("taken"),
    )
