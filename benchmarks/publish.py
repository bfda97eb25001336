"""Recomputes compiler/published.jsonl, each line by its own command, and rewrites its table in the docs.

Lines marked "long" are kept as they are, unless --long is given.
"""

import argparse
import json
import os
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from measure import markdown_table, measure, measure_planc

from planc import __version__
from planc.core.records import gap_percent
from planc.core.suites import INSTANCES, SUITES
from planc.files.output import write_file

ROOT = Path(__file__).resolve().parent.parent
PUBLISHED = ROOT / "compiler" / "published.jsonl"
RESULTS_PAGE = ROOT / "docs" / "results" / "README.md"
FAILURES = ROOT / "benchmarks" / "rddl_unproven.jsonl"


Line = dict[str, Any]
_PRINT_FLOOR = """import json, sys, planc
from planc.general.floor import competition_floor
print(json.dumps(competition_floor(planc.load(sys.argv[1]))))"""
FLOOR_KEYS = ("floor", "floor_stderr", "floor_policy")
_KEPT = ("instance", "domain", "status", "objective", "value", "stderr", "lower", "upper", "simulated_bound")


def published_line(
    record: Line, command: str, long: bool, cpu_seconds: float, megabytes: float, floor: Iterable[Any] = ()
) -> Line:
    return {
        **{key: record[key] for key in _KEPT},
        **(_general_keys(record, floor) if record["domain"] == "rddl" else {}),
        "command": command,
        "long": long,
        "cpu_seconds": round(cpu_seconds, 1),
        "megabytes": round(megabytes),
        "planc": __version__,
        "format_version": record["format_version"],
    }


def _general_keys(record: Line, floor: Iterable[Any]) -> Line:
    """A floor is found in a process of its own, since every later child would inherit this one's memory."""
    if not floor:
        [floor] = measure(sys.executable, "-c", _PRINT_FLOOR, record["instance"]).records
    return dict(zip(FLOOR_KEYS, floor, strict=True)) | {"states": record["states"] or None}


def recomputed(line: Line) -> Line:
    with TemporaryDirectory() as empty:  # a saved table would be read, and not recomputed
        os.environ["PLANC_CACHE_DIR"] = empty
        run = measure_planc(*shlex.split(line["command"])[1:])
    if run.code:
        sys.exit(f"exit code {run.code} from: {line['command']}")
    [record] = run.records
    print(f"{line['instance']}: {record['status']}, {record['value']:.4f}, {run.seconds:.0f} s", flush=True)
    floor = [line[key] for key in FLOOR_KEYS] if "effort" in line else ()  # it may be out of reach
    return line | published_line(record, line["command"], line["long"], run.cpu_seconds, run.megabytes, floor)


def page_with_table(page: str, lines: list[Line]) -> str:
    table = markdown_table(
        ("Suite", "Instances", "Proven optimal", "Bounded", "Widest gap"), _suite_rows(lines)
    )
    marked = re.compile(r"(<!-- table: suites -->\n).*?(<!-- end of table -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}{table}\n{found[2]}", page)


def _suite_rows(lines: list[Line]) -> Iterator[tuple[object, ...]]:
    for suite, names in SUITES.items():
        own = [line for line in lines if line["instance"] in names]
        gaps = [gap_percent(line) for line in own if line["status"] != "optimal"]
        widest = "" if not gaps else f"{max(gaps):.1f} %" if max(gaps) < 100 else "over 100 %"
        if own:
            yield suite, len(names), len(own) - len(gaps), len(gaps) or "", widest


def read_lines() -> list[Line]:
    return [json.loads(text) for text in PUBLISHED.read_text(encoding="utf-8").splitlines()]


def read_failures() -> dict[str, Line]:
    lines = map(json.loads, FAILURES.read_text(encoding="utf-8").splitlines())
    return {line["instance"]: line for line in lines}


def save(lines: list[Line]) -> None:
    lines = sorted(lines, key=lambda line: INSTANCES.index(line["instance"]))
    write_file(PUBLISHED, "".join(json.dumps(line) + "\n" for line in lines))
    write_file(RESULTS_PAGE, page_with_table(RESULTS_PAGE.read_text(encoding="utf-8"), lines))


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
    for name in ("advising-2018/18", "advising-2018/20"):
        measure_planc("solve", name, "--engine", "exact", "--time-limit", 15)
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
