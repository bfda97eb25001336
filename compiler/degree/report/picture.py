"""A plan as a picture, in the layout of the page."""

import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from ...core.result import Result
from ...errors import InputError, LimitError
from ..model import Degree
from ..words import counted
from . import answers
from .cards import cards_of
from .layout import LINE, WIDTH, Arrow, lay_out, left_of
from .links import KINDS

_INK, _FAINT, _LINE, _CRITICAL = "#1d2733", "#566372", "#8793a1", "#b4410e"
_UNITS_AN_INCH = 96
_MOST_INCHES = 80
_TITLE, _BELOW = 34, 26
_LETTERS, _LETTER = 18, 6.4  # in a line of a course, and the width of one
_LEGEND = (
    "Arrows lead from a requisite; dashed ones are corequisites. Orange marks the critical path. "
    "% is the pass rate."
)


def draw_plan(degree: Degree, result: Result) -> Figure:
    if reason := result.extras.get("reason"):
        raise InputError(reason)
    if not result.status.answered:
        raise LimitError(f"{degree.name}: no plan to draw: {result.status}", result.status)
    cards = cards_of(degree, result)
    texts = {key: card.wrapped(_LETTERS) for key, card in cards.items()}
    lines = {key: len(name) + len(rest) for key, (name, rest) in texts.items()}
    drawn = lay_out(degree, result.terms, result.critical_path, lines)
    title = f"{degree.title}: {answers.summary(degree, result.terms)}"
    width = max(drawn.width + 8, 680)
    passed = answers.names(degree, [key for key in degree.by_key if key in degree.passed])
    notes = textwrap.wrap(f"Passed already: {passed}." if passed else "", int(width / _LETTER) - 6)
    above = _TITLE + LINE * len(notes)
    height = drawn.height + above + _BELOW
    inch = max(_UNITS_AN_INCH, max(width, height) / _MOST_INCHES)
    figure, point = Figure(figsize=(width / inch, height / inch)), 72 / inch
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(drawn.height + _BELOW, -above))
    axes.set_axis_off()

    def write(x: float, y: float, text: str, size: float, color: str = _INK, **style: Any) -> None:
        axes.text(x, y, text, size=size * point, color=color, va="top", parse_math=False, **style)

    write(left_of(0), 4 - above, title, min(16, 1.6 * width / len(title)))
    for line, note in enumerate(notes):
        write(left_of(0), _TITLE - 6 - above + LINE * line, note, 10.5, _FAINT)
    write(left_of(0), drawn.height + 6, _LEGEND, 10.5, _FAINT)
    for term, credits in enumerate(result.term_credits):
        write(left_of(term), 4, f"{degree.number(term)}. {degree.term_name(term)}", 13, weight="bold")
        write(left_of(term), 22, counted(credits, "credit"), 11, _FAINT)
    for key, (x, y, tall, _) in drawn.boxes.items():
        fill, edge = ("#fdf0e7", _CRITICAL) if cards[key].is_critical else ("#f4f6f9", _LINE)
        style: dict[str, Any] = {
            "fc": fill,
            "ec": edge,
            "lw": point,
            "ls": "--" if cards[key].is_choice else "-",
        }
        axes.add_patch(FancyBboxPatch((x, y), WIDTH, tall, "round,pad=0,rounding_size=5", **style))
        name, rest = texts[key]
        for line, text in enumerate(name):
            write(x + 5, y + 5 + LINE * line, text, 10.7)
        for line, text in enumerate(rest, -len(rest)):
            write(x + 5, y + tall - 2 + LINE * line, text, 10.7, _FAINT)
    for arrow in drawn.arrows:
        _draw_arrow(axes, arrow, point)
    return figure


def _draw_arrow(axes: Any, arrow: Arrow, point: float) -> None:
    color, width = (_CRITICAL, 2.0) if arrow.is_critical else (_LINE, 1.1)
    path = Path(arrow.points, [Path.MOVETO, *[Path.CURVE4] * (len(arrow.points) - 1)])
    dashes = "-" if arrow.link.kind == KINDS[0] else "--"
    axes.add_patch(PathPatch(path, fill=False, ec=color, lw=width * point, ls=dashes))
    axes.add_patch(Polygon(arrow.head, fc=color, lw=0))
