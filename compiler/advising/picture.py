"""The prerequisite DAG, with required, chosen and pruned courses told apart."""

from collections.abc import Collection
from statistics import fmean

import networkx as nx
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .graph import needs_graph
from .model import Course, Curriculum

# Fill, outline and text. They differ in lightness too, so that they survive printing in grey.
_STYLES = {
    "required": ("#12436d", "#12436d", "white"),
    "chosen, to help": ("#ffc857", "#9a6b00", "black"),
    "relevant, not chosen": ("white", "#12436d", "black"),
    "passed": ("#b7e1cd", "#2d6a4f", "black"),
    "pruned": ("#f1f1f1", "#d0d0d0", "#7a7a7a"),
}
_MOST_LABELS = 400  # beyond this, courses are dots
_LONGEST_LABEL = 22
_SWEEPS = 4
_SAGS = (0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75)  # in rows
_LONGEST_ROUTED = 20  # columns

Point = tuple[float, float]


def draw_curriculum(curriculum: Curriculum, chosen: Collection[str]) -> Figure:
    """Prerequisites stand to the left of the courses that they help."""
    relevant = curriculum.pruned.by_name.keys()
    kinds = {course.name: _kind(course, chosen, relevant) for course in curriculum.courses}
    columns = _columns(needs_graph(curriculum.prerequisites))
    place = {name: (x, y) for x, column in enumerate(columns) for name, y in _heights(column).items()}
    labels = {
        name: name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…" for name in kinds
    }
    tallest = max(map(len, columns), default=1)
    column_inches = 0.7 + 0.075 * max(map(len, labels.values()), default=0)
    size = (min(30, max(6.5, len(columns) * column_inches)), min(24, 1.3 + 0.36 * tallest))
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    axes.set(xlim=(-0.5, max(len(columns), 1) - 0.5), ylim=(tallest / 2 + 0.1, -tallest / 2 - 0.1))
    axes.set_axis_off()
    axes.set_title(curriculum.name, parse_math=False)
    for used, colour, width in ((False, "#d5d5d5", 0.6), (True, "#12436d", 1.2)):
        lines = [
            _curve(place[other], place[course.name], columns)
            for course in curriculum.courses
            for other in course.prerequisites
            if used == (course.name in chosen and (other in chosen or kinds[other] == "passed"))
        ]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=1))
    legend = []
    for kind, (fill, outline, ink) in _STYLES.items():
        if not (names := [name for name in kinds if kinds[name] == kind]):
            continue
        legend.append(Patch(facecolor=fill, edgecolor=outline, label=f"{kind} ({len(names)})"))
        if len(kinds) > _MOST_LABELS:
            xs, ys = zip(*(place[name] for name in names), strict=True)
            axes.scatter(xs, ys, s=14, c=fill, edgecolors=outline, zorder=2)
            continue
        box = {"boxstyle": "round,pad=0.3", "facecolor": fill, "edgecolor": outline}
        for name in names:
            axes.text(
                *place[name],
                labels[name],
                size=9,
                color=ink,
                bbox=box,
                ha="center",
                va="center",
                parse_math=False,
            )
    figure.legend(handles=legend, loc="outside lower center", ncols=len(_STYLES), frameon=False, fontsize=9)
    return figure


def _kind(course: Course, chosen: Collection[str], relevant: Collection[str]) -> str:
    if course.passed:
        return "passed"
    if course.required:
        return "required"
    if course.name in chosen:
        return "chosen, to help"
    return "relevant, not chosen" if course.name in relevant else "pruned"


def _columns(needs: "nx.DiGraph") -> list[list[str]]:
    """By depth. Moving each course towards its neighbours' mean height removes most crossings."""
    columns = [sorted(column) for column in nx.topological_generations(needs.reverse(copy=False))]
    heights = {name: y for column in columns for name, y in _heights(column).items()}
    for _ in range(_SWEEPS):
        for column in columns:
            column.sort(key=lambda name: fmean(heights[n] for n in (name, *nx.all_neighbors(needs, name))))
            heights.update(_heights(column))
    return columns


def _heights(column: list[str]) -> dict[str, float]:
    return {name: row - (len(column) - 1) / 2 for row, name in enumerate(column)}


def _curve(start: Point, end: Point, columns: list[list[str]]) -> list[Point]:
    """An edge that spans columns bends between their courses, or it would seem to join them."""
    span = round(end[0] - start[0])

    def point(share: float, sag: float) -> Point:
        return start[0] + share * span, start[1] + share * (end[1] - start[1]) + sag * 4 * share * (1 - share)

    def clearance(sag: float) -> float:
        crossed = (
            (point(step / span, sag)[1], len(columns[round(start[0]) + step])) for step in range(1, span)
        )
        return min(_distance_to_courses(height, count) for height, count in crossed)

    if not 1 < span <= _LONGEST_ROUTED:
        return [start, end]
    sag = max(_SAGS, key=lambda sag: min(clearance(sag), 0.4))
    return [point(step / 16, sag) for step in range(17)]


def _distance_to_courses(height: float, count: int) -> float:
    row = height + (count - 1) / 2
    return abs(row - min(max(round(row), 0), count - 1))
