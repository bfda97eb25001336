"""The figures in docs/results/tiles.md. Exits 1 if a target or a known optimum is missed."""

import argparse
import json
import math
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

from measure import measure_planc, print_table

import planc
from planc.tiles.generator import generate_board

BOARDS = [f"tiles/{number:02}" for number in range(1, 6)]
EXAMPLES = Path(__file__).parents[1] / "examples"
MAX_EXPANDED, MAX_SECONDS, MAX_MEGABYTES, MIN_SPEEDUP, LARGE_SECONDS = 2000, 4, 300, 100, 60
# Width, height, gold and silver cells; and the largest share by which a layout may exceed its lower bound.
SIZES = {
    "30x30": ((30, 30, 5, 10), 0),
    "60x40": ((60, 40, 6, 24), 0.15),
    "300x300": ((300, 300, 8, 100), 0.3),
}
PROCESS_COLUMNS = ("Process (s)", "Process (CPU s)", "Peak (MB)")


def process_figures(run):
    return f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}", f"{run.megabytes:.0f}"


def boards(_):
    """The five published boards and the three random ones, each as a whole process."""
    rows, met = [], True
    runs = [(name, engine) for engine in ("fast-downward", "milp") for name in BOARDS]
    runs += [(EXAMPLES / f"tiles-{size}x{size}.toml", "milp") for size in (6, 8, 12)]
    for name, engine in runs:
        run = measure_planc("solve", name, "--engine", engine, "--json")
        [record] = run.records
        met &= record["status"] == "optimal" and run.seconds <= LARGE_SECONDS
        if engine == "fast-downward":
            met &= record["expanded"] <= MAX_EXPANDED
            met &= run.seconds <= MAX_SECONDS and run.megabytes <= MAX_MEGABYTES
        label = name if name in BOARDS else name.name
        figures = (f"{record['search_seconds']:.2f}", *process_figures(run))
        rows.append((label, engine, record["value"], record["expanded"] or "", *figures))
    print_table(("Board", "Engine", "Cost", "Expanded", "Search (s)", *PROCESS_COLUMNS), rows)
    return met


def literal(arguments):
    """Both encodings of one board, with A* and LM-cut."""
    slow, fast = (planc.solve(arguments.board, encoding=encoding) for encoding in ("literal", "compact"))
    print_table(
        ("Encoding", "Cost", "Expanded", "Search (CPU s)"),
        (
            (encoding, result.value, f"{result.expanded:,}", f"{result.search_seconds:.2f}")
            for encoding, result in (("literal", slow), ("compact", fast))
        ),
    )
    print(f"Ratio of search times: {slow.search_seconds / fast.search_seconds:.0f}")
    return slow.value == fast.value and slow.search_seconds >= MIN_SPEEDUP * fast.search_seconds


def planners(_):
    """The paper's comparison of planners, on the compact encoding."""
    rows = []
    for planner in ("lama", "ff-greedy", "hmax", "lmcut"):
        for name in BOARDS:
            news = []
            result = planc.solve(name, planner=planner, notify=news.append)
            costs = ", ".join(line.split()[-1] for line in news) or result.value
            rows.append((planner, name, costs, f"{result.expanded:,}", f"{result.search_seconds:.3f}"))
    print_table(("Planner", "Board", "Plan costs", "Expanded", "Search (CPU s)"), rows)
    return True


def original(_):
    """The five boards without their free tile: the problem that the authors first posed."""
    rows = []
    for name in BOARDS:
        board = planc.load(name)
        paid = replace(board, grid=[row.replace("O", "G") for row in board.grid])
        free, by_planner = planc.solve(board, engine="milp"), planc.solve(paid, engine="fast-downward")
        by_milp = planc.solve(paid, engine="milp")
        rows.append((name, free.value, by_planner.value, by_milp.value, f"{by_planner.expanded:,}"))
    print_table(("Board", "With the free tile", "Without, by LM-cut", "Without, by MILP", "Expanded"), rows)
    return all(by_planner == by_milp for _, _, by_planner, by_milp, _ in rows)


def sizes(arguments):
    """Generated boards, ten seeds a size, each solved by `auto` in 60 s and 2 GB."""
    solved = {name: [] for name in arguments.sizes}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "board.toml"
        path.write_text(generate_board(*SIZES["30x30"][0], 0, True, 1))
        measure_planc("solve", path)  # compiles the kernels
        for name, seed in product(solved, range(arguments.seeds)):
            path.write_text(generate_board(*SIZES[name][0], 0, True, seed))
            limits = ("--time-limit", arguments.time_limit, "--memory-limit", "2G")
            run = measure_planc("solve", path, *limits, "--json")
            [record] = run.records
            gap = record["value"] / record["lower"] - 1 if record["value"] and record["lower"] else math.inf
            solved[name].append((seed, record, gap, run))
            print(name, seed, record["lower"], record["value"], *process_figures(run), file=sys.stderr)
    print_table(
        ("Size", "Seed", "Lower bound", "Cost", "Gap (%)", *PROCESS_COLUMNS),
        (
            (name, seed, record["lower"], record["value"], f"{100 * gap:.1f}", *process_figures(run))
            for name, runs in solved.items()
            for seed, record, gap, run in runs
        ),
    )
    return all(
        gap <= SIZES[name][1] and run.megabytes <= 2048
        for name, runs in solved.items()
        for _, _, gap, run in runs
    )


def reference(arguments):
    """Checks a folder's optima.json; boardN.toml is also solved from problemN.pddl, and by every engine."""
    rows = []
    for name, optimum in json.loads((arguments.folder / "optima.json").read_text())["optimum"].items():
        published = name.startswith("board")
        files = [name, name.replace("board", "problem").replace(".toml", ".pddl")] if published else [name]
        for file in files:
            for engine in ("fast-downward", "milp", "steiner") if published else ("milp", "steiner"):
                result = planc.solve(arguments.folder / file, engine=engine)
                rows.append((file, engine, result.status, result.value, optimum))
    print_table(("File", "Engine", "Status", "Cost", "Known optimum"), rows)
    return all(status == "optimal" and value == optimum for _, _, status, value, optimum in rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    parsers = {}
    for command in (boards, literal, planners, original, sizes, reference):
        parsers[command] = commands.add_parser(command.__name__, help=command.__doc__)
        parsers[command].set_defaults(run=command)
    parsers[literal].add_argument("--board", default="tiles/04")
    parsers[sizes].add_argument("--sizes", nargs="+", choices=SIZES, default=list(SIZES))
    parsers[sizes].add_argument("--seeds", type=int, default=10)
    parsers[sizes].add_argument("--time-limit", type=float, default=LARGE_SECONDS)
    parsers[reference].add_argument("folder", type=Path)
    arguments = parser.parse_args()
    return 0 if arguments.run(arguments) else 1


if __name__ == "__main__":
    sys.exit(main())
