"""A degree from a table, or from a Curricular Analytics file: the same columns under other names."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...errors import InputError, shown
from ...files.source import Source
from ...files.table import Row, Table, column_name
from ..model import SEASONS, Course
from ..requisites import NOTHING, Requisite, all_of, conjuncts, named
from ..words import counted, listing
from . import columns
from .entries import Entry, entries_of, plain_id
from .expressions import RequisiteReader
from .names import CourseNames, plain

_ABOUT = ("Curriculum", "Degree Plan", "Institution", "Degree Type", "System Type", "CIP")


@dataclass(frozen=True)
class Curriculum:
    """What a file says, before the options fill in the rest."""

    courses: tuple[Course, ...]
    choose: dict[str, int]
    about: dict[str, str]
    system: str | None
    unrated: frozenset[str]  # the courses without a pass rate
    assumptions: tuple[str, ...]


def read_curriculum(source: Source, ignore_unknown: bool) -> Curriculum:
    table = columns.open_table(source)
    if not {"course", "number"} & {*table.columns}:
        raise source.error(
            "expected a header with the column course (or Course Name), found none", table.line
        )
    if not (entries := entries_of(table)):
        raise source.error("expected courses below the header, found none", table.line)
    reader = _Reader(table, entries)
    courses = reader.with_requisites([reader.course(entry) for entry in entries], ignore_unknown)
    about = _about(table)
    system = _system(source, about.pop("System Type", ""))
    choose = reader.choose()
    reader.say_doubts()
    unrated = frozenset(reader.unrated)
    return Curriculum(tuple(courses), choose, about, system, unrated, tuple(reader.assumptions()))


class _Reader:
    def __init__(self, table: Table, entries: list[Entry]) -> None:
        self.table, self.entries = table, entries
        self.unrated: list[str] = []
        self._without_credits: list[str] = []
        self._doubts: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._group_names: dict[str, str] = {}
        self._in_percent = columns.rates_are_percentages(table)
        # Beside nothing but ticks, a blank is a no.
        rows = (entry.cell("required") for entry in entries)
        answers = {row.truth("required") for row in rows if row.cells.get("required")}
        self._blank_is_required = answers != {True}
        # A column "Semester" may hold seasons rather than the terms of a plan.
        filled = [row for row in table.rows if not columns.is_blank(row, "term")]
        self._term_is_season = (
            "offered" not in table.columns and bool(filled) and all(map(_has_seasons, filled))
        )

    def course(self, entry: Entry) -> Course:
        groups = tuple(dict.fromkeys(group for row in entry.rows for group in self._groups(row)))
        rates = (columns.rate_in(entry.cell(column), self._in_percent) for column in columns.RATES)
        if (rate := next((rate for rate in rates if rate), None)) is None:
            self.unrated.append(entry.key)
        name, prefix, number = entry.text("course"), entry.text("prefix"), plain_id(entry.text("number"))
        if (title := entry.text("title")) and title != name:
            prefix, number = (prefix, number) if number or not name else _as_code(name)
            name = title if number or not name else f"{name} {title}"
        offered = "term" if self._term_is_season else "offered"
        course = Course(
            entry.key,
            pass_probability=rate or Course.pass_probability,
            offered=columns.seasons_in(entry.cell(offered), offered),
            required=self._required(entry, groups),
            groups=groups,
            passed=entry.cell("passed").truth("passed"),
            name=name,
            prefix=prefix,
            number=number,
            term=self._term(entry.cell("term")),
            line=entry.rows[0].line,
        )
        return replace(course, credits=self._credits(entry.cell("credits"), course.title))

    def _credits(self, row: Row, title: str) -> float:
        credits, guessed = columns.credits_in(row, lenient="course_id" in self.table.columns)
        if credits is None and not guessed:
            self._without_credits.append(title)
        credits = Course.credits if credits is None else credits
        if guessed:
            self._doubt("credits", f"took {shown(row.cells['credits'])} as {counted(credits, 'credit')}", row)
        return credits

    def _required(self, entry: Entry, groups: tuple[str, ...]) -> bool:
        row = entry.cell("required")
        if row.cells.get("required"):
            return row.truth("required")
        if "required" in self.table.columns and not groups:
            meaning = "yes" if self._blank_is_required else "no, since no other cell there says no"
            self._doubt("required", f"took an empty cell under required for {meaning}", row)
        return self._blank_is_required and not groups

    def _term(self, row: Row) -> int | None:
        term = columns.term_in(row)
        if term is None and not self._term_is_season and not columns.is_blank(row, "term"):
            self._doubt("term", f"ignored the term {shown(row.cells['term'])}, as terms count from 1", row)
        return term

    def _groups(self, row: Row) -> list[str]:
        text = "" if columns.is_blank(row, "group") else row.cells["group"]
        names = [" ".join(name.split()) for name in re.split(r"[;\n]", text) if name.strip()]
        return [self._group_names.setdefault(plain(name).rstrip(".:"), name) for name in names]

    def choose(self) -> dict[str, int]:
        choose: dict[str, tuple[int, Row]] = {}
        rows = [row for entry in self.entries for row in entry.rows]
        # The number beside several groups is for those that have none of their own.
        for row in sorted(rows, key=lambda row: len(self._groups(row))):
            if (count := columns.whole_in(row, "choose", "a whole number of courses")) is None:
                continue
            if count and not self._groups(row):
                raise row.error("expected a group beside the number under choose, found an empty cell")
            for group in self._groups(row):
                known, where = choose.setdefault(group, (count, row))
                if known != count and len(self._groups(row)) == 1:
                    found = f"{count} here and {known} on line {where.line}"
                    raise row.error(f"expected one number to choose in {shown(group)}, found {found}")
        for row in rows:
            if missing := [group for group in self._groups(row) if group not in choose]:
                raise row.error(
                    f"expected how many courses of {shown(missing[0])} to take under choose, found none"
                )
        return {group: count for group, (count, _) in choose.items()}

    def with_requisites(self, courses: list[Course], ignore_unknown: bool) -> list[Course]:
        reader = RequisiteReader(CourseNames(courses), ignore_unknown)
        linked = []
        for entry, course in zip(self.entries, courses, strict=True):
            before, beside, strict = (
                all_of(self._requisite(reader, row, column) for row in entry.rows)
                for column in columns.REQUISITES
            )
            if not all(isinstance(part, str) for part in conjuncts(strict)):
                raise entry.rows[0].error('expected a list under strict_corequisites, found an "or"')
            linked.append(
                replace(
                    course, prerequisites=before, corequisites=beside, strict_corequisites=(*named(strict),)
                )
            )
        if reader.unknown:
            self.table.source.warn(
                f"ignored requisites that name no course: {listing(map(shown, reader.unknown))}"
            )
        return linked

    def _requisite(self, reader: RequisiteReader, row: Row, column: str) -> Requisite:
        if not (text := row.cells.get(column, "")):
            return NOTHING
        try:
            requisite = reader.read(plain_id(text) if "course_id" in self.table.columns else text)
        except InputError as error:
            raise row.error(f"under {column}, {error.message}") from None
        for kind, message in reader.doubts:
            self._doubt(kind, message, row)
        return requisite

    def _doubt(self, kind: str, message: str, row: Row) -> None:
        self._doubts[kind].append((message, row.line))

    def say_doubts(self) -> None:
        """One line for each kind, at its first place."""
        source = self.table.source
        if ignored := [
            cell for cell in self.table.ignored_columns if column_name(cell) not in columns.UNUSED
        ]:
            source.warn(f"ignored the column{'s' * (len(ignored) > 1)} {listing(map(shown, ignored))}")
        for (message, line), *others in self._doubts.values():
            lines = list(dict.fromkeys(str(other) for _, other in others if other != line))
            also = f" (likewise on line{'s' * (len(lines) > 1)} {listing(lines)})" if lines else ""
            source.warn(message + also, line)

    def assumptions(self) -> Iterator[str]:
        if len(self._without_credits) == len(self.entries):
            yield f"Every course has {Course.credits:g} credits, as the file gives none."
        elif self._without_credits:
            which = listing(self._without_credits)
            yield f"{Course.credits:g} credits stand in where the file gives none: {which}."
        if self._in_percent:
            yield "The file's rates are percentages."


def _has_seasons(row: Row) -> bool:
    try:
        return columns.seasons_in(row, "term") is not None
    except InputError:
        return False


def _as_code(name: str) -> tuple[str, str]:
    found = re.fullmatch(r"(\D*?) ?(\d.*)", name)
    return (found[1], found[2]) if found else ("", "")


def _about(table: Table) -> dict[str, str]:
    """The `key,value` rows above the header."""
    rows = (
        cells[next(place for place, cell in enumerate(cells) if cell) :]
        for cells in table.preamble
        if any(cells)
    )
    values = {column_name(key).removesuffix("_name"): rest[0] for key, *rest in rows if rest}
    return {key: " ".join(value.split()) for key in _ABOUT if (value := values.get(column_name(key)))}


def _system(source: Source, text: str) -> str | None:
    near = difflib.get_close_matches(text.casefold()[:20], SEASONS, n=1, cutoff=0.76)
    if text and not near:
        source.warn(f"ignored the System Type {shown(text)}, which is neither semester nor quarter")
    return near[0] if near else None
