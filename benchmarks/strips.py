"""Speed of planc plan and of the STRIPS compiler, and agreement between planners.

Usage: python benchmarks/strips.py [speed] [planners]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure_planc, print_table

AGREEMENT = [*(f"advising-2018/{number:02}" for number in (1, 2, 5, 7, 9)), "tiles/01", "tiles/02"]
WITH_PYPERPLAN = ["advising-2018/01", "tiles/01"]


def speed() -> bool:
    rows = []
    with TemporaryDirectory() as name:
        folder = Path(name)
        for (cities, trucks, packages), planner in (((3, 2, 3), "lmcut"), ((10, 5, 20), "ff-greedy")):
            sizes = ["--cities", cities, "--trucks", trucks, "--packages", packages]
            measure_planc("generate", "logistics", *sizes, "--out", folder)
            files = folder / "domain.pddl", folder / "problem.pddl"
            run = measure_planc("plan", *files, "--planner", planner, "--json")
            [record] = run.records
            task = f"logistics, {cities} cities, {trucks} trucks, {packages} packages, `{planner}`"
            rows.append((task, f"{record['status']}, cost {record['value']}", run, 5))
        run = measure_planc(
            "compile", "tiles/01", "--encoding", "literal", "--strips", "--out", folder / "out"
        )
        actions = (folder / "out" / "domain.pddl").read_text().count("(:action ")
        rows.append(("tiles/01, `literal`, compiled to STRIPS", f"{actions} lifted actions", run, 20))
    print_table(
        ["Task", "Outcome", "Seconds", "MB"],
        [(task, outcome, f"{run.seconds:.1f}", f"{run.megabytes:.0f}") for task, outcome, run, _ in rows],
    )
    return all(run.code == 0 and run.seconds <= target for _, _, run, target in rows)


def planners() -> bool:
    rows, agreed = [], True
    for name in AGREEMENT:
        chosen = ["lmcut", "symk", *["pyperplan"] * (name in WITH_PYPERPLAN)]
        runs = [measure_planc("solve", name, "--planner", planner, "--json") for planner in chosen]
        best, symk, *others = costs = [run.records[0]["pddl_cost"] for run in runs]
        agreed &= best is not None and best == symk and all(cost >= best for cost in others)
        cells = [f"{cost:,} in {run.cpu_seconds:.1f} s" for cost, run in zip(costs, runs, strict=True)]
        rows.append([name, *cells, ""][:4])
    print_table(["Task", "Fast Downward (`lmcut`)", "SymK", "pyperplan"], rows)
    return agreed


if __name__ == "__main__":
    parts = {"speed": speed, "planners": planners}
    met = [parts[part]() for part in sys.argv[1:] or parts]
    sys.exit(not all(met))
