"""planc plan beside plain Fast Downward with the same search, on tasks beyond STRIPS.

Usage: python benchmarks/adl.py [DOMAIN PROBLEM ...]

Pairs of your own files take the place of the built-in tasks.
"""

import re
import statistics
import sys
from collections.abc import Iterator
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import adl_tasks
from measure import measure, measure_planc, print_table

REPEATS = 3
FACTOR, EXTRA_SECONDS = 2, 1.5
UNSUPPORTED = 34
DRIVER = Path(find_spec("up_fast_downward").origin).parent / "downward" / "fast-downward.py"
LAMA = ["--planner", "lama-first"]
TASKS = [
    ("dial, 14 digits", adl_tasks.dial(14), []),
    ("sprinkler, 40 beds", adl_tasks.sprinkler(40), []),
    ("stores, 20 levels", adl_tasks.stores(20), []),
    ("lift, 12 floors, 8 riders", adl_tasks.lift(12, 8), []),
    ("lift, 40 floors, 30 riders", adl_tasks.lift(40, 30), LAMA),
    ("pipes, 5 by 5", adl_tasks.pipes(5), []),
    ("pipes, 8 by 8", adl_tasks.pipes(8), LAMA),
    ("tolls, 200 towns", adl_tasks.tolls(200), []),
    ("script, 50 lines", adl_tasks.script(50), []),
    ("relays, 200 switches", adl_tasks.relays(200), []),
]


def built_in() -> Iterator[tuple[str, list[Path], list[str]]]:
    files = [Path("domain.pddl"), Path("problem.pddl")]
    for name, texts, flags in TASKS:
        for path, text in zip(files, texts, strict=True):
            path.write_text(text)
        yield name, files, flags


def compared(name: str, files: list[Path], flags: list[str]) -> list[str]:
    ours = [measure_planc("plan", *files, *flags, "--json") for _ in range(REPEATS)]
    [record] = ours[0].records
    search = record["search"]
    words = ["--alias", search, *files] if flags else [*files, "--search", search]
    plain = [measure(sys.executable, DRIVER, *words) for _ in range(REPEATS)]
    if plain[0].code == UNSUPPORTED:
        return [
            name,
            f"`{search}`",
            f"{record['value']}",
            f"{ours[0].seconds:.2f}",
            "refuses the task",
            "",
            "yes",
        ]
    cost = re.search(r"Plan cost: (\d+)", plain[0].output)
    agreed = record["status"] != "optimal" or (cost and int(cost[1]) == record["value"])
    seconds, theirs = (statistics.median(run.seconds for run in runs) for runs in (ours, plain))
    target = FACTOR * theirs + EXTRA_SECONDS
    verdict = "another cost" if not agreed else "yes" if ours[0].code == 0 and seconds <= target else "no"
    return [
        name,
        f"`{search}`",
        f"{record['value']}",
        *(f"{s:.2f}" for s in (seconds, theirs, target)),
        verdict,
    ]


def main() -> bool:
    paths = [Path(word).resolve() for word in sys.argv[1:]]
    own = [(paths[place + 1].name, paths[place : place + 2], []) for place in range(0, len(paths), 2)]
    with TemporaryDirectory() as folder, chdir(folder):
        rows = [compared(*task) for task in own or built_in()]
    print_table(["Task", "Search", "Cost", "planc", "Plain Fast Downward", "Target", "Met"], rows)
    return all(row[-1] == "yes" for row in rows)


if __name__ == "__main__":
    sys.exit(not main())
