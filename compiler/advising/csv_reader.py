"""A curriculum as an adviser saves it from a spreadsheet."""

from collections.abc import Iterator

from ..errors import InputError, shown
from ..files.source import Source
from ..files.table import Row, Table
from .model import MAX_AMOUNT, Course, Curriculum
from .names import CourseNames

_REQUIRED = ("course", "prerequisites", "required", "pass_probability")
_FEES = ("cost", "retake_cost")
_MOST_NAMED = 20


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
    courses = tuple(_course(name, row, names) for name, row in rows.items())
    curriculum = Curriculum(courses, name=source.name, from_table=True)
    for message, line in _doubts(table, rows, curriculum):
        source.warn(message, line)
    return curriculum


def _doubts(table: Table, rows: dict[str, Row], curriculum: Curriculum) -> Iterator[tuple[str, int | None]]:
    """What the table's author may have meant otherwise: one message for each kind, at its first line."""
    if ignored := table.ignored_columns:
        listed = ", ".join(map(shown, ignored[:_MOST_NAMED])) + ", ..." * (len(ignored) > _MOST_NAMED)
        yield (
            f"ignored the column{'s' * (len(ignored) > 1)} {listed}: "
            "for credits, seasons, corequisites and electives, use `planc degree`",
            None,
        )
    barred = (
        row
        for name, row in rows.items()
        if "|" in row.cells["prerequisites"] and len(curriculum.by_name[name].prerequisites) > 1
    )
    if row := next(barred, None):
        cell = shown(row.cells["prerequisites"])
        yield f'read the bar in {cell} as "and": `planc degree` reads "||" as "or"', row.line
    for given, blank in (_FEES, _FEES[::-1]):
        if row := next(
            (row for row in table.rows if row.cells.get(given) and not row.cells.get(blank)), None
        ):
            fee = f"a {given} of {row.cells[given]} has no {blank} beside it"
            yield f"{fee}, so that is taken as {getattr(Course, blank):g}", row.line
    needed = {name for course in curriculum.courses for name in course.prerequisites}
    bare = (
        row for name, row in rows.items() if name not in needed and sum(map(bool, row.cells.values())) == 1
    )
    if row := next(bare, None):
        yield (
            f"read {shown(row.name('course'))} as a course, though it may be a heading",
            row.line,
        )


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
