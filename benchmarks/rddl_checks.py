"""Checks the general engine: against an independent interpreter, with the time of each whole process; in
pyRDDLGym; and on one core against two."""

import argparse
import math
import os
import shlex
import sys
from collections.abc import Iterator, Sequence

import publish
from measure import measure_planc, print_table

import planc

sys.path.append(str(publish.ROOT))
from tests.general.known import OPTIMA

LINES = {line["instance"]: line for line in publish.read_lines() if line["domain"] == "rddl"}
EPISODES = 100
MORE_EPISODES = {"navigation-2011/01": 2000}  # its one failure is rare and dear
LARGE = ("cooperative-recon-2018/02", "manufacturer-2018/08", "tamarisk-2014/03")


def reference_rows() -> Iterator[tuple[object, ...]]:
    measure_planc("solve", "wildlife-preserve-2018/02")  # a fresh install compiles its kernels once
    seconds, wrong = {}, 0
    for name, optimum in OPTIMA.items():
        command = LINES[name]["command"] if name in LINES else f"planc solve {name} --engine general --json"
        run = measure_planc(*shlex.split(command)[1:])
        seconds[name] = run.seconds
        wrong += not math.isclose(run.records[0]["value"], optimum, rel_tol=1e-5)
    ordered = sorted(seconds, key=seconds.get)
    median, slowest = seconds[ordered[len(ordered) // 2]], ordered[-1]
    yield len(seconds), len(seconds) - wrong, f"{median:.1f}", f"{seconds[slowest]:.1f} ({slowest})"


def policy_rows() -> Iterator[tuple[object, ...]]:
    """The first instance of each suite."""
    for name in (name for name in LINES if name.endswith("/01")):
        episodes = MORE_EPISODES.get(name, EPISODES)
        played = planc.simulate(name, episodes=episodes, simulator="pyrddlgym")
        yield name, f"{played.extras['value']:.2f}", episodes, f"{played.mean:.2f}", f"{played.stderr:.2f}"


def core_rows(names: Sequence[str]) -> Iterator[tuple[object, ...]]:
    """Of whole processes. Only Linux can keep a process to some of the cores."""
    measure_planc("solve", "wildlife-preserve-2018/02")
    cores = sorted(os.sched_getaffinity(0))
    for name in names:
        runs = []
        for count in (1, 2):
            os.sched_setaffinity(0, cores[:count])
            runs.append(measure_planc("solve", name, "--engine", "general", "--json"))
        one, two = runs
        same = all(one.records[0][key] == two.records[0][key] for key in ("value", "states", "first_action"))
        times = (f"{run.seconds:.1f} ({run.cpu_seconds:.1f})" for run in runs)
        yield name, *times, f"{one.seconds / two.seconds:.2f}", "yes" if same else "no"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=("reference", "policies", "cores"))
    parser.add_argument("instances", nargs="*", default=LARGE, help="for cores")
    arguments = parser.parse_args()
    if arguments.check == "reference":
        print_table(("Instances", "Values matched", "Median seconds", "Most seconds"), reference_rows())
    elif arguments.check == "cores":
        header = "Instance", "Seconds (CPU) on one core", "On two", "Times faster", "Same numbers"
        print_table(header, core_rows(arguments.instances))
    else:
        header = "Instance", "Optimum", "Episodes", "Mean in pyRDDLGym", "Standard error"
        print_table(header, policy_rows())


if __name__ == "__main__":
    main()
