"""A file and the options together make a Degree. What neither gives is assumed, and listed."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...errors import InputError
from ...files.source import Source
from ...planners.numbers import real_number, whole_number
from ..model import LOWEST_RATE, MOST_TERMS, SEASONS, Course, Degree
from ..requisites import Requisite, all_of, substituted
from ..words import counted, listing, percent
from . import timing
from .given_terms import with_plan
from .position import Names, with_passed
from .rates import Rates, match_rates
from .reader import Curriculum, read_curriculum
from .remarks import remarks_on
from .requirements import with_requirements
from .rows import PLACEHOLDER
from .standing import CREDITS_A_YEAR, with_standing


def read_degree(
    source: Source,
    *,
    credits: float | None = None,
    pass_rate: float | None = None,
    pass_rates: Rates | None = None,
    start: str | None = None,
    within: int | None = None,
    system: str | None = None,
    passed: Names = (),
    ignore_unknown: bool = False,
    plan: Source | None = None,
    requirements: Source | Sequence[Source] = (),
    most_shared: int | None = None,
    calendar: timing.Calendar = (),
    terms_done: int = 0,
    term_credits: timing.Pairs = (),
    pin: timing.Pairs = (),
    standing: timing.Pairs = (),
) -> Degree:
    # A Source may be read again under other options, so each reading keeps its own remarks.
    source, plan = _copy(source), plan and _copy(plan)
    pass_rates = _copy(pass_rates) if isinstance(pass_rates, Source) else pass_rates
    tables = _tables(
        source, [requirements] if isinstance(requirements, Source) else requirements, most_shared
    )
    usual = real_number(
        Course.pass_probability if pass_rate is None else pass_rate, "a pass rate", LOWEST_RATE, 1
    )
    seasons = timing.seasons_of(calendar)
    file = read_curriculum(source, ignore_unknown, bool(tables), [season.name for season in seasons])
    matched = {} if pass_rates is None else match_rates(pass_rates, file.courses)
    if not file.unrated and ((pass_rate is not None and not tables) or matched):
        source.warn("ignored --pass-rate and --pass-rates, since the file gives every course's rate")

    stated = system.casefold().removesuffix("s") if system else file.system
    season, year = ("", None) if start is None else timing.season_and_year(str(start))
    system, year_round = timing.calendar_for(file.courses, stated, seasons, season)
    names = [each.name for each in year_round] or SEASONS.get(system, SEASONS["semester"])
    terms_done = whole_number(terms_done, "a number of terms already spent", 0, MOST_TERMS)
    ects = CREDITS_A_YEAR["ects"] / len(SEASONS.get(system, names))
    degree = Degree(
        tuple(
            replace(c, pass_probability=matched.get(c.key, usual)) if c.key in file.unrated else c
            for c in file.courses
        ),
        file.choose,
        (ects if file.in_ects else Degree.credits) if credits is None else credits,
        system,
        next((name for name in names if name.casefold() == season.casefold()), season)
        or names[terms_done % len(names)],
        within,
        source.name,
        file.about,
        calendar=year_round,
        start_year=year,
        terms_done=terms_done,
        term_credits=timing.term_caps(term_credits),
        requirements=file.credit_groups,
        most_shared=most_shared,
    )
    degree = with_passed(_with_blocks_split(degree, source), passed)
    degree = with_requirements(degree, tables, usual, ignore_unknown) if tables else degree
    degree = degree if seasons else timing.with_needed_summer(degree)
    degree = with_standing(degree, file.standings, standing, "ects" if file.in_ects else system)
    degree = timing.with_pins(with_plan(degree, plan) if plan else degree, pin)
    if terms_done and not season:
        degree = replace(degree, start=degree.seasons[terms_done % len(degree.seasons)])

    files = (each for each in (source, *tables, pass_rates, plan) if isinstance(each, Source))
    assumptions = (
        *_about_rates(file, {*matched} & file.unrated, usual),
        *timing.about_terms(degree, guessed=not stated and not seasons),
        *[f"A term holds {ects:g} ECTS (--credits)."] * (file.in_ects and credits is None),
        *[f"Study began in {degree.seasons[0]}, so {degree.start} comes next (--start)."]
        * bool(terms_done and not season),
        *_about_namesakes(degree),
        *file.assumptions,
        *degree.assumptions,
        *(line for each in files for line in remarks_on(each)),
    )
    return replace(degree, assumptions=tuple(dict.fromkeys(assumptions)))


def _copy(source: Source) -> Source:
    return replace(source, remarks=[*source.remarks])


def _tables(source: Source, given: Sequence[Source], most_shared: int | None) -> list[Source]:
    """Of requirements: the degree's own sheet, and those that were given."""
    sheets = [
        replace(each.second_sheet, remarks=each.remarks) if each.second_sheet else each for each in given
    ]
    tables = {table.name: _copy(table) for table in (source.second_sheet, *sheets) if table}
    if most_shared is not None and len(tables) < 2:
        raise InputError("--most-shared is about two tables: give --requirements for each", source.name)
    return list(tables.values())


def _with_blocks_split(degree: Degree, source: Source) -> Degree:
    """A row such as "Free electives, 24 credits" that fits in no term stands for several courses."""
    pieces: dict[str, list[Course]] = {}
    for block in degree.courses:
        is_block = PLACEHOLDER.search(block.title) or re.search(
            r"(?i)\b(courses|requirements|minor)\b", block.title
        )
        if is_block and block.credits > degree.credits and not block.groups and not block.strict_corequisites:
            sizes = [
                min(Course.credits, block.credits - n * Course.credits)
                for n in range(math.ceil(block.credits / Course.credits))
            ]
            pieces[block.key] = [
                replace(block, key=f"{block.key} ({n})", name=block.name or block.key, credits=round(size, 6))
                for n, size in enumerate(sizes, 1)
            ]
            split = f"{counted(len(sizes), 'course')} of up to {Course.credits:g}"
            source.warn(f"split the {block.credits:g} credits of {block.title} into {split}", block.line)
    if not pieces:
        return degree

    def whole(key: str) -> Requisite:
        return all_of(piece.key for piece in pieces[key]) if key in pieces else key

    courses = (
        replace(
            c,
            prerequisites=substituted(c.prerequisites, whole),
            corequisites=substituted(c.corequisites, whole),
        )
        for course in degree.courses
        for c in pieces.get(course.key, [course])
    )
    return replace(degree, courses=tuple(courses))


def _about_rates(file: Curriculum, matched: set[str], usual: float) -> Iterator[str]:
    missing = file.unrated - matched
    rest = [course.title for course in file.courses if course.key in missing]
    if matched:
        yield f"The pass rates of {counted(len(matched), 'course')} come from --pass-rates."
    if len(rest) == len(file.courses):
        yield f"Every course is passed {percent(usual)} of the time (--pass-rate, or --pass-rates FILE)."
    elif rest:
        which = f"{counted(len(rest), 'course')} without a rate: {listing(rest, 5)}"
        yield f"A pass rate of {percent(usual)} (--pass-rate) stands in for {which}."


def _about_namesakes(degree: Degree) -> Iterator[str]:
    """A choir or a seminar that is listed four times is probably meant for four terms."""
    counts = Counter(course.title for course in degree.courses if not course.placeholder)
    if titles := [title for title, count in counts.items() if count > 1 and not PLACEHOLDER.search(title)]:
        yield (
            f"Courses of one name may share a term: {listing(titles, 4)}. "
            "To keep them apart, make each a prerequisite of the next."
        )
