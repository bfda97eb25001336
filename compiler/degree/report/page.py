"""A degree's answer as one page that needs no other file."""

from collections import defaultdict
from collections.abc import Iterable

from ...core.result import Result
from ...files.rendering import render
from ..model import Degree
from ..words import counted, percent
from . import answers, layout
from .cards import cards_of
from .layout import Point
from .links import KINDS, alternatives, links_of

# In CSS pixels. What both Letter and A4 have room for, held wide, below the page's heading.
_PAPER_WIDTH, _PAPER_HEIGHT = 970, 590
_NARROWEST_COURSE = 84  # a long word still fits at 8 pt
_LETTER, _BORDERS = 6.0, 9


def render_page(degree: Degree, result: Result) -> str:
    cards = cards_of(degree, result)
    on_paper = layout.WIDTH * _PAPER_WIDTH / layout.width_of(len(result.terms) or 1)
    letters = int((min(max(on_paper, _NARROWEST_COURSE), 2 * layout.WIDTH) - _BORDERS) / _LETTER)
    lines = {key: sum(map(len, card.wrapped(letters))) for key, card in cards.items()}
    drawn = layout.lay_out(degree, result.terms, result.critical_path, lines)

    passed = [key for key in degree.by_key if key in degree.passed]
    number = {key: place for place, key in enumerate([*passed, *cards])}
    links = set(links_of(degree, result.terms, with_passed=True))
    needs = defaultdict(set)
    for source, target, kind in links:
        needs[target].add(number[source])
        if kind == KINDS[2] and source in cards:
            needs[source].add(number[target])

    return render(
        "degree/page.html.j2",
        degree=degree,
        result=result,
        answers=answers,
        layout=layout,
        drawn=drawn,
        cards=cards,
        terms=[sorted(keys, key=drawn.boxes.__getitem__) for keys in result.terms],
        passed=passed,
        number=number,
        needs=needs,
        optional={link for link in links if alternatives(degree, link, links)},
        least_width=round(drawn.width * _NARROWEST_COURSE / layout.WIDTH),
        fits_paper=on_paper >= _NARROWEST_COURSE and drawn.height <= _PAPER_HEIGHT,
        chances=_chances(result) if result.terms else [],
        counted=counted,
        percent=percent,
        coordinates=_coordinates,
    )


def _chances(result: Result) -> list[tuple[int, float, float]]:
    """Of graduating by each term: on the plan, and working ahead. A curve stays where it ends."""
    kept, ahead = result.following_plan["graduation"], result.graduation
    shown = [term for curve in (kept, ahead) for term, _ in answers.graduation_rows(curve)[:1]]
    shown += [term for term, _ in answers.graduation_rows(kept)]
    return [(term, kept[:term][-1], ahead[:term][-1]) for term in sorted(set(shown))]


def _coordinates(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
