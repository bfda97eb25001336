"""A board and its layout, as a figure."""

import math

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..core.result import Result, Status
from .board import BLOCKED, EMPTY, GOLD, SILVER, START, Board
from .geometry import OPEN_SIDES, STEPS, Cell
from .results import layout_of
from .rules import Layout
from .text import cost_lines

_COLOURS = {EMPTY: "#ffffff", GOLD: "#f6cf57", START: "#f0a04b", SILVER: "#c9d1d9", BLOCKED: "#4a4a4a"}
_MEANINGS = {START: "start", GOLD: "gold", SILVER: "silver", BLOCKED: "blocked"}
_PATH_COLOUR = "#1f5fa8"
_CELL_INCHES, _MAX_INCHES = 0.6, 14.0
_FINE_POINTS = 9  # smaller cells get no grid and no letters


def draw_board(board: Board, result: Result) -> Figure:
    """A board without an answer is drawn bare."""
    layout = layout_of(board, result) if result.status.answered else Layout(board)
    inches = min(_CELL_INCHES, _MAX_INCHES / max(board.width, board.height))
    points = 72 * inches
    figure = Figure(figsize=(inches * board.width, inches * board.height))
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_cells(axes, board, points)
    _draw_tiles(axes, layout, points)
    axes.set_title(_title(layout, result), fontsize=10, parse_math=False)
    handles = [
        Patch(facecolor=_COLOURS[symbol], label=meaning)
        for symbol, meaning in _MEANINGS.items()
        if board.cells(symbol)
    ]
    if handles:
        axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    return figure


def _title(layout: Layout, result: Result) -> str:
    name = "".join(letter if letter.isprintable() else "?" for letter in layout.board.name)
    if not result.status.answered:
        return f"{name}: {result.status}"
    proof = "optimal" if result.status is Status.OPTIMAL else "not proven optimal"
    return f"{name}: cost {layout.cost}, {proof}\n{'; '.join(cost_lines(layout))}"


def _draw_cells(axes: Axes, board: Board, points: float) -> None:
    corners = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
    is_fine = points < _FINE_POINTS
    cells = board.cells(BLOCKED) if is_fine else list(board.symbols)
    squares = [[(column + x, row + y) for x, y in corners] for row, column in cells]
    colours = [_COLOURS[board.symbols[cell]] for cell in cells]
    edge = 0 if is_fine else 0.6
    axes.add_collection(PolyCollection(squares, facecolors=colours, edgecolors="#b5b5b5", linewidths=edge))
    marked = board.cells(SILVER) + board.cells(GOLD, START)
    if is_fine:
        rows, columns = ([cell[axis] for cell in marked] for axis in (0, 1))
        colours = [_COLOURS[board.symbols[cell]] for cell in marked]
        axes.scatter(columns, rows, s=49, c=colours, marker="s", edgecolors="black", linewidths=0.4)
    for cell in marked:
        _label(axes, cell, -0.31, board.symbols[cell], points, "black")
    axes.set(xlim=(0.5, board.width + 0.5), ylim=(board.height + 0.5, 0.5))
    step = 1 if points > 20 else 5 * math.ceil(_FINE_POINTS / points)
    axes.set_xticks(range(step, board.width + 1, step))
    axes.set_yticks(range(step, board.height + 1, step))
    axes.tick_params(length=0, labelsize=8)


def _draw_tiles(axes: Axes, layout: Layout, points: float) -> None:
    lines = []
    for (row, column), tile in layout.tiles.items():
        ends = [(column + STEPS[side][1] / 2, row + STEPS[side][0] / 2) for side in OPEN_SIDES[tile]]
        lines += [[ends[0], (column, row), end] for end in ends[1:]]
        _label(axes, (row, column), 0.31, tile, points, _PATH_COLOUR)
    paths = LineCollection(
        lines, colors=_PATH_COLOUR, linewidths=max(1.2, points / 6), capstyle="butt", joinstyle="round"
    )
    axes.add_collection(paths, autolim=False)


def _label(axes: Axes, cell: Cell, diagonal: float, text: str, points: float, colour: str) -> None:
    x, y = cell[1] + diagonal, cell[0] + diagonal
    if points >= _FINE_POINTS:
        axes.text(x, y, text, fontsize=points / 5, color=colour, ha="center", va="center")
