"""The two game commands as whole processes, and their simulators against the solver.

python benchmarks/mdp_games.py commands|snakes|blackjack [PICTURE]

`snakes` runs the two studies of d'Oultremont, de Voghel and Lemaire on all their layouts.
"""

import os
import statistics
import sys
import tempfile
from itertools import starmap

from measure import measure_planc, print_table

import planc
from planc.blackjack import Blackjack
from planc.files.output import save_figure
from planc.snakes import compare_strategies, paper_board, simulate_squares
from planc.snakes.layouts import LAYOUTS
from planc.snakes.report import turns_text

RUNS = 5
GAMES = 100_000  # from each square
ROUNDS = 10**7


def commands():
    rows = []
    for command in ("snakes custom1 --circle", "blackjack 4/13"):
        with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:  # as on a fresh install
            runs = [measure_planc(*command.split()) for _ in range(RUNS)]
        assert not any(run.code for run in runs)
        seconds = [run.seconds for run in runs]
        cpu_seconds = statistics.median(run.cpu_seconds for run in runs)
        figures = statistics.median(seconds), max(seconds), cpu_seconds
        rows.append([f"`planc {command}`", *(f"{figure:.2f}" for figure in figures)])
    print_table(["Command", "Median seconds", "Slowest", "Median CPU seconds"], rows)


def snakes(picture=None):
    rows, studies = [], {}
    for seed, (name, circle) in enumerate((name, circle) for circle in (False, True) for name in LAYOUTS):
        board = paper_board(name, circle)
        strategies = studies[name + ", circle" * circle] = compare_strategies(board)
        games = simulate_squares(board, episodes=GAMES, seed=seed)
        gaps = [
            abs(some.mean - turns) / some.stderr
            for some, turns in zip(games, strategies["optimal"], strict=True)
        ]
        turns = [turns_text(turns, digits=2) for turns in strategies.values()]
        rows.append([name, "yes" if circle else "no", *turns, f"{max(gaps):.1f}"])
    print_table(["Layout", "Circle", *map(str.title, strategies), "Largest gap"], rows)
    if picture:
        save_figure(strategies_figure(studies), picture)


def strategies_figure(studies):
    from matplotlib.figure import Figure

    from planc.snakes.plots import plot_strategies

    figure = Figure(figsize=(7.5, 10), layout="constrained")
    for axes, (title, strategies) in zip(
        figure.subplots(len(LAYOUTS), 2).T.flat, studies.items(), strict=True
    ):
        plot_strategies(axes, strategies)
        axes.set(title=title, xticks=[])
    figure.suptitle("Expected turns from square 1")
    return figure


def blackjack():
    def row(seed, game):
        rounds = planc.simulate(game, episodes=ROUNDS, seed=seed)
        figures = f"{rounds.extras['value']:+.9f}", f"{rounds.mean:+.5f}", f"{rounds.stderr:.5f}"
        return game.p, game.rules, game.max_hands or "endless", *figures

    games = [Blackjack("4/13", rules) for rules in ("uw", "iitd", "peek")]
    games += [Blackjack("4/13", "peek", max_hands=4), Blackjack("0.4")]
    print_table(
        ["P", "Rules", "Hands", "Value", "Simulated", "Standard error"], starmap(row, enumerate(games))
    )


if __name__ == "__main__":
    {"commands": commands, "snakes": snakes, "blackjack": blackjack}[sys.argv[1]](*sys.argv[2:])
