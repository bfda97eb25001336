"""A plan from a file of its own, to be checked against the degree's rules."""

import re
from dataclasses import replace

from ...errors import shown
from ...files.source import Source
from ...files.table import Row
from ..model import Degree
from ..words import listing
from . import columns
from .names import CourseNames, plain
from .rows import course_rows, name_of


def with_plan(degree: Degree, source: Source) -> Degree:
    """Only the file's terms count: requisites, credits and seasons stay the degree's own."""
    table = columns.open_table(source)
    if "term" not in table.columns or not {*columns.NAMING} & {*table.columns}:
        raise source.error("expected a plan with the columns course (or Course Name) and term", table.line)
    names, terms = CourseNames(degree.courses), dict[str, int]()
    strangers, termless = [], []
    for row in course_rows(table, {name for row in table.rows if names.called(name := name_of(row))}):
        label = _spellings(row)[0]
        if re.fullmatch(r"No courses in term \d+", label):
            continue
        term, keys = columns.strict_term_in(row, "term"), _courses_of(row, names)
        if not keys and names.is_slip(label):
            raise row.error(names.unknown(label))
        if not keys:
            strangers.append(shown(label))
        elif term is None:
            termless.append(shown(label))
        elif free := [key for key in keys if key not in terms]:
            terms[min(free, key=degree.passed.__contains__)] = term
        else:
            raise row.error(f"expected {shown(label)} once, found it in terms {terms[keys[0]]} and {term}")
    if not terms:
        raise source.error("expected some course of the degree with its term, found none")
    for labels, why in ((strangers, "that the degree lacks"), (termless, "without a term")):
        if labels:
            source.warn(f"ignored courses {why}: {listing(labels)}")
    if any(course.term for course in degree.courses):
        source.warn("this plan is checked in place of the one in the degree's own file")
    return replace(degree, courses=tuple(replace(c, term=terms.get(c.key)) for c in degree.courses))


def _spellings(row: Row) -> list[str]:
    """The fullest first. Our own export guards a name that starts like a formula with an apostrophe."""
    prefix, number, course, title, course_id = (
        re.sub(r"^'(?=[-=+@])", "", " ".join(row.cells.get(column, "").split()))
        for column in ("prefix", "number", "course", "title", "course_id")
    )
    code = f"{prefix} {columns.plain_id(number)}".strip() if re.search(r"\d", number) else ""
    found = (f"{code} {course}".strip(), code, course, title)
    return [text for text in found if text] or [columns.plain_id(course_id)]


def _courses_of(row: Row, names: CourseNames) -> list[str]:
    """An ID only tells namesakes apart, since an exported plan may number its courses anew."""
    spellings = _spellings(row)
    code = plain(spellings[1]) if row.cells.get("number") and spellings[1:] else ""
    for place, spelling in enumerate(spellings):
        keys = names.called(spelling)
        if place > 1 and code:  # a namesake with another code is another course
            keys = [key for key in keys if not names.courses[key].code]
        if keys:
            own = columns.plain_id(row.cells.get("course_id", ""))
            return [own] if own in keys else keys
    return []
