"""The two studies as plots."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..core.result import Result
from ..core.simulation import Z_999
from .board import Board
from .report import turns_text
from .studies import Simulations, Strategies

THEORY, SIMULATED, OTHER = "#2166ac", "#d6604d", "#9db4c8"


def studies_figure(
    board: Board, result: Result, simulations: Simulations | None, strategies: Strategies | None
) -> Figure:
    """A panel for each study that is given."""
    count = (simulations is not None) + (strategies is not None)
    figure = Figure(figsize=(5.2 * count, 3.6), layout="constrained")
    panels = figure.subplots(1, count, squeeze=False)[0]
    if simulations is not None:
        plot_simulations(panels[0], board, result, simulations)
    if strategies is not None:
        plot_strategies(panels[-1], strategies)
        panels[-1].set(title="Strategies, evaluated exactly", xlabel=f"turns from square {board.start}")
    figure.suptitle(board.name + ", circle" * (board.overshoot == "circle"), parse_math=False)
    return figure


def plot_simulations(axes: Axes, board: Board, result: Result, simulations: Simulations) -> None:
    played = {square: games for square, games in zip(board.squares, simulations, strict=True) if games}
    theory = [turns if turns < math.inf else math.nan for turns in result.turns]
    axes.plot(board.squares, theory, color=THEORY, label="theory")
    axes.errorbar(
        list(played),
        [games.mean for games in played.values()],
        [Z_999 * games.stderr if games.episodes > 1 else 0 for games in played.values()],
        fmt="o",
        markersize=4,
        color=SIMULATED,
        label="simulated, 99.9 % interval",
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Simulation against theory", xlabel="square", ylabel="turns", ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)


def plot_strategies(axes: Axes, strategies: Strategies) -> None:
    lengths = [turns[0] if turns and turns[0] < math.inf else 0 for turns in strategies.values()]
    colours = [THEORY if name == "optimal" else OTHER for name in strategies]
    bars = axes.barh(range(len(lengths)), lengths, color=colours)
    axes.bar_label(bars, [turns_text(turns, digits=2) for turns in strategies.values()], padding=3)
    axes.set_yticks(range(len(lengths)), list(strategies), parse_math=False)
    axes.set_xlim(0, 1.2 * max(*lengths, 1))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
