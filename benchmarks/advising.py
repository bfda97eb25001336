"""Whole-process time of the main job, and how it grows with the curriculum: python benchmarks/advising.py"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import Measured, measure_planc, print_table

SUITES = ("advising-2018", "advising-2014")
FAST_DOWNWARD = ("--engine", "fast-downward")


def runs(folder: Path) -> Iterator[tuple[str, Measured]]:
    yield "`planc --help`", measure_planc("--help")
    together = measure_planc("solve", *SUITES, *FAST_DOWNWARD, "--json")
    yield "all 30 in one call, Fast Downward", together
    alone = {r["instance"]: measure_planc("solve", r["instance"], *FAST_DOWNWARD) for r in together.records}
    slowest = max(alone, key=lambda name: alone[name].seconds)
    yield f"the slowest alone ({slowest}), Fast Downward", alone[slowest]
    yield "all 30 in one call, MILP", measure_planc("solve", *SUITES, "--engine", "milp")
    for courses, engines in ((280, ["auto"]), (2800, ["auto", "fast-downward"]), (28_000, ["auto"])):
        file = folder / f"{courses}.rddl"
        measure_planc("generate", "advising", "--courses", courses, "-o", file)
        for engine in engines:
            run = measure_planc("solve", file, "--engine", engine, *["--time-limit", 20] * (engine != "auto"))
            yield f"{courses:,} generated courses, `{engine}`", run


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        print_table(
            ("Run", "Seconds", "Peak MB", "Exit code"),
            ((what, f"{m.seconds:.1f}", f"{m.megabytes:.0f}", m.code) for what, m in runs(Path(scratch))),
        )
