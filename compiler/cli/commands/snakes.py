"""planc snakes"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ... import api
from ...errors import InputError
from ...files.output import picture_format, save_figure
from ...files.source import Source
from .. import parameters as p
from ..exit_codes import exit_code
from ..printing import say, show_result

if TYPE_CHECKING:
    from ...snakes import Board

PLOT_EPISODES = 10_000
_LAYOUT_HELP = (
    "15 codes (0 ordinary, 1 restart, 2 penalty, 3 prison, 4 gamble) with commas between; ordinary, restart, "
    "penalty, prison, gamble, bonus, custom1 or custom2; or a TOML board."
)


def register(app: typer.Typer) -> None:
    app.command(short_help="Snakes and Ladders: the best die on each square.")(snakes)


def snakes(
    layout: Annotated[str, Argument(metavar="LAYOUT", help=_LAYOUT_HELP)],
    circle: Annotated[bool, Option("--circle", help="A move past the goal goes round to the start.")] = False,
    bonus: Annotated[bool, Option("--bonus", help="Code 4 is the bonus: the next throw is free.")] = False,
    special: Annotated[bool, Option("--special", help="Add a die with the faces -3, -1, 3 and 5.")] = False,
    compare: Annotated[bool, Option("--compare", help="Evaluate simpler strategies exactly.")] = False,
    episodes: Annotated[
        int | None, Option("--simulate", metavar="N", help="Play N games from each square.")
    ] = None,
    seed: p.Seed = 0,
    draw: Annotated[
        Path | None, Option(metavar="FILE", help="The board and its policy, as SVG or PNG.")
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Plot --compare and --simulate; both if neither is given.")
    ] = None,
    as_json: p.Json = False,
) -> int:
    """Snakes and Ladders: the best die on each square, and the turns to expect."""
    from ...snakes import compare_strategies, report, simulate_squares

    for path in filter(None, (draw, plot)):
        picture_format(path)
    if plot and not compare and episodes is None:
        compare, episodes = True, PLOT_EPISODES
    board = _board(layout, circle, bonus, special)
    result = api.solve(board)
    strategies = compare_strategies(board, result) if compare else None
    games = None if episodes is None else simulate_squares(board, result, episodes=episodes, seed=seed)
    if draw:
        api.draw(board, draw, result)
    if plot:
        from ...snakes.plots import studies_figure

        save_figure(studies_figure(board, result, games, strategies), plot)

    keys: dict[str, Any] = dict(result.extras)
    tables = []
    if strategies:
        keys["strategies"] = strategies
        tables.append(report.strategies_text(board, strategies))
    if games:
        keys["simulated"] = [some and {"mean": some.mean, "stderr": some.stderr} for some in games]
        tables.append(report.simulations_text(board, result, games))
    show_result(board, replace(result, extras=keys), as_json)
    if tables and not as_json:
        say("\n\n".join(tables))
    return exit_code(result)


def _board(layout: str, circle: bool, bonus: bool, special: bool) -> "Board":
    from ...snakes.layouts import is_layout, paper_board
    from ...snakes.toml_reader import read_board

    if is_layout(layout) or not any(mark in layout for mark in "./\\"):
        return paper_board(layout, circle, bonus, special)
    board = read_board(Source.read(layout))
    if bonus and "bonus" not in board.traps.values():
        raise InputError("--bonus is for codes: in a file, list the squares as bonus under [traps]", layout)
    if special:
        board = _with_special_die(board, layout)
    return replace(board, overshoot="circle") if circle else board


def _with_special_die(board: "Board", file: str) -> "Board":
    from ...snakes.board import SPECIAL_DIE

    own = next((die for die in board.dice if die.name == SPECIAL_DIE.name), None)
    if own is None:
        return replace(board, dice=(*board.dice, SPECIAL_DIE))
    if replace(own, faces=tuple(sorted(own.faces))) != SPECIAL_DIE:
        raise InputError("--special adds a die named special, and the file has another of that name", file)
    return board
