"""Judges the approximate engine on the competitions, and publishes bounds where no optimum is proven.

Usage: python benchmarks/rddl_approximate.py [--effort SECONDS] [--prost FILE] [SUITE or INSTANCE...]

By default it runs the largest proven instance of each suite, those in the file of PROST's means, and then
all unproven ones. It resumes: an instance is skipped if it has been run with at least this effort. Runs on
proven instances are kept in benchmarks/rddl_approximate.jsonl.
"""

import argparse
import json
import math
import multiprocessing
import resource
import statistics
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import publish
from measure import print_table
from rddl import DISTINCT

import planc
from planc.core.suites import SUITES, canonical_name, expand_suites
from planc.files.output import write_file
from planc.general.floor import competition_floor

CHECKS = publish.ROOT / "benchmarks" / "rddl_approximate.jsonl"
LEAST_MEAN_SHARE, LEAST_SHARE, LEAST_CLEARLY_BETTER, MOST_MEDIAN_GAP = 0.93, 0.7, 0.9, 0.5
Lines = dict[str, publish.Line]


def run(name: str, effort: float, known: Lines) -> publish.Line:
    """In a process of its own, forked with the libraries loaded."""
    warnings.simplefilter("ignore")
    started, problem = time.process_time(), planc.load(name)
    result = planc.solve(problem, engine="approximate", effort=effort)
    if result.value is None:
        return {"instance": name, "reason": result.reason}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    seconds, floor = time.process_time() - started, [known.get(name, {}).get(x) for x in publish.FLOOR_KEYS]
    floor = competition_floor(problem) if floor[0] is None else floor
    command = f"planc solve {name} --engine approximate --effort {effort:g} --json"
    return publish.published_line(result.to_dict(), command, True, seconds, peak, floor) | {"effort": effort}


def largest_proven(published: Lines) -> list[str]:
    proven = (
        [x for x in SUITES[suite] if published.get(x, {}).get("status") == "optimal"] for suite in DISTINCT
    )
    return [max(names, key=lambda name: (published[name]["states"], name)) for names in proven if names]


def unproven(published: Lines) -> list[str]:
    """The suites take turns, so that a run that is cut short has some of each."""
    names = (
        [x for x in SUITES[suite] if published.get(x, {}).get("status") != "optimal"] for suite in DISTINCT
    )
    return [name for _, name in sorted(pair for own in names for pair in enumerate(own))]


def judge(published: Lines, checks: Lines, prost: Lines) -> bool:
    shares = {
        name: (checks[name]["value"] - line["floor"]) / (line["value"] - line["floor"])
        for name in largest_proven(published)
        if name in checks and (line := published[name])["value"] > line["floor"]
    }
    print_table(
        ("Instance", "Effort", "Floor", "Policy", "Optimum", "Share of the way", "Gap left by the bound"),
        (
            (
                name,
                f"{checks[name]['effort']:g}",
                f"{published[name]['floor']:.1f}",
                _mean(checks[name]),
                f"{published[name]['value']:.1f}",
                f"{100 * share:.0f} %",
                f"{_gap(published[name] | {'upper': checks[name]['upper']}):.2f}",
            )
            for name, share in shares.items()
        ),
    )
    runs = published | checks
    rivals = {name: (runs[name], theirs) for name, theirs in prost.items() if "effort" in runs.get(name, {})}
    print_table(
        ("Instance", "Effort", "Policy", "PROST", "Upper bound"),
        (
            (
                name,
                f"{ours['effort']:g}",
                _mean(ours),
                f"{theirs['mean']:.1f} ± {theirs['stderr']:.1f}",
                f"{ours['upper']:.1f}",
            )
            for name, (ours, theirs) in rivals.items()
        ),
    )
    bounded = [published[name] for name in unproven(published) if name in published]
    floored = [line for line in bounded if line["floor"] is not None]
    by_suite = {suite: [line for line in floored if line["instance"] in SUITES[suite]] for suite in DISTINCT}
    print_table(
        ("Suite", "Bounded, with a floor", "Clearly above it", "Median gap"),
        (
            (suite, len(own), sum(map(_beats_floor, own)), f"{statistics.median(map(_gap, own)):.2f}")
            for suite, own in (by_suite | {"all": floored}).items()
            if own
        ),
    )
    mean = statistics.mean(shares.values()) if shares else 0
    print(
        f"Mean share {mean:.1%}. {len(bounded)} of {len(unproven(published))} unproven instances have bounds."
    )
    return (
        mean >= LEAST_MEAN_SHARE
        and min(shares.values()) >= LEAST_SHARE
        and all(ours["value"] >= theirs["mean"] for ours, theirs in rivals.values())
        and len(bounded) == len(unproven(published))
        and sum(map(_beats_floor, floored)) >= LEAST_CLEARLY_BETTER * len(floored)
        and statistics.median(map(_gap, floored)) <= MOST_MEDIAN_GAP
    )


def _mean(line: publish.Line) -> str:
    return f"{line['value']:.1f} ± {line['stderr']:.1f}"


def _beats_floor(line: publish.Line) -> bool:
    return line["lower"] > line["floor"] + 3 * (line["floor_stderr"] or 0)


def _gap(line: publish.Line) -> float:
    """The share of the way from the floor to the upper bound that the policy leaves open."""
    upper = math.inf if line["upper"] is None else line["upper"]
    return 1 - (line["value"] - line["floor"]) / (upper - line["floor"]) if upper > line["floor"] else 0.0


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("inputs", nargs="*", help="suites or instances")
    parser.add_argument("--effort", type=float, default=100, help="100 is about a minute on two cores")
    parser.add_argument("--prost", type=Path, help='JSON: {"instances": {name: {"mean": x, "stderr": y}}}')
    parser.add_argument("--comparisons", action="store_true", help="leave out the other unproven instances")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    published = {line["instance"]: line for line in publish.read_lines()}
    checks = (
        {x["instance"]: x for x in map(json.loads, CHECKS.read_text().splitlines())}
        if CHECKS.exists()
        else {}
    )
    prost = json.loads(arguments.prost.read_text())["instances"] if arguments.prost else {}
    names = list(map(canonical_name, expand_suites(arguments.inputs)))
    names = names or [
        *largest_proven(published),
        *prost,
        *([] if arguments.comparisons else unproven(published)),
    ]
    names = [
        x for x in dict.fromkeys(names) if (published | checks).get(x, {}).get("effort", 0) < arguments.effort
    ]
    if names:
        for engine, settings in (("general", {}), ("approximate", {"effort": 0.1})):  # loads the kernels
            planc.solve("sysadmin-2011/01", engine=engine, **settings).policy.first_action()
    with multiprocessing.get_context("fork").Pool(arguments.jobs, maxtasksperchild=1) as pool:
        for line in pool.imap_unordered(partial(run, effort=arguments.effort, known=published), names):
            name = line["instance"]
            print(
                f"{name}: {line.get('reason') or _mean(line)} ({line.get('cpu_seconds')} s)", file=sys.stderr
            )
            if "reason" in line:
                continue
            if published.get(name, {}).get("status") == "optimal":
                checks[name] = line
                write_file(CHECKS, "".join(json.dumps(checks[key]) + "\n" for key in sorted(checks)))
            else:
                published[name] = line
                publish.save(list(published.values()))
    return judge(published, checks, prost)


if __name__ == "__main__":
    sys.exit(not main())
