"""Time, memory and stored size of the game engines, checked against published answers if those are given."""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, measure_planc, print_table

import planc
from planc.games import connect_four

ANSWER = ("value", "plies", "positions")


def board_rows(arguments, wrong):
    published = json.loads(arguments.published.read_text())["boards"] if arguments.published else {}
    for size in arguments.sizes:
        with TemporaryDirectory() as folder:
            saved = Path(folder, "solution.zip")
            if arguments.engine == "enumeration":
                run = measure(sys.executable, Path(__file__).with_name("games_enumeration.py"), size)
            else:
                limits = ("--time-limit", arguments.time_limit, "--memory-limit", arguments.memory_limit)
                options = ("--engine", arguments.engine, "--save", saved, "--json", *limits)
                run = measure_planc("game", "connect-four", "--size", size, *options)
            [record] = run.records
            stored = saved.stat().st_size if saved.exists() else record.get("bytes", 0)
        answer = [record[key] for key in ANSWER]
        check = "unchecked" if record["status"] == "optimal" else record["status"]
        if size in published and check == "unchecked":
            check = "right" if answer == [published[size][key] for key in ANSWER] else "WRONG"
        wrong += [size] * (check == "WRONG")
        costs = (f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", f"{run.megabytes:.0f}")
        yield (
            size,
            *answer,
            check,
            *costs,
            record.get("nodes") or record.get("classes"),
            f"{stored / 1e6:.2f}",
        )


def boards(arguments):
    wrong = []
    header = ("Board", *ANSWER, "Check", "Seconds", "CPU s", "Peak MB", "Nodes or classes", "Stored MB")
    print_table(header, board_rows(arguments, wrong))
    return bool(wrong)


def score(moves, result):
    """0 for a draw, else plus or minus (22 - the stones that the winner will have played)."""
    return result.value * (22 - (len(moves) + result.plies + 1) // 2)


def endgames(arguments):
    """The slowest endgame is run again as a whole process."""
    cases = [line.split() for line in arguments.file.read_text().splitlines() if line.strip()]
    game, seconds, right = connect_four(), {}, 0
    for moves, published in cases:
        started = time.process_time()
        right += score(moves, planc.solve(game.after(moves))) == int(published)
        seconds[moves] = time.process_time() - started
    slowest = max(seconds, key=seconds.get)
    run = measure_planc("game", "connect-four", "--moves", slowest, "--json")
    times = (statistics.median(seconds.values()), seconds[slowest], run.seconds)
    header = ("Endgames", "Right", "Median CPU s", "Most CPU s", "That one as a command, s")
    print_table(header, [(len(cases), right, *(f"{each:.2f}" for each in times))])
    return right != len(cases)


def game_rows(arguments):
    for played in arguments.played:
        run = measure_planc(
            "game", "connect-four", "--moves", arguments.moves[:played], "--engine", "bdd", "--json"
        )
        [record] = run.records
        yield played, record["positions"], record["nodes"], f"{run.cpu_seconds:.1f}", f"{run.megabytes:.0f}"


def growth(arguments):
    print_table(("Moves played", "Positions", "Nodes", "CPU s", "Peak MB"), game_rows(arguments))
    return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("boards", help="solve and save whole connect-four boards")
    command.add_argument("sizes", nargs="+", metavar="WxH")
    command.add_argument("--engine", choices=["bdd", "lists", "enumeration"], default="bdd")
    command.add_argument(
        "--published", type=Path, help='JSON: {"boards": {"4x4": {value, plies, positions}}}'
    )
    command.add_argument("--time-limit", default="600", help="for bdd and lists")
    command.add_argument("--memory-limit", default="6G", help="for bdd and lists")
    command.set_defaults(run=boards)
    command = commands.add_parser(
        "endgames", help="7x6 positions: a line has the columns played and the score"
    )
    command.add_argument("file", type=Path)
    command.set_defaults(run=endgames)
    command = commands.add_parser("growth", help="one 7x6 game, solved from ever earlier positions")
    command.add_argument("moves")
    command.add_argument("played", nargs="+", type=int, help="how many of the moves")
    command.set_defaults(run=growth)
    arguments = parser.parse_args()
    return arguments.run(arguments)


if __name__ == "__main__":
    sys.exit(main())
