"""The strategy table in colour."""

import math
from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from .game import ACE, DOUBLE, HIT, ROWS, SPLIT, STAND, UPCARDS, Blackjack
from .table import bare

STYLES = {
    HIT: ("hit", "#f4b6a6"),
    STAND: ("stand", "#fbe7a1"),
    DOUBLE: ("double", "#9cc3ec"),
    SPLIT: ("split", "#a5d9c3"),
}
GROUPS = {
    "Hard totals": [row for row in ROWS if "," not in row],
    "Soft hands": [row for row, (first, second) in ROWS.items() if first == ACE != second],
    "Pairs": [row for row, (first, second) in ROWS.items() if first == second],
}


def chart_figure(game: Blackjack, policy: Mapping[str, str], value: float) -> Figure:
    figure = Figure(figsize=(10, 5.2), layout="constrained")
    for axes, (title, rows) in zip(figure.subplots(1, len(GROUPS)), GROUPS.items(), strict=True):
        _draw_rows(axes, {row: policy[bare(row)] for row in rows})
        axes.set_title(title)
    handles = [Patch(color=colour, label=f"{action}  {word}") for action, (word, colour) in STYLES.items()]
    figure.legend(handles=handles, loc="lower right", bbox_to_anchor=(0.98, 0.1), ncols=4, frameon=False)
    settings = [f"Blackjack({game.p})", f"{game.rules} rules"]
    settings += ["dealer hits soft 17"] * game.hit_soft_17
    settings += [f"at most {game.max_hands} hands"] * bool(game.max_hands)
    gain = "infinite" if value == math.inf else f"{value:+.4%}"
    figure.suptitle(f"{', '.join(settings)}: expected gain {gain}", parse_math=False)
    return figure


def _draw_rows(axes: Axes, rows: Mapping[str, str]) -> None:
    for y, actions in enumerate(rows.values()):
        for x, action in enumerate(actions):
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=STYLES[action][1], ec="white"))
            axes.text(x, y, action, ha="center", va="center", size=9)
    axes.set_xticks(range(len(UPCARDS)), ["A" if card == ACE else str(card) for card in UPCARDS])
    axes.set_yticks(range(len(rows)), list(rows))
    tallest = max(map(len, GROUPS.values()))
    axes.set(xlim=(-0.5, len(UPCARDS) - 0.5), ylim=(tallest - 0.5, -0.5), xlabel="dealer's card")
    axes.xaxis.set_label_position("top")
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
