"""A degree from a table, or from a Curricular Analytics file: the same columns under other names."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...errors import InputError, shown
from ...files.source import Source
from ...files.table import Row, Table, column_name
from ..model import MOST_CREDITS, SEASONS, Course
from ..requirements import Requirement
from ..requisites import all_of, conjuncts, named
from ..words import counted, listing
from . import columns
from .columns import plain_id
from .entries import Entry, entries_of
from .expressions import Reading, RequisiteReader
from .names import CourseNames, plain
from .prose import standing_in
from .remarks import Doubts
from .tokens import Lexer, merged_prose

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
    credit_groups: tuple[Requirement, ...]
    standings: dict[str, list[str]]  # the words about class standing, by course
    in_ects: bool


def read_curriculum(
    source: Source, ignore_unknown: bool, is_catalogue: bool, seasons: Sequence[str]
) -> Curriculum:
    """In a catalogue, no course is required unless it says so. `seasons` are those of --calendar."""
    table = columns.open_table(source)
    if not {"course", "number"} & {*table.columns}:
        raise source.error(
            "expected a header with the column course (or Course Name), found none", table.line
        )
    if not (entries := entries_of(table)):
        raise source.error("expected courses below the header, found none", table.line)
    reader = _Reader(table, entries, is_catalogue, seasons)
    courses = reader.with_requisites([reader.course(entry) for entry in entries], ignore_unknown)
    about = _about(table)
    system = _system(source, about.pop("System Type", ""))
    if about.get("Degree Plan") == "Planned by planc":
        source.warn(
            "a plan that planc wrote has no seasons or alternatives: check it with DEGREE --plan FILE"
        )
    groups = reader.choose()
    choose = {group: int(count) for group, (count, in_credits) in groups.items() if not in_credits}
    credit_groups = tuple(
        Requirement(group, tuple(c.key for c in courses if group in c.groups), (), need, True, shares=True)
        for group, (need, in_credits) in groups.items()
        if in_credits
    )
    if credit_groups:
        courses = [replace(c, groups=tuple(group for group in c.groups if group in choose)) for c in courses]
    reader.doubts.say()
    return Curriculum(
        tuple(courses),
        choose,
        about,
        system,
        frozenset(reader.unrated),
        tuple(reader.assumptions()),
        credit_groups,
        reader.standings,
        "ects" in table.headings.get("credits", "").casefold(),
    )


class _Reader:
    def __init__(
        self, table: Table, entries: list[Entry], is_catalogue: bool, seasons: Sequence[str]
    ) -> None:
        self.table, self.entries, self.doubts = table, entries, Doubts(table)
        self._is_catalogue, self._seasons = is_catalogue, seasons
        self.standings: dict[str, list[str]] = {}
        self.unrated: list[str] = []
        self._without_credits: list[str] = []
        self._group_names: dict[str, str] = {}
        self._in_percent = columns.rates_are_percentages(table)
        # Beside nothing but ticks, a blank is a no.
        rows = (entry.cell("required") for entry in entries)
        answers = {columns.is_required(row) for row in rows if row.cells.get("required")}
        self._blank_is_required = answers != {True} and not is_catalogue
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
            offered=columns.seasons_in(entry.cell(offered), offered, self._seasons),
            required=self._required(entry, groups),
            groups=groups,
            passed=entry.cell("passed").truth("passed"),
            name=name,
            prefix=prefix,
            number=number,
            term=self._term(entry.cell("term")),
            line=entry.rows[0].line,
            after_credits=self._after_credits(entry),
            earliest_term=columns.strict_term_in(entry.cell("earliest_term"), "earliest_term"),
        )
        return replace(course, credits=self._credits(entry.cell("credits"), course.title))

    def _credits(self, row: Row, title: str) -> float:
        credits, guessed = columns.credits_in(row, lenient="course_id" in self.table.columns)
        if credits is None and not guessed:
            self._without_credits.append(title)
        credits = Course.credits if credits is None else credits
        if guessed:
            self.doubts.add(
                "credits", f"took {shown(row.cells['credits'])} as {counted(credits, 'credit')}", row
            )
        return credits

    def _after_credits(self, entry: Entry) -> float:
        row = entry.cell("after_credits")
        if columns.is_blank(row, "after_credits"):
            return 0
        if re.search(r"[^\W\d]", text := entry.text("after_credits")) and standing_in(text) is not None:
            self.standings[entry.key] = [text]
            return 0
        return row.number("after_credits", "credits, or a class such as junior,", 0, MOST_CREDITS) or 0

    def _required(self, entry: Entry, groups: tuple[str, ...]) -> bool:
        row = entry.cell("required")
        if row.cells.get("required"):
            return columns.is_required(row)
        if "required" in self.table.columns and not groups and not self._is_catalogue:
            meaning = "yes" if self._blank_is_required else "no, since no other cell there says no"
            self.doubts.add("required", f"took an empty cell under required for {meaning}", row)
        return self._blank_is_required and not groups

    def _term(self, row: Row) -> int | None:
        term = columns.term_in(row)
        if term is None and not self._term_is_season and not columns.is_blank(row, "term"):
            self.doubts.add(
                "term", f"ignored the term {shown(row.cells['term'])}, as terms count from 1", row
            )
        return term

    def _groups(self, row: Row) -> list[str]:
        text = "" if columns.is_blank(row, "group") else row.cells["group"]
        names = [" ".join(name.split()) for name in re.split(r"[;\n]", text) if name.strip()]
        return [self._group_names.setdefault(plain(name).rstrip(".:"), name) for name in names]

    def choose(self) -> dict[str, tuple[float, bool]]:
        """How much of each group, and whether that is in credits."""
        choose: dict[str, tuple[tuple[float, bool], Row]] = {}
        rows = [row for entry in self.entries for row in entry.rows]
        # The number beside several groups is for those that have none of their own.
        for row in sorted(rows, key=lambda row: len(self._groups(row))):
            if (count := columns.choose_in(row)) is None:
                continue
            if count[0] and not self._groups(row):
                raise row.error("expected a group beside the number under choose, found an empty cell")
            for group in self._groups(row):
                known, where = choose.setdefault(group, (count, row))
                if known != count and len(self._groups(row)) == 1:
                    found = f"{count[0]:g} here and {known[0]:g} on line {where.line}"
                    raise row.error(f"expected one number to choose in {shown(group)}, found {found}")
        for row in rows:
            if missing := [group for group in self._groups(row) if group not in choose]:
                raise row.error(
                    f"expected how many courses of {shown(missing[0])} to take under choose, found none"
                )
        return {group: count for group, (count, _) in choose.items()}

    def with_requisites(self, courses: list[Course], ignore_unknown: bool) -> list[Course]:
        reader = RequisiteReader(Lexer(CourseNames(courses)), ignore_unknown)
        linked = [self._linked(reader, *pair) for pair in zip(self.entries, courses, strict=True)]
        source = self.table.source
        if reader.unknown:
            source.warn(f"ignored requisites that name no course: {listing(map(shown, reader.unknown))}")
        if worded := [course for course in linked if course.not_checked or course.ways_round]:
            example = shown((*worded[0].not_checked, *worded[0].ways_round)[0])
            which = f"the requisites of {counted(len(worded), 'course')}"
            source.warn(f"no rule checks some words in {which}, such as {example}", worded[0].line)
        return linked

    def _linked(self, reader: RequisiteReader, entry: Entry, course: Course) -> Course:
        earlier, beside, strict = (
            [self._reading(reader, row, column, course.key) for row in entry.rows if row.cells.get(column)]
            for column in columns.REQUISITES
        )
        readings = (*earlier, *beside, *strict)
        excludes = tuple(
            key for row in entry.rows for key in self._excluded(reader, row) if key != course.key
        )
        if not readings and not excludes:
            return course
        partners = all_of(part for reading in strict for part in (reading.before, reading.beside))
        if not all(isinstance(part, str) for part in conjuncts(partners)):
            raise entry.rows[0].error('expected a list under strict_corequisites, found an "or"')
        if standings := [words for reading in readings for words in reading.standings]:
            self.standings.setdefault(course.key, []).extend(standings)
        return replace(
            course,
            prerequisites=all_of(reading.before for reading in earlier),
            corequisites=all_of(
                [*(one.before for one in beside), *(one.beside for one in (*beside, *earlier))]
            ),
            strict_corequisites=(*named(partners),),
            excludes=excludes,
            not_checked=tuple(dict.fromkeys(words for one in readings for words in one.not_checked)),
            ways_round=tuple(dict.fromkeys(words for one in readings for words in one.ways_round)),
        )

    def _reading(self, reader: RequisiteReader, row: Row, column: str, key: str) -> Reading:
        try:
            reading = reader.read(self._with_ids(reader, row, column), key)
        except InputError as error:
            raise row.error(f"under {column}, {error.message}") from None
        for kind, message in reader.doubts:
            self.doubts.add(kind, message, row)
        return reading

    def _excluded(self, reader: RequisiteReader, row: Row) -> list[str]:
        """A course that the table lacks cannot be taken, so it is no error here."""
        if columns.is_blank(row, "excludes") or row.cells["excludes"].casefold() == "none":
            return []
        text = self._with_ids(reader, row, "excludes")
        tokens = merged_prose(list(reader.lexer.tokens(text, phrases=False)))
        for token in tokens:
            if token.kind in ("unknown", "prose"):
                said = shown(text[token.start : token.end])
                self.doubts.add("excludes", f"ignored {said} under excludes, which names no course", row)
        return [key for token in tokens for key in token.keys]

    def _with_ids(self, reader: RequisiteReader, row: Row, column: str) -> str:
        """A spreadsheet may have taken the list "1,2" for the number 1.2."""
        text, called = row.cells[column], reader.lexer.names.called
        if "course_id" not in row.cells or text in reader.lexer.names.exact:
            return text
        if not re.fullmatch(r"\d+(?:\.\d+)+", text := plain_id(text)):
            return text
        ids = text.split(".")
        lost = f", though {ids[-1]} may be {ids[-1]}0 without its zero" * bool(called(f"{ids[-1]}0"))
        self.doubts.add("dots", f"took {shown(text)} for the IDs {listing(ids)}{lost}", row)
        return ";".join(ids)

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
