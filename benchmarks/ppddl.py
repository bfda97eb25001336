"""The PPDDL problems of the competitions, with a row for each suite.

    python benchmarks/ppddl.py FOLDER --rows rows.jsonl      # FOLDER/ippc2006/blocksworld/p01.pddl and so on
    python benchmarks/ppddl.py FOLDER --expected values.json

The objective is `goal`, or `probability` where actions gain reward. Rows that were saved are not run again,
unless they are unproven and had less time. The second form checks all objectives against known values.
"""

import argparse
import json
import math
import statistics
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path
from typing import Any

from measure import measure_planc, print_table

import planc

Row = dict[str, Any]
WARM_UP = Path(__file__).parents[1] / "examples" / "ppddl" / "courier.pddl"
KEYS = (
    "status",
    "value",
    "lower",
    "upper",
    "goal_probability",
    "goal_probability_upper",
    "plan_cost",
    "reason",
)
QUESTIONS = {
    "goal_probability": {"objective": "probability"},
    "within_horizon": {"objective": "probability", "horizon": 20},
    "cost": {"objective": "goal"},
    "cost_giving_up_at_500": {"objective": "goal", "dead_end_cost": 500},
    "reward": {"objective": "reward"},
}


def run(folder: Path, name: str, seconds: float) -> Row:
    objective = "probability" if planc.load(folder / name).has_gains else "goal"
    limits = "--time-limit", seconds, "--memory-limit", "4G"
    measured = measure_planc("solve", folder / name, "--objective", objective, *limits, "--json")
    [result] = measured.records or [{"status": f"exit code {measured.code}"}]
    used = {"seconds": measured.seconds, "cpu_seconds": measured.cpu_seconds, "megabytes": measured.megabytes}
    return {"name": name, "limit": seconds, **{key: result.get(key) for key in KEYS}, **used}


def summary(suite: str, rows: list[Row]) -> list[object]:
    proven = [row["seconds"] for row in rows if row["status"] == "optimal"]
    chances = [row["goal_probability"] for row in rows if row["goal_probability"]]
    sure = sum(chance > 1 - 1e-9 for chance in chances)
    best = sum(
        row["goal_probability"] == row["goal_probability_upper"] for row in rows if row["goal_probability"]
    )
    median = f"{statistics.median(proven):.1f}" if proven else ""
    return [suite, len(rows), len(proven), len(chances), best, sure, median]


def benchmark(folder: Path, names: list[str], saved: Path, seconds: float, jobs: int) -> None:
    lines = saved.read_text().splitlines() if saved.exists() else []
    rows = {row["name"]: row for row in map(json.loads, lines)}
    due = [
        n for n in names if n not in rows or (rows[n]["status"] != "optimal" and rows[n]["limit"] < seconds)
    ]
    measure_planc("solve", WARM_UP)
    with ThreadPoolExecutor(jobs) as pool, saved.open("a") as file:
        for row in pool.map(lambda name: run(folder, name, seconds), due):
            rows[row["name"]] = row
            print(json.dumps(row), file=file, flush=True)
    chosen = [rows[name] for name in names]
    suites = groupby(chosen, lambda row: row["name"].rpartition("/")[0])
    header = ["Suite", "Problems", "Optimal", "Policy", "Best chance proven", "Sure", "Median s of a proof"]
    print_table(header, [*(summary(suite, list(own)) for suite, own in suites), summary("all", chosen)])
    print(
        f"at most {max(r['seconds'] for r in chosen):.1f} s and {max(r['megabytes'] for r in chosen):.0f} MB"
    )


def check(folder: Path, names: list[str], expected: dict[str, Row]) -> bool:
    wrong = asked = 0
    for name in filter(expected.get, names):
        for key in filter(QUESTIONS.get, expected[name]):
            problem = planc.load(folder / name, **QUESTIONS[key])
            result = planc.solve(problem, engine="auto" if key == "cost" else "exact")
            right = result.status == "optimal" and math.isclose(
                result.value, expected[name][key], rel_tol=1e-6, abs_tol=1e-8
            )
            if key == "cost":
                cost = result.plan_cost  # null if the planner needs more than its share
                cost = planc.solve(problem, engine="fast-downward").plan_cost if cost is None else cost
                right &= cost is not None and cost <= expected[name]["plan_cost"] + 1e-6
            asked, wrong = asked + 1, wrong + (not right)
            if not right:
                print(name, key, result.status, result.value, result.plan_cost, expected[name], flush=True)
    print(f"{asked - wrong} of {asked} values match")
    return not wrong


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=["*"], help="patterns, such as '*2008/tri*/*'")
    parser.add_argument("--rows", type=Path, default=Path("ppddl-rows.jsonl"))
    parser.add_argument("--expected", type=Path, help='JSON: {"tasks": {name: {question: value}}}')
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    warnings.simplefilter("ignore", planc.InputWarning)
    paths = sorted(given.folder.glob("**/*.pddl" if given.expected else "*/*/*.pddl"))
    kept = [path for path in paths if "domain" not in path.name and any(map(path.match, given.only))]
    names = [path.relative_to(given.folder).as_posix() for path in kept]
    if given.expected:
        return check(given.folder, names, json.loads(given.expected.read_text())["tasks"])
    benchmark(given.folder, names, given.rows, given.seconds, given.jobs)
    return True


if __name__ == "__main__":
    sys.exit(not main())
