"""A table of requirements: its tree, its lists and ranges of courses, and placeholders for what they lack."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from ...errors import InputError, expected_one_of, shown
from ...files.source import Source
from ...files.table import Row, Table
from ..model import MOST_CREDITS, Course, Degree
from ..requirements import Requirement
from ..words import counted, listing
from . import columns
from .course_lists import CourseList, read_list
from .names import CourseNames, plain
from .phrases import COUNTS
from .ranges import CourseRange
from .remarks import Doubts
from .tokens import Lexer

MAX_DEPTH = 20
MOST_PLACEHOLDERS = 2000

_ALIASES = {
    "requirement": "requirements name requirement_name",
    "part_of": "parent within",
    "need": "needs needed choose",
    "from": "courses",
    "shares": "shared share",
    "by_term": "deadline",
}
_AMPLE = 200  # so many courses in a range make the table a catalogue, which needs no placeholders


@dataclass
class _Rule:
    name: str
    row: Row
    need: float | None
    in_credits: bool
    listed: CourseList
    parts: list["_Rule"] = field(default_factory=list)

    def walk(self) -> Iterator["_Rule"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def with_requirements(degree: Degree, sources: Sequence[Source], rate: float, ignore_unknown: bool) -> Degree:
    """`rate` is the pass rate of a placeholder."""
    lexer = Lexer(CourseNames(degree.courses))
    tables = [_read_table(source, lexer, ignore_unknown) for source in sources]
    spans = _placeholders([rule for table in tables for top in table for rule in top.walk()], degree)
    placeholders = (
        Course(key, pass_probability=rate, required=False, name=span.in_words, placeholder=True)
        for key, span in spans.items()
    )
    stems = [PurePath(source.name).stem for source in sources]
    titles = stems if len({*stems}) == len(stems) else [source.name for source in sources]
    requirements = (
        replace(_requirement(rule, spans), table=title)
        for title, table in zip(titles, tables, strict=True)
        for rule in table
    )
    degree = replace(
        degree, courses=(*degree.courses, *placeholders), requirements=(*degree.requirements, *requirements)
    )
    if not spans:
        return degree
    from ..placeholders import without_needless_placeholders  # loads HiGHS

    return without_needless_placeholders(degree)


def _read_table(source: Source, lexer: Lexer, ignore_unknown: bool) -> list[_Rule]:
    aliases = [(alias, column) for column, names in _ALIASES.items() for alias in names.split()]
    table = Table(source, (), (*_ALIASES,), (), aliases, handmade=True, lists=("from",))
    if not {"requirement", "from"} <= {*table.columns}:
        raise source.error("expected a header with the columns requirement, need and from", table.line)
    doubts = Doubts(table)
    rules: dict[str, _Rule] = {}
    for rows in _rows_by_requirement(table):
        rule = _rule(rows, lexer, ignore_unknown, doubts)
        if (first := rules.setdefault(plain(rule.name), rule)) is not rule:
            found = f"found it on line {first.row.line} too"
            raise rule.row.error(f"expected one requirement called {shown(rule.name)}, {found}")
    tops = _nested(rules)
    if notes := [rule for rule in tops if not rule.parts and sum(map(bool, rule.row.cells.values())) == 1]:
        texts = listing((shown(rule.name) for rule in notes), 4)
        source.warn(f"ignored {texts}, with neither courses nor parts", notes[0].row.line)
    if not (tops := [rule for rule in tops if rule not in notes]):
        raise source.error("expected requirements below the header, found none", table.line)
    for rule in (rule for top in tops for rule in top.walk()):
        _check(rule, doubts)
    doubts.say()
    return tops


def _rows_by_requirement(table: Table) -> list[list[Row]]:
    """A row goes on with the list above if it has no other cells, or repeats them."""
    groups: list[list[Row]] = []
    for row in (row for row in table.rows if any(row.cells.values())):
        above = groups[-1][0].cells if groups else {}
        if (
            all(cell in ("", above.get(column)) for column, cell in row.cells.items() if column != "from")
            and groups
        ):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def _rule(rows: list[Row], lexer: Lexer, ignore_unknown: bool, doubts: Doubts) -> _Rule:
    row = rows[0]
    name, (need, in_credits) = row.name("requirement"), _need(row)
    text = "; ".join(other.cells["from"] for other in rows if not columns.is_blank(other, "from"))
    try:
        listed = read_list(text, lexer, need is None, ignore_unknown)
    except InputError as error:
        raise row.error(f"under from, {error.message}") from None
    for kind, message in listed.doubts:
        doubts.add(kind, message, row)
    return _Rule(name, row, need, in_credits, listed)


def _need(row: Row) -> tuple[float | None, bool]:
    text = " ".join(row.cells.get("need", "").casefold().split())
    if columns.is_blank(row, "need") or re.fullmatch(r"(?:all|both|each|every)(?: of| courses)?", text):
        return None, False
    for count, word in enumerate(COUNTS, 1):
        text = re.sub(rf"\b{word}\b", str(count), text)
    if credits := re.fullmatch(columns.IN_CREDITS, text):
        return float(credits[1].replace(",", ".")), True
    if number := re.fullmatch(
        r"(?:any |choose |at least )?(\d{1,4})(?:[.,]0+)?( courses?| of(?: \d+)?)?", text
    ):
        in_credits = re.search(rf"\b{columns.CREDIT_WORD}", row.table.headings["need"], re.IGNORECASE)
        return int(number[1]), bool(in_credits and not number[2])
    raise row.error(
        f"expected all, a number, or credits such as '12 credits' under need, found {shown(text)}"
    )


def _nested(rules: dict[str, _Rule]) -> list[_Rule]:
    parents: dict[str, str] = {}
    for key, rule in rules.items():
        if not columns.is_blank(rule.row, "part_of"):
            if (parent := plain(name := rule.row.name("part_of"))) not in rules:
                names = (other.name for other in rules.values())
                raise rule.row.error(f"under part_of, {expected_one_of('a requirement', name, names)}")
            parents[key] = parent
            rules[parent].parts.append(rule)
    for key in parents:
        chain = [key]
        while chain[-1] in parents:
            if (parent := parents[chain[-1]]) in chain:
                raise rules[parent].row.error(
                    f"expected a tree, found that {shown(rules[parent].name)} is part of itself"
                )
            if len(chain) == MAX_DEPTH:
                raise rules[key].row.error(f"expected parts at most {MAX_DEPTH} deep, found more")
            chain.append(parent)
    return [rule for key, rule in rules.items() if key not in parents]


def _check(rule: _Rule, doubts: Doubts) -> None:
    listed, name = rule.listed, shown(rule.name)
    if rule.need != 0 and not (listed.keys or listed.ranges or listed.bundles or listed.doubts or rule.parts):
        raise rule.row.error(f"expected courses under from, or parts, for {name}, found neither")
    if (rule.need or 0) > MOST_CREDITS:
        raise rule.row.error(f"expected at most {MOST_CREDITS:,} under need, found {rule.need:g}")
    if rule.need is None and listed.ranges:
        if not listed.keys or not all(span.subject for span in listed.ranges):
            raise rule.row.error(f"expected under need how many courses or credits {name} takes of its range")
        doubts.add(
            "all",
            f"took {name} to need all {counted(len(listed.keys), 'course')} that the table has in its range",
            rule.row,
        )
    if (
        CourseRange() in listed.ranges
        and "total" in rule.name.casefold()
        and not rule.row.cells.get("shares")
    ):
        doubts.add(
            "total",
            f"took {name} to count the courses of other requirements too: say so under shares",
            rule.row,
        )


def _shares(rule: _Rule) -> bool:
    is_total = CourseRange() in rule.listed.ranges and "total" in rule.name.casefold()
    return rule.row.truth("shares") if rule.row.cells.get("shares") else is_total


def _placeholders(rules: Sequence[_Rule], degree: Degree) -> dict[str, CourseRange]:
    """Enough for each requirement with a range to be met by them alone."""
    spans: dict[str, CourseRange] = {}
    made: Counter[str] = Counter()
    for rule in rules:
        if not rule.need or not rule.listed.ranges:
            continue
        count = math.ceil(rule.need / Course.credits if rule.in_credits else rule.need)
        if len(rule.listed.keys) >= max(_AMPLE, 2 * count):
            continue
        for span in rule.listed.open_ranges()[:1] * count:
            made[span.in_words] += 1
            spans[f"{span.in_words} ({made[span.in_words]})"] = span
        if len(spans) > MOST_PLACEHOLDERS:
            raise rule.row.error(
                f"expected ranges that need at most {MOST_PLACEHOLDERS:,} placeholders in all"
            )
    return {key: span for key, span in spans.items() if key not in degree.by_key}


def _requirement(rule: _Rule, spans: dict[str, CourseRange]) -> Requirement:
    stand_ins = [key for key, span in spans.items() if rule.need is not None and rule.listed.covers(span)]
    bundles = (
        Requirement(bundle.text, bundle.keys, need=None if bundle.is_all else 1, line=rule.row.line)
        for bundle in rule.listed.bundles
    )
    return Requirement(
        rule.name,
        (*rule.listed.keys, *stand_ins),
        (*bundles, *(_requirement(part, spans) for part in rule.parts)),
        rule.need,
        rule.in_credits,
        _shares(rule),
        columns.strict_term_in(rule.row, "by_term"),
        line=rule.row.line,
    )
