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
from .layout import HEIGHT, WIDTH, Arrow, lay_out, left_of
from .links import KINDS

_INK, _FAINT, _LINE, _CRITICAL = "#1d2733", "#566372", "#8793a1", "#b4410e"
_UNITS_AN_INCH = 96
_MOST_INCHES = 80
_ABOVE, _BELOW = 34, 26
_LEGEND = "Arrows lead from a requisite; dashed ones are corequisites. Orange marks the critical path."


def draw_plan(degree: Degree, result: Result) -> Figure:
    if reason := result.extras.get("reason"):
        raise InputError(reason)
    if not result.status.answered:
        raise LimitError(f"{degree.name}: no plan to draw: {result.status}", result.status)
    drawn = lay_out(degree, result.terms, result.critical_path)
    width, height = max(drawn.width, 560), drawn.height + _ABOVE + _BELOW
    inch = max(_UNITS_AN_INCH, max(width, height) / _MOST_INCHES)
    figure, point = Figure(figsize=(width / inch, height / inch)), 72 / inch
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(drawn.height + _BELOW, -_ABOVE))
    axes.set_axis_off()

    def write(x: float, y: float, text: str, size: float, color: str = _INK, **style: Any) -> None:
        axes.text(x, y, text, size=size * point, color=color, va="top", parse_math=False, **style)

    write(left_of(0), -_ABOVE + 4, f"{degree.title}: {answers.summary(degree, result.terms)}", 16)
    write(left_of(0), drawn.height + 6, _LEGEND, 10.5, _FAINT)
    for term, credits in enumerate(result.term_credits):
        write(left_of(term), 6, f"{term + 1}. {degree.season(term)}", 13, weight="bold")
        write(left_of(term), 25, counted(credits, "credit"), 11, _FAINT)
    for key, (x, y) in drawn.corners.items():
        fill, edge = ("#fdf0e7", _CRITICAL) if key in result.critical_path else ("#f4f6f9", _LINE)
        axes.add_patch(
            FancyBboxPatch((x, y), WIDTH, HEIGHT, "round,pad=0,rounding_size=5", fc=fill, ec=edge, lw=point)
        )
        write(x + 6, y + 6, textwrap.fill(degree.labels[key], 18, max_lines=4, placeholder="…"), 9.6)
        write(x + 6, y + HEIGHT - 13, counted(degree.by_key[key].credits, "credit"), 8.5, _FAINT)
    for arrow in drawn.arrows:
        _draw_arrow(axes, arrow, point)
    return figure


def _draw_arrow(axes: Any, arrow: Arrow, point: float) -> None:
    color, width = (_CRITICAL, 2.0) if arrow.is_critical else (_LINE, 1.1)
    path = Path(arrow.points, [Path.MOVETO, *[Path.CURVE4] * (len(arrow.points) - 1)])
    dashes = "-" if arrow.link.kind == KINDS[0] else "--"
    axes.add_patch(PathPatch(path, fill=False, ec=color, lw=width * point, ls=dashes))
    axes.add_patch(Polygon(arrow.head, fc=color, lw=0))
