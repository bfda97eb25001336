"""planc game"""

import re
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer
from typer import Argument, Option

from ...core.options import Options, start_budget
from ...errors import InputError, expected_one_of, shown
from ...loading import load
from .. import parameters as p
from ..exit_codes import ANSWERED, exit_code
from ..printing import progress_bar, say, show_result, warn

if TYPE_CHECKING:
    from ...games import Game, Solution

# Each built-in game, and the options that shape it.
_BUILT_IN = {
    "connect-four": ("size", "connect"),
    "tic-tac-toe": (),
    "nim": ("heaps",),
    "sliding-puzzle": ("size", "tiles"),
}


def register(app: typer.Typer) -> None:
    app.command(short_help="Solve a game from its rules.")(game)


def game(
    name: Annotated[
        str | None,
        Argument(
            metavar="NAME_OR_FILE",
            help=f"{', '.join(_BUILT_IN)}, or a TOML file.",
            autocompletion=lambda incomplete: [name for name in _BUILT_IN if name.startswith(incomplete)],
        ),
    ] = None,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Connect-four (default 7x6) and sliding-puzzle (3x3).")
    ] = None,
    connect: Annotated[int | None, Option(metavar="N", help="Connect-four: the run that wins (4).")] = None,
    heaps: Annotated[str | None, Option(metavar="3,4,5", help="Nim: the stones in each heap.")] = None,
    tiles: Annotated[
        str | None, Option(metavar="1,2,0,3", help="Sliding-puzzle: row by row, with 0 for the gap.")
    ] = None,
    moves: Annotated[
        str | None, Option(metavar="3342", help="Moves played from the start; with commas if any is long.")
    ] = None,
    engine: Annotated[
        str, Option(metavar="NAME", help="bdd, lists, or search for connect-four; auto chooses.")
    ] = "auto",
    save: Annotated[Path | None, Option(metavar="FILE", help="Save the solution.")] = None,
    saved: Annotated[
        Path | None, Option("--load", metavar="FILE", help="Use a saved solution; it holds its game.")
    ] = None,
    rules: Annotated[bool, Option("--rules", help="Print the solution as rules.")] = False,
    play: Annotated[bool, Option("--play", help="Play against the solution.")] = False,
    play_as: Annotated[
        str | None, Option(metavar="AGENT", help="Play as this agent, and not as the one to move.")
    ] = None,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    as_json: p.Json = False,
    no_cache: p.NoCache = False,
) -> int:
    """Solve a game from its rules: who wins, in how many plies, and by which moves."""
    from ...games import rule_lines, save_solution
    from ...games.saved import SavedSolution
    from ...games.solving import solution_to_play, solve_game
    from ..play import play as play_against

    play = play or play_as is not None
    if rules + play + as_json > 1:
        raise InputError("expected one of --rules, --play and --json, found several")
    if save and save.is_dir():
        raise InputError("expected a file to write, found a folder", str(save))
    stored = SavedSolution(saved) if saved else None
    if stored and engine not in ("auto", stored.engine):
        raise InputError(
            f"expected a solution by the engine {shown(engine)}, found {stored.engine}", str(saved)
        )
    shape = {"size": size, "connect": connect, "heaps": heaps, "tiles": tiles}
    given = {key: value for key, value in shape.items() if value is not None}
    chosen = _choose(name, given, stored.game if stored else None)
    if moves is not None:
        chosen = replace(chosen, played=()).after(moves)
    if play_as is not None and play_as not in chosen.agents:
        raise InputError(expected_one_of("an agent", play_as, chosen.agents), chosen.name)

    budget = start_budget(time_limit, memory_limit)
    options = Options(engine=engine, cache=not no_cache, budget=budget, notify=warn)
    human = play_as or chosen.agents[chosen.mover(chosen.position.state)]
    if play and not (save or stored) and (solution := solution_to_play(chosen, options)):
        play_against(chosen, solution, human, time_limit)
        return ANSWERED

    started = time.monotonic()
    with progress_bar() as progress:
        options = replace(options, progress=progress)
        if stored:
            result = stored.consult(chosen, options)
        else:
            result = solve_game(chosen, options, whole=bool(save or rules))
    result = replace(result, seconds=time.monotonic() - started)
    if not (result.status.answered and (rules or play)):
        show_result(chosen, result, as_json)
    if result.status.answered:
        solved = cast("Solution", result.policy)
        if save:
            save_solution(solved, save)
        if rules:
            for line in rule_lines(solved):
                say(line)
        if play:
            play_against(chosen, solved, human, time_limit)
    return exit_code(result)


def _choose(name: str | None, shape: dict[str, Any], saved_game: "Game | None") -> "Game":
    from ... import games

    for key in shape:
        if key not in _BUILT_IN.get(name or "", ()):
            raise InputError(f"--{key} does not apply to {name or 'a game without its name'}")
    if name is None:
        if saved_game is None:
            raise InputError(f"expected a game ({', '.join(_BUILT_IN)}), a file or --load, found none")
        return saved_game
    if name in _BUILT_IN:
        sides = p.width_and_height(shape.pop("size")) if "size" in shape else ()
        lists = {key: _numbers(key, shape[key]) for key in ("heaps", "tiles") if key in shape}
        built: Game = getattr(games, name.replace("-", "_"))(*sides, **shape | lists)
        return built
    if not Path(name).suffix and not Path(name).exists():
        raise InputError(expected_one_of("a file or a game", name, _BUILT_IN))
    problem = load(name)
    if not isinstance(problem, games.Game):
        raise InputError("expected a game, found another kind of problem: try planc solve", name)
    return problem


def _numbers(key: str, text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not all(re.fullmatch(r"[0-9]{1,6}", word) for word in words):
        raise InputError(f"expected --{key} as whole numbers with commas, found {shown(text)}")
    return [int(word) for word in words]
