"""A policy as a graph: a box for each state that it can reach, and an arrow for each outcome."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import networkx as nx
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from ..core.result import Result, Status
from ..errors import InputError, LimitError
from .model import PpddlProblem
from .policy import Node, PpddlPolicy

MOST_STATES = 40
_MOST_FACTS, _LONGEST_LINE = 4, 30
_WIDTH, _GAP, _LINE = 2.3, 0.5, 0.155  # inches
_SAGS = (0, 0.4, -0.4, 0.8, -0.8, 1.2, -1.2, 1.7, -1.7, 2.3, -2.3)  # how far an arrow may bend, in inches
_INK, _FAINT = "#1d2733", "#566372"
_FILLS = {"acts": "#f4f6f9", "goal": "#b7e1cd", "stops": "#f6d5cc", "unseen": "white"}

Point = tuple[float, float]


def draw_result(problem: PpddlProblem, result: Result) -> Figure:
    if result.status is Status.UNSOLVABLE:
        raise InputError("there is no policy to draw, since the goal cannot be reached", problem.name)
    if result.policy is None:
        raise LimitError(f"{problem.name}: no policy to draw: {result.status}", result.status)
    chance = _percent(result.goal_probability)
    title = f"{problem.task.problem_name}: this policy reaches the goal {chance} of the time"
    return _draw_policy(result.policy_as(PpddlPolicy).graph(MOST_STATES), title)


def _draw_policy(nodes: Sequence[Node], title: str) -> Figure:
    """The start is at the top. Outcomes may lead beyond the nodes, to states that are not drawn."""
    arrows = [_arrows(node, beyond=len(nodes)) for node in nodes]
    texts = _texts(nodes)
    if any(len(nodes) in targets for targets in arrows):
        texts.append(("unseen", ["further states"], ["too many to draw"]))
        arrows.append({})
    rows = _rows(arrows)
    heights = [_LINE * (len(head) + len(facts) + 1) for _, head, facts in texts]
    pitch = max(heights) + 0.6
    width, height = max(6.0, max(map(len, rows)) * (_WIDTH + _GAP) + 1), len(rows) * pitch + 0.5
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-width / 2, width / 2), ylim=(0.5 - height, 0.5))
    axes.set_axis_off()
    _write(axes, (0, 0.35), title, 11)
    _write(
        axes, (0, 0.12), "A box gives the action, and the facts that tell its state from others.", 8, _FAINT
    )
    centres = {
        state: ((place - (len(row) - 1) / 2) * (_WIDTH + _GAP), -(depth + 0.5) * pitch)
        for depth, row in enumerate(rows)
        for place, state in enumerate(row)
    }
    boxes = [_box(axes, centres[state], heights[state], *text) for state, text in enumerate(texts)]
    for state, targets in enumerate(arrows):
        for target, chance in targets.items():
            if target == state:
                _loop(axes, centres[state], chance)
            else:
                ends = {"patchA": boxes[state], "patchB": boxes[target]}
                _arrow(axes, centres[state], centres[target], chance, boxes, ends)
    return figure


def _arrows(node: Node, beyond: int) -> dict[int, float]:
    chances: dict[int, float] = defaultdict(float)
    for chance, target in node.outcomes:
        chances[min(target, beyond)] += chance
    return chances


def _texts(nodes: Sequence[Node]) -> list[tuple[str, list[str], list[str]]]:
    """For each box its kind, heading and facts, the rarest first."""
    states = [node for node in nodes if node.action or not node.outcomes]  # not the draw of the start
    counts = Counter(fact for node in states for fact in node.facts)
    texts = []
    for node in nodes:
        facts = sorted((f for f in node.facts if 0 < counts[f] < len(states)), key=lambda f: (counts[f], f))
        if len(facts) > _MOST_FACTS:
            facts[_MOST_FACTS - 1 :] = [f"and {len(facts) - _MOST_FACTS + 1} more"]
        facts = [fact if len(fact) <= _LONGEST_LINE else fact[: _LONGEST_LINE - 1] + "…" for fact in facts]
        kind = "goal" if node.is_goal else "acts" if node.outcomes else "stops"
        heading = {"goal": "the goal", "stops": "stop", "acts": node.action or "the start is drawn"}[kind]
        texts.append(
            (kind, textwrap.wrap(heading, _LONGEST_LINE, max_lines=3, break_on_hyphens=False), facts)
        )
    return texts


def _rows(arrows: Sequence[dict[int, float]]) -> list[list[int]]:
    """Only an arrow that closes a cycle leads up. Each state stands under those that lead to it."""
    graph, depths = (
        nx.DiGraph({state: list(targets) for state, targets in enumerate(arrows)}),
        dict[int, int](),
    )
    for state in reversed(list(nx.dfs_postorder_nodes(graph, 0))):
        depths[state] = max((depths[other] + 1 for other in graph.pred[state] if other in depths), default=0)
    rows, places = [[0]], {0: 0.0}
    for depth in range(1, max(depths.values()) + 1):
        row = sorted(state for state in depths if depths[state] == depth)
        row.sort(key=lambda state: fmean(places[other] for other in graph.pred[state] if other in places))
        places |= {state: place - (len(row) - 1) / 2 for place, state in enumerate(row)}
        rows.append(row)
    return rows


def _box(axes: Any, centre: Point, height: float, kind: str, heading: list[str], facts: list[str]) -> Any:
    x, y = centre
    corner, shape = (x - _WIDTH / 2, y - height / 2), "round,pad=0,rounding_size=0.06"
    for number, line in enumerate(heading + facts):
        place = x, y + height / 2 - (number + 1) * _LINE
        if number < len(heading):
            _write(axes, place, line, 8, weight="bold")
        else:
            _write(axes, place, line, 8, _FAINT)
    return axes.add_patch(FancyBboxPatch(corner, _WIDTH, height, shape, fc=_FILLS[kind], ec=_FAINT, zorder=2))


def _arrow(
    axes: Any, start: Point, end: Point, chance: float, boxes: list[Any], ends: dict[str, Any]
) -> None:
    """It bends round other boxes. One that leads up always bends, so that it hides none that leads down."""
    (x, y), (dx, dy) = start, (end[0] - start[0], end[1] - start[1])
    others = [box.get_bbox().padded(0.08) for box in boxes if box not in ends.values()]

    def point(share: float, bend: float) -> Point:
        aside = 2 * bend * share * (1 - share)
        return x + share * dx + aside * dy, y + share * dy - aside * dx

    def hidden(bend: float) -> int:
        points = [point(step / 24, bend) for step in range(1, 24)]
        return sum(other.contains(*each) for other in others for each in points)

    bend = min((2 * sag / math.hypot(dx, dy) for sag in _SAGS[dy > 0 :]), key=hidden)
    _line(axes, start, end, bend, **ends)
    if chance < 1 - 1e-9:
        _write(axes, point(0.47, bend), _percent(chance), 7.5, bbox={"fc": "white", "lw": 0, "pad": 1})


def _loop(axes: Any, centre: Point, chance: float) -> None:
    x, y = centre[0] + _WIDTH / 2, centre[1]
    _line(axes, (x, y - 0.1), (x, y + 0.1), 1.8)
    _write(axes, (x + 0.2, y + 0.2), _percent(chance), 7.5)


def _line(axes: Any, start: Point, end: Point, bend: float, **ends: Any) -> None:
    style: dict[str, Any] = {
        "arrowstyle": "-|>",
        "mutation_scale": 10,
        "color": _FAINT,
        "shrinkA": 0,
        "shrinkB": 0,
        "lw": 0.9,
    }
    axes.add_patch(
        FancyArrowPatch(
            start, end, connectionstyle=f"arc3,rad={bend}", zorder=1, clip_on=False, **style | ends
        )
    )


def _percent(chance: float) -> str:
    """Only a sure thing is 100%."""
    return "over 99.9%" if 0.999 < chance < 1 - 1e-9 else f"{100 * chance:.3g}%"


def _write(axes: Any, place: Point, text: str, size: float, color: str = _INK, **style: Any) -> None:
    axes.text(*place, text, size=size, color=color, ha="center", va="center", parse_math=False, **style)
