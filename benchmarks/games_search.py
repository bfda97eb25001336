"""The connect-four search on the 7x6 board: published scores, a rival solver, and the empty board.

Nothing is read from the user's cache, and every position starts with an empty table.
"""

import argparse
import os
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from measure import measure_planc, print_table

import planc
from planc.core.options import Options
from planc.games import connect_four
from planc.games.search.recognising import layout_to_search
from planc.games.search.solution import SearchSolution

GAME = connect_four()
LAYOUT = layout_to_search(GAME)


def score(moves, value, plies):
    """0 for a draw, else plus or minus (22 - the stones that the winner will have played)."""
    return value * (22 - (len(moves) + plies + 1) // 2)


def planc_score(moves):
    position = GAME.after(moves).position

    def solve():
        rewards, plies = SearchSolution(GAME, LAYOUT, Options(cache=False)).verdict(position)
        return score(moves, rewards[len(moves) % 2], plies)

    return solve


def planc_answer(moves):
    game = GAME.after(moves)

    def solve():
        result = planc.solve(game, engine="search", cache=False)
        return score(moves, result.value, result.plies)

    return solve


def bitbully_score():
    """Without its opening book. Clearing its table is not timed, although making ours is."""
    import bitbully

    agent = bitbully.BitBully(opening_book=None)

    def prepare(moves):
        agent.reset_transposition_table()
        return partial(agent.mtdf, bitbully.Board([int(column) - 1 for column in moves]))

    return prepare


def timed(solve):
    wall, cpu = time.perf_counter(), time.process_time()
    return solve(), time.perf_counter() - wall, time.process_time() - cpu


def set_rows(arguments, solvers, wrong):
    """The solvers take turns at each position, so that they meet the same load."""
    for path in arguments.files:
        cases = [line.split() for line in path.read_text().splitlines() if line.strip()][: arguments.first]
        runs = [[timed(prepare(moves)) for prepare in solvers.values()] for moves, _ in cases]
        for name, own in zip(solvers, zip(*runs, strict=True), strict=True):
            scores, wall, cpu = zip(*own, strict=True)
            right = sum(found == int(case[1]) for found, case in zip(scores, cases, strict=True))
            wrong += [name] * (len(cases) - right)
            times = (f"{seconds:.2f}" for seconds in (sum(wall), sum(cpu), max(wall), max(cpu)))
            yield path.stem, name, len(cases), right, *times


def sets(arguments):
    solvers, wrong = {"planc": planc_score}, []
    if arguments.answers:
        solvers["planc, whole answer"] = planc_answer
    if arguments.bitbully:
        solvers["bitbully"] = bitbully_score()
    for prepare in solvers.values():
        prepare("5455174361263362")()  # loads the code
    header = ("Set", "Solver", "Positions", "Right", "Seconds", "CPU s", "Slowest, s", "Slowest, CPU s")
    print_table(header, set_rows(arguments, solvers, wrong))
    return bool(wrong)


def empty_board(_):
    """One solve from nothing, with the time at which each stage began; then the command, on its cache."""
    started, stages = time.perf_counter(), {}

    def note(stage, *_):
        megabytes = psutil.Process().memory_info().rss / 2**20
        now = (f"{time.perf_counter() - started:.0f}", f"{time.process_time():.0f}", f"{megabytes:.0f}")
        stages.setdefault(stage, now)

    with TemporaryDirectory() as folder:
        os.environ["PLANC_CACHE_DIR"] = folder
        result = planc.solve(GAME, progress=note)
        note("done")
        print_table(("Stage begun", "Seconds", "CPU s", "MB"), ((name, *at) for name, at in stages.items()))
        print(result.value, result.plies, result.best_moves, "".join(result.plan))
        stored = sum(path.stat().st_size for path in Path(folder).rglob("*.bin"))
        again = measure_planc("game", "connect-four", "--json")
    print(f"Again, with the {stored / 1e6:.2f} MB that it saved: {again.seconds:.1f} s")
    return again.records[0]["plan"] != list(result.plan)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("sets", help="a line of a file has the columns played and the score")
    command.add_argument("files", nargs="+", type=Path)
    command.add_argument("--first", type=int, help="only so many lines of each file")
    command.add_argument("--bitbully", action="store_true", help="also run bitbully (the benchmarks extra)")
    command.add_argument("--answers", action="store_true", help="also time the best moves and a perfect game")
    command.set_defaults(run=sets)
    commands.add_parser("empty", help="the empty board").set_defaults(run=empty_board)
    arguments = parser.parse_args()
    return arguments.run(arguments)


if __name__ == "__main__":
    sys.exit(main())
