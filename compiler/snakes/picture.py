"""A board with its policy: each square has the colour of its die, and its expected turns."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle

from ..core.result import Result
from ..errors import InputError
from .board import Board, Die
from .track import Track

MAX_SQUARES = 900
LONGEST_ROW = 24
SIDE = 0.78  # of a square, in distances between two
DIE_COLOURS = ("#bed", "#fea", "#fba", "#bdf", "#dcf", "#de9", "#fce", "#dca", "#8dd", "#ccc")
LANE, SNAKE, LADDER = "#666666", "#b2182b", "#2166ac"
EDGE, BONUS = "#333333", "#1b7837"
LISTED_FACES = 8

Places = dict[int, tuple[float, float]]


def board_figure(board: Board, result: Result) -> Figure:
    if board.length > MAX_SQUARES:
        raise InputError(f"expected at most {MAX_SQUARES} squares to draw, found {board.length}", board.name)
    track = Track(board)
    places = _in_lanes(track) if board.lanes and board.length <= LONGEST_ROW else _winding(board)
    columns, rows = (max(coordinates) + 1 for coordinates in zip(*places.values(), strict=True))
    figure = Figure(figsize=(0.85 * columns, 0.85 * rows))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, columns - 0.5), ylim=(-0.5, rows - 0.5), aspect="equal")
    axes.set_axis_off()
    turns = dict(zip(board.squares, result.extras.get("turns", ()), strict=False))
    dice = dict(zip(board.squares, result.extras.get("dice", ()), strict=False))
    for square, place in places.items():
        _draw_square(axes, board, square, place, dice.get(square), turns.get(square))
    for square, branches in track.branches.items():
        for branch in branches:
            _draw_step(axes, places[square], places[branch])
    for jumps, colour, bend in ((board.snakes, SNAKE, 0.25), (board.ladders, LADDER, -0.1)):
        for square, end in jumps.items():
            arrow = FancyArrowPatch(places[square], places[end], arrowstyle="-|>", shrinkA=14, shrinkB=14)
            arrow.set(connectionstyle=f"arc3,rad={bend}", mutation_scale=14, color=colour, lw=2, alpha=0.55)
            axes.add_patch(arrow)
    _draw_legend(axes, board)
    rule = {"win": "", "circle": ", circle", "stay": ", exact finish"}[board.overshoot]
    axes.set_title(f"{board.name}{rule}: best die and expected turns", parse_math=False)
    return figure


def _in_lanes(track: Track) -> Places:
    """The main lane on top, and each other lane in a row of its own."""
    lanes = track.board.lanes
    places: Places = {square: (column, len(lanes)) for column, square in enumerate(track.main)}
    for row, lane in enumerate(lanes):
        left, right = places[lane.fork][0], places[lane.join][0]
        spacing = max(1, (right - left) / (len(lane.squares) + 1))
        places |= {square: (left + spacing * k, row) for k, square in enumerate(lane.squares, 1)}
    return places


def _winding(board: Board) -> Places:
    """Back and forth from the bottom, as on a printed board. A square 0 stands to the left."""
    width = max(10, math.isqrt(board.length))
    places: Places = {0: (0, 0)} if board.start == 0 else {}
    for square in range(1, board.length + 1):
        row, column = divmod(square - 1, width)
        places[square] = ((width - 1 - column if row % 2 else column) + 1 - board.start, row)
    return places


def _draw_square(
    axes: Axes, board: Board, square: int, place: tuple[float, float], die: int | None, turns: float | None
) -> None:
    x, y = place
    colour = DIE_COLOURS[die - 1] if die else "white"
    edge = 2 if square in board.traps else 0.6
    rim = BONUS if board.traps.get(square) == "bonus" else EDGE
    axes.add_patch(Rectangle((x - SIDE / 2, y - SIDE / 2), SIDE, SIDE, fc=colour, ec=rim, lw=edge))
    figure = (
        "goal" if square == board.length else "" if turns is None else f"{turns:.3g}".replace("inf", "never")
    )
    for text, height, size, weight in (
        (str(square), 0.23, 8, "bold"),
        (figure, 0, 10, "normal"),
        (board.traps.get(square, ""), -0.24, 8, "normal"),
    ):
        axes.text(x, y + height, text, size=size, weight=weight, ha="center", va="center", zorder=4)


def _draw_step(axes: Axes, start: tuple[float, float], end: tuple[float, float]) -> None:
    """An arrow from the edge of one square to the edge of the next."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    share = SIDE / 2 / max(abs(dx), abs(dy))
    ends = (start[0] + share * dx, start[1] + share * dy), (end[0] - share * dx, end[1] - share * dy)
    axes.add_patch(
        FancyArrowPatch(*ends, arrowstyle="-|>", mutation_scale=9, color=LANE, shrinkA=0, shrinkB=0)
    )


def _die_label(die: Die) -> str:
    """The arrows only point forward, so a die that can move back says so."""
    if min(die.faces) >= 0:
        return f"{die.name} die"
    few = len(die.faces) <= LISTED_FACES
    faces = ", ".join(map(str, die.faces)) if few else f"{min(die.faces)} to {max(die.faces)}"
    return f"{die.name} die ({faces})"


def _draw_legend(axes: Axes, board: Board) -> None:
    entries = [(_die_label(die), colour) for die, colour in zip(board.dice, DIE_COLOURS, strict=False)]
    entries += [("snake", SNAKE)] * bool(board.snakes) + [("ladder", LADDER)] * bool(board.ladders)
    handles = [Patch(color=colour) for _, colour in entries]
    labels = [label for label, _ in entries]
    if "bonus" in board.traps.values():
        handles.append(Patch(fc="white", ec=BONUS, lw=2))
        labels.append("bonus: next throw free")
    legend = axes.legend(handles, labels, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
