"""A plan as a grid, with a column for each term, for both the page and the picture.

Arrows bend only in the gutters between columns, and pass a column only in the lanes between rows. So none
runs behind a course.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

from ..model import Degree
from ..rules import Terms
from .links import KINDS, Link, links_of

WIDTH, GUTTER = 124, 28  # of a course, and between terms
HEAD, LINE = 36, 13  # the heights of a term's heading and of a line of text
_PADDING = 8
TIP = 6  # an arrowhead's length
_LANE, _TRACK = 6, 3.5
_ROUNDS = 12

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    height: float
    row: int

    @property
    def middle(self) -> float:
        return self.y + self.height / 2


@dataclass(frozen=True)
class Arrow:
    link: Link
    points: tuple[Point, ...]  # the start, then three for each cubic Bézier curve
    is_critical: bool

    @property
    def head(self) -> list[Point]:
        x, y = self.points[-1]
        return [(x, y - TIP / 2), (x + TIP, y), (x, y + TIP / 2)]


@dataclass(frozen=True)
class Layout:
    boxes: dict[str, Box]
    arrows: list[Arrow]
    rows: list[float]  # the heights of the heading, and then of lanes and rows in turn
    width: float

    @property
    def height(self) -> float:
        return sum(self.rows)


def left_of(term: int) -> float:
    return GUTTER * 0.7 + term * (WIDTH + GUTTER)


def width_of(terms: int) -> float:
    return left_of(terms) - GUTTER


def lay_out(degree: Degree, terms: Terms, critical_path: Sequence[str], lines: Mapping[str, int]) -> Layout:
    """`lines` is the length of each course's text. A row is as high as its longest."""
    column = {key: term for term, keys in enumerate(terms) for key in keys}
    links, critical = links_of(degree, terms), set(pairwise(critical_path))
    critical |= {(target, source) for source, target in critical}  # a strict corequisite may point either way
    weights = {link: 6 if link[:2] in critical else 3 if link.kind != KINDS[0] else 1 for link in links}
    row = _rows(terms, weights)
    trunks = _trunks(links, column, row)
    tracks = [0] * (max(map(len, terms), default=0) + 1)
    for lane, track in trunks.values():
        tracks[lane] = max(tracks[lane], track + 1)
    rows: list[float] = [HEAD]
    for lane, count in enumerate(tracks):
        longest = max((lines[key] for key in row if row[key] == lane), default=0)
        rows += [_LANE + count * _TRACK, _PADDING + LINE * longest]
    rows.pop()  # there is no row below the last lane
    lanes, tops = (list(accumulate(rows))[first::2] for first in (0, 1))
    boxes = {key: Box(left_of(column[key]), tops[at], rows[2 * at + 2], at) for key, at in row.items()}
    trunk_y = {key: lanes[lane] + _LANE / 2 + (track + 0.5) * _TRACK for key, (lane, track) in trunks.items()}

    def comes_from(link: Link) -> float:
        is_far = column[link.target] > column[link.source] + 1
        return trunk_y[link.source] if is_far else boxes[link.source].middle

    arriving = defaultdict(list)
    for link in sorted(links, key=comes_from):
        arriving[link.target].append(link)
    arrows = []
    for key, own in arriving.items():
        box = boxes[key]
        step = min(TIP + 3, (box.height - 2 * TIP) / len(own))
        for place, link in enumerate(own):
            end = box.x - TIP, box.middle + (place - (len(own) - 1) / 2) * step
            arrows.append(
                Arrow(link, _route(boxes[link.source], comes_from(link), end), link[:2] in critical)
            )
    arrows.sort(key=lambda arrow: arrow.is_critical)
    return Layout(boxes, arrows, rows, width_of(len(terms)))


def _route(box: Box, level: float, end: Point) -> tuple[Point, ...]:
    x, (end_x, end_y) = box.x, end
    if end_x < x:  # within a term, through the gutter on its left
        start_y = box.y + (box.height - 6 if end_y > box.y else 6)
        return (x, start_y), (x - GUTTER * 0.6, start_y), (x - GUTTER * 0.6, end_y), end
    stops = [(x + WIDTH, box.middle), end]
    if end_x > x + WIDTH + GUTTER:
        stops[1:1] = [(x + WIDTH + GUTTER - 2, level), (end_x + TIP - GUTTER + 2, level)]
    points = stops[:1]
    for (x0, y0), (x1, y1) in pairwise(stops):
        points += [((x0 + x1) / 2, y0), ((x0 + x1) / 2, y1), (x1, y1)]
    return tuple(points)


def _rows(terms: Terms, weights: dict[Link, int]) -> dict[str, int]:
    """Swaps courses within a term while that shortens the arrows. Linked courses start at the top."""
    neighbours = defaultdict(list)
    for link, weight in weights.items():
        neighbours[link.source].append((link.target, weight))
        neighbours[link.target].append((link.source, weight))
    columns = [sorted(keys, key=lambda key: -sum(weight for _, weight in neighbours[key])) for keys in terms]
    row = {key: place for keys in columns for place, key in enumerate(keys)}

    def length(*keys: str) -> float:
        return sum(
            weight * abs(row[key] - row[other]) ** 1.3 for key in keys for other, weight in neighbours[key]
        )

    for _ in range(_ROUNDS):
        before = dict(row)
        for one, other in (pair for keys in columns for pair in combinations(keys, 2)):
            known = length(one, other)
            row[one], row[other] = row[other], row[one]
            if length(one, other) >= known - 1e-9:
                row[one], row[other] = row[other], row[one]
        if row == before:
            break
    return row


def _trunks(links: list[Link], column: dict[str, int], row: dict[str, int]) -> dict[str, tuple[int, int]]:
    """The far arrows of a course share one line: its lane (lane n lies above row n), and its track there."""
    far = defaultdict(list)
    for source, target, _ in links:
        if column[target] > column[source] + 1:
            far[source].append(target)
    busy_until: dict[int, list[int]] = defaultdict(list)
    trunks = {}
    for source in sorted(far, key=column.__getitem__):
        rows = [row[key] for key in (source, *far[source])]
        lane = min(
            range(min(rows), max(rows) + 2),
            key=lambda lane: (
                sum(abs(other + 0.5 - lane) for other in rows)
                + 0.4 * sum(end > column[source] for end in busy_until[lane])
            ),
        )
        ends = busy_until[lane]
        track = next((track for track, end in enumerate(ends) if end <= column[source]), len(ends))
        ends[track : track + 1] = [max(column[key] for key in far[source])]
        trunks[source] = lane, track
    return trunks
