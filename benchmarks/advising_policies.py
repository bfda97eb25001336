"""Plays each Academic Advising policy in pyRDDLGym, and compares its mean with planc's value."""

import argparse
import math
from collections.abc import Iterator

from measure import measure_planc, print_table

from planc.core.suites import expand_suites


def rows(names: list[str], seconds: float, episodes: int) -> Iterator[list[object]]:
    for name in names:
        options = (
            f"--engine exact --time-limit {seconds:g} --simulator pyrddlgym --episodes {episodes} --json"
        )
        [record] = measure_planc("simulate", name, *options.split()).records
        value, mean, stderr = record["value"], record["mean"], record["stderr"]
        distance = (mean - value) / stderr if stderr else math.nan
        yield [name, f"{value:.2f}", f"{mean:.2f}", f"{stderr:.2f}", f"{distance:+.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["advising-2018", "advising-2014"])
    parser.add_argument("--time-limit", type=float, default=4, help="seconds for each solve")
    parser.add_argument("--episodes", type=int, default=200)
    arguments = parser.parse_args()
    print_table(
        ["Instance", "planc's value", "pyRDDLGym mean", "Standard error", "Distance"],
        rows(expand_suites(arguments.instances), arguments.time_limit, arguments.episodes),
    )


if __name__ == "__main__":
    main()
