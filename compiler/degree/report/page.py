"""A degree's answer as one page that needs no other file."""

from collections.abc import Iterable
from typing import Any

from ...core.result import Result
from ...files.rendering import render
from ..model import Degree
from ..words import counted, percent
from . import answers, layout
from .layout import Point
from .links import KINDS

_LEADS = dict(zip(KINDS, ("after", "with or after", "with"), strict=True))


def render_page(degree: Degree, result: Result) -> str:
    drawn = layout.lay_out(degree, result.terms, result.critical_path)
    number = {key: place for place, key in enumerate(drawn.corners)}
    links = [arrow.link for arrow in drawn.arrows]

    def course(key: str) -> dict[str, Any]:
        lists = {kind: [link.source for link in links if link[1:] == (key, kind)] for kind in KINDS}
        return {
            "number": number[key],
            "name": degree.labels[key],
            "course": degree.by_key[key],
            "top": drawn.corners[key][1],
            "is_critical": key in result.critical_path,
            "needs": [
                f"{_LEADS[kind]} {answers.names(degree, keys)}" for kind, keys in lists.items() if keys
            ],
        }

    return render(
        "degree/page.html.j2",
        degree=degree,
        result=result,
        answers=answers,
        layout=layout,
        drawn=drawn,
        number=number,
        terms=[[course(key) for key in sorted(keys, key=drawn.corners.__getitem__)] for keys in result.terms],
        passed=[key for key in degree.by_key if key in degree.passed],
        counted=counted,
        percent=percent,
        coordinates=_coordinates,
    )


def _coordinates(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
