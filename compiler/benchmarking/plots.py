"""The report's time plots."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

from ..core.records import Record

Answered = Mapping[str, Sequence[Record]]  # by configuration
_MARKERS = "os^Dv<>P"
_SHORTEST = 1e-3  # seconds; the axis is logarithmic


def coverage_plot(answered: Answered) -> Figure:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for (label, rows), marker in zip(answered.items(), cycle(_MARKERS)):
        times = sorted(map(_seconds, rows))
        axes.step(times, range(1, len(times) + 1), where="post", marker=marker, markersize=4, label=label)
    axes.set_ylabel("runs answered")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _finished(figure, axes)


def times_plot(answered: Answered) -> Figure:
    instances = sorted({row["instance"] for rows in answered.values() for row in rows})
    height = {name: place for place, name in enumerate(instances)}
    figure = Figure(figsize=(6, min(60, 2 + 0.22 * len(instances))), layout="constrained")
    axes = figure.subplots()
    for (label, rows), marker in zip(answered.items(), cycle(_MARKERS)):
        heights = [height[row["instance"]] for row in rows]
        axes.plot(list(map(_seconds, rows)), heights, marker, markersize=5, alpha=0.8, label=label)
    axes.set_yticks(range(len(instances)), [name[-32:] for name in instances], size=8, parse_math=False)
    axes.set_ylim(len(instances) - 0.4, -0.6)
    return _finished(figure, axes)


def _seconds(row: Record) -> float:
    return max(_SHORTEST, float(row["seconds"]))


def _finished(figure: Figure, axes: Axes) -> Figure:
    axes.set(xscale="log", xlabel="seconds")
    low, high = axes.get_xlim()
    axes.set_xlim(low / 1.5, high * 1.5)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    return figure
