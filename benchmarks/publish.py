"""Recomputes compiler/published.jsonl, each line by its own command, and rewrites its tables in the docs.

Lines marked "long" are kept as they are, unless --long is given.
"""

import argparse
import json
import os
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from measure import markdown_table, measure, measure_planc

from planc import __version__
from planc.core.suites import INSTANCES, REPEATED_SUITES, SUITE_SIZES, SUITES
from planc.files.output import write_file

ROOT = Path(__file__).resolve().parent.parent
PUBLISHED = ROOT / "compiler" / "published.jsonl"
RESULTS_PAGES = {
    domain: ROOT / "docs" / "results" / f"{domain}.md" for domain in ("advising", "dice", "rddl")
}
FAILURES = ROOT / "benchmarks" / "rddl_unproven.jsonl"
LITERATURE = json.loads((ROOT / "benchmarks" / "literature.json").read_text(encoding="utf-8"))

Line = dict[str, Any]
_PRINT_FLOOR = """import json, sys, planc
from planc.general.floor import competition_floor
print(json.dumps(competition_floor(planc.load(sys.argv[1]))))"""
_COST_KEYS = ("cpu_seconds", "megabytes")
_KEPT = ("instance", "domain", "status", "objective", "value", "stderr", "lower", "upper", "simulated_bound")


def published_line(record: Line, command: str, long: bool, cpu_seconds: float, megabytes: float) -> Line:
    return {
        **{key: record[key] for key in _KEPT},
        **(_general_keys(record) if record["domain"] == "rddl" else {}),
        "command": command,
        "long": long,
        "cpu_seconds": round(cpu_seconds, 1),
        "megabytes": round(megabytes),
        "planc": __version__,
        "format_version": record["format_version"],
    }


def _general_keys(record: Line) -> Line:
    """In a process of its own, since every later child would inherit this one's peak memory."""
    [floor] = measure(sys.executable, "-c", _PRINT_FLOOR, record["instance"]).records
    keys = dict(zip(("floor", "floor_stderr", "floor_policy"), floor, strict=True))
    return keys | {"states": record["states"]}


def recomputed(line: Line) -> Line:
    with TemporaryDirectory() as empty:  # a saved table would be read, and not recomputed
        os.environ["PLANC_CACHE_DIR"] = empty
        run = measure_planc(*shlex.split(line["command"])[1:])
    if run.code:
        sys.exit(f"exit code {run.code} from: {line['command']}")
    [record] = run.records
    print(f"{line['instance']}: {record['status']}, {record['value']:.4f}, {run.seconds:.0f} s", flush=True)
    return published_line(record, line["command"], line["long"], run.cpu_seconds, run.megabytes)


def page_with_tables(page: str, lines: list[Line]) -> str:
    cost = ("CPU seconds", "Peak MB")
    tables = {
        "advising": markdown_table(
            ("Instance", "Optimum, or its bounds", "Gap %", "Policy", "Thesis", "Best IPC planner", *cost),
            _advising_rows(lines),
        ),
        "dice-2018": markdown_table(("Instance", "Optimum", "Thesis", *cost), _dice_rows(lines)),
        "rddl-suites": markdown_table(
            ("Suite", "Proven", "Instances", "Most CPU seconds", "Most MB", "Not tried"), _suite_rows(lines)
        ),
        "rddl-failures": markdown_table(("Instance", "What stops it", *cost), _failure_rows()),
        "rddl": markdown_table(("Instance", "Optimum", "Floor", "States", *cost), _general_rows(lines)),
    }
    marked = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end of table -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}{tables[found[2]]}\n{found[3]}", page)


def _advising_rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    for line in (line for line in lines if line["domain"] == "advising"):
        gap = 100 * (line["upper"] - line["lower"]) / abs(line["lower"])
        policy = "optimal" if line["status"] == "optimal" else f"{line['value']:.2f}"
        others = (LITERATURE[column].get(line["instance"], "") for column in ("thesis", "best_ipc_planner"))
        yield line["instance"], _optimum(line, 4), f"{gap:.1f}", policy, *others, *_cost(line)


def _dice_rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    for line in (line for line in lines if line["domain"] == "dice"):
        yield line["instance"], _optimum(line, 2), LITERATURE["thesis"][line["instance"]], *_cost(line)


def _suite_rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    failures, proven, total = read_failures(), 0, 0
    for suite in (suite for suite in SUITE_SIZES["general"] if suite not in REPEATED_SUITES):
        own = {line["instance"]: line for line in lines if line["instance"] in SUITES[suite]}
        untried = [name for name in SUITES[suite] if name not in own and name not in failures]
        most = [f"{max(line[key] for line in own.values()):,.0f}" if own else "" for key in _COST_KEYS]
        yield suite, f"{len(own)} of {len(SUITES[suite])}", _numbers(own), *most, _numbers(untried)
        proven, total = proven + len(own), total + len(SUITES[suite])
    yield "all", f"**{proven}** of {total}", "", "", "", ""


def _numbers(names: Iterable[str]) -> str:
    """Such as 1-4, 7."""
    numbers = sorted(int(name[-2:]) for name in names)
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _failure_rows() -> Iterator[tuple[object, ...]]:
    """The first in each suite."""
    for _, (line, *_) in groupby(read_failures().values(), lambda line: line["instance"][:-3]):
        yield line["instance"], line["reason"], *_cost({**line, "long": False})


def _general_rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    for line in (line for line in lines if line["domain"] == "rddl"):
        error = "" if line["floor_stderr"] is None else f" ± {line['floor_stderr']:.2g}"
        floor = f"{line['floor'] + 0.0:.2f}{error} ({line['floor_policy']})"
        yield line["instance"], _optimum(line, 4), floor, f"{line['states']:,}", *_cost(line)


def _optimum(line: Line, digits: int) -> str:
    if line["status"] == "optimal":
        return f"**{line['value']:.{digits}f}**"
    shown = 2 if line["upper"] - line["lower"] > 0.01 else 7
    return f"{line['lower']:.{shown}f} to {line['upper']:.{shown}f}"


def _cost(line: Line) -> tuple[str, str]:
    return f"{line['cpu_seconds']:,.0f}{'*' * line['long']}", f"{line['megabytes']:,}"


def read_lines() -> list[Line]:
    return [json.loads(text) for text in PUBLISHED.read_text(encoding="utf-8").splitlines()]


def read_failures() -> dict[str, Line]:
    lines = map(json.loads, FAILURES.read_text(encoding="utf-8").splitlines())
    return {line["instance"]: line for line in lines}


def save(lines: list[Line]) -> None:
    lines = sorted(lines, key=lambda line: INSTANCES.index(line["instance"]))
    write_file(PUBLISHED, "".join(json.dumps(line) + "\n" for line in lines))
    for page in RESULTS_PAGES.values():
        write_file(page, page_with_tables(page.read_text(encoding="utf-8"), lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="also recompute the long runs")
    parser.add_argument("instances", nargs="*", help="recompute these alone, long or not")
    arguments = parser.parse_args()
    lines = read_lines()
    for name in set(arguments.instances) - {line["instance"] for line in lines}:
        parser.error(f"{name} has no published line")
    for name in ("advising-2018/01", "dice-2018/01"):  # a fresh install compiles its kernels once
        measure_planc("solve", name, "--engine", "exact", "--no-cache")
    measure_planc("solve", "advising-2018/20", "--engine", "exact", "--time-limit", 15)
    measure_planc("solve", "wildlife-preserve-2018/02")
    for place, line in enumerate(lines):
        if (
            line["instance"] in arguments.instances
            if arguments.instances
            else arguments.long or not line["long"]
        ):
            lines[place] = recomputed(line)
            save(lines)  # after each, so that an interruption loses nothing


if __name__ == "__main__":
    main()
