"""A file and the options together make a Degree. What neither gives is assumed, and listed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...files.source import Source
from ...planners.numbers import real_number
from ..model import LOWEST_RATE, SEASONS, Course, Degree
from ..words import counted, listing, percent
from .columns import season_named
from .entries import PLACEHOLDER
from .position import Names, with_passed
from .rates import Rates, match_rates
from .reader import Curriculum, read_curriculum


def read_degree(
    source: Source,
    *,
    credits: float = Degree.credits,
    pass_rate: float | None = None,
    pass_rates: Rates | None = None,
    start: str = Degree.start,
    within: int | None = None,
    system: str | None = None,
    passed: Names = (),
    ignore_unknown: bool = False,
) -> Degree:
    usual = (
        Course.pass_probability
        if pass_rate is None
        else real_number(pass_rate, "a pass rate", LOWEST_RATE, 1)
    )
    file = read_curriculum(source, ignore_unknown)
    matched = {} if pass_rates is None else match_rates(pass_rates, file.courses)
    rates = {key: matched.get(key, usual) for key in file.unrated}
    if not rates and (pass_rate is not None or matched):
        source.warn("ignored --pass-rate and --pass-rates, since the file gives every course's rate")
    start = season_named(str(start))
    has_winter = start == "Winter" or any("Winter" in course.offered for course in file.courses)
    given = system.casefold().removesuffix("s") if system else file.system
    system = given or ("quarter" if has_winter else "semester")
    degree = Degree(
        tuple(
            replace(course, pass_probability=rates.get(course.key, course.pass_probability))
            for course in file.courses
        ),
        file.choose,
        credits,
        system,
        start,
        within,
        source.name,
        file.about,
    )
    assumptions = (
        *_about_rates(file, {*matched} & file.unrated, usual),
        *_about_terms(degree, guessed=not given, has_winter=has_winter),
        *_about_namesakes(degree),
        *file.assumptions,
    )
    return with_passed(replace(degree, assumptions=assumptions), passed)


def _about_rates(file: Curriculum, matched: set[str], usual: float) -> Iterator[str]:
    rest = [course.title for course in file.courses if course.key in file.unrated - matched]
    if matched:
        yield f"The pass rates of {counted(len(matched), 'course')} come from --pass-rates."
    if len(rest) == len(file.courses):
        yield f"Every course is passed {percent(usual)} of the time (--pass-rate, or --pass-rates FILE)."
    elif rest:
        which = f"{counted(len(rest), 'course')} without a rate: {listing(rest, 5)}"
        yield f"A pass rate of {percent(usual)} (--pass-rate) stands in for {which}."


def _about_terms(degree: Degree, guessed: bool, has_winter: bool) -> Iterator[str]:
    if guessed:
        yield f"Terms are {degree.system}s{', since Winter is named' * has_winter} (--system)."
    offered = {season for course in degree.courses for season in course.offered}
    if not offered:
        yield f"Every course is offered every {degree.system}, as the file names no seasons."
    elif unused := sorted(offered - {*SEASONS[degree.system]}):
        yield f"Nothing is taken in {listing(unused, joint='or')}."


def _about_namesakes(degree: Degree) -> Iterator[str]:
    """A choir or a seminar that is listed four times is probably meant for four terms."""
    counts = Counter(course.title for course in degree.courses)
    if titles := [title for title, count in counts.items() if count > 1 and not PLACEHOLDER.search(title)]:
        yield (
            f"Courses of one name may share a term: {listing(titles, 4)}. "
            "To keep them apart, make each a prerequisite of the next."
        )
