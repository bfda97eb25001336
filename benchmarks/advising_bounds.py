"""Exact optima and bounds for Academic Advising, each as a whole process, and the check in pyRDDLGym.

python benchmarks/advising_bounds.py solve [INSTANCE...] [--time-limit 300] [--records FILE]
python benchmarks/advising_bounds.py pyrddlgym [INSTANCE...] [--time-limit 5] [--episodes 200]
"""

import argparse
import json
import math
from collections.abc import Iterator
from pathlib import Path

from measure import measure_planc, print_table

INSTANCES = [
    f"advising-{year}/{n:02}" for year, count in ((2018, 20), (2014, 10)) for n in range(1, count + 1)
]


def solve_rows(names: list[str], seconds: float, records: Path | None) -> Iterator[list[object]]:
    for name in names:
        words = f"solve {name} --engine exact --time-limit {seconds:g} --memory-limit 16G --json".split()
        run = measure_planc(*words)
        [record] = run.records
        if records:
            used = {"cpu_seconds": round(run.cpu_seconds, 1), "megabytes": round(run.megabytes)}
            with records.open("a", encoding="utf-8") as file:
                print(json.dumps({**record, "command": " ".join(["planc", *words]), **used}), file=file)
        gap = (record["upper"] - record["lower"]) / abs(record["lower"])
        figures = f"{gap:.2%}", f"{record['states']:,}", f"{run.cpu_seconds:.1f}", f"{run.megabytes:,.0f}"
        yield [name, record["status"], *figures]


def pyrddlgym_rows(names: list[str], seconds: float, episodes: int) -> Iterator[list[object]]:
    for name in names:
        options = (
            f"--engine exact --time-limit {seconds:g} --simulator pyrddlgym --episodes {episodes} --json"
        )
        [record] = measure_planc("simulate", name, *options.split()).records
        value, mean, stderr = record["value"], record["mean"], record["stderr"]
        distance = (mean - value) / stderr if stderr else math.nan
        yield [name, f"{value:.2f}", f"{mean:.2f}", f"{stderr:.2f}", f"{distance:+.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", choices=("solve", "pyrddlgym"))
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--time-limit", type=float, help="seconds for each solve")
    parser.add_argument("--episodes", type=int, default=200)
    parser.add_argument("--records", type=Path, help="append each solve's JSON record to this file")
    arguments = parser.parse_args()
    if arguments.table == "solve":
        rows = solve_rows(arguments.instances, arguments.time_limit or 300, arguments.records)
        print_table(["Instance", "Status", "Gap", "States", "CPU s", "MB"], rows)
    else:
        rows = pyrddlgym_rows(arguments.instances, arguments.time_limit or 5, arguments.episodes)
        print_table(["Instance", "planc's value", "pyRDDLGym mean", "Standard error", "Distance"], rows)


if __name__ == "__main__":
    main()
