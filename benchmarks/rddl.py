"""Tries the general engine on the competitions, one instance at a time, and publishes what it proves.

It resumes: an instance is skipped if it is proven, or has failed before under limits at least as wide.
Failures are kept in benchmarks/rddl_unproven.jsonl.

With --survey, all are tried in this one process, which saves two seconds each. What finishes is run again.
"""

import argparse
import json
import signal
import sys
import time
from functools import partial

import publish
from measure import measure

import planc
from planc.core.suites import REPEATED_SUITES, SUITE_SIZES, canonical_name, expand_suites
from planc.files.output import write_file
from planc.planners.runtime.budget import Budget

DISTINCT = [suite for suite in SUITE_SIZES["general"] if suite not in REPEATED_SUITES]
LONG_SECONDS = 10


class CpuBudget(Budget):
    """Its deadline is on this process's CPU clock."""

    def remaining(self) -> float:
        return max(0.0, self.deadline - time.process_time())

    def expired(self) -> bool:
        return not self.remaining()


def survey(name: str, cpu_seconds: int, gigabytes: int) -> publish.Line:
    started = time.process_time()
    result = planc.solve(name, engine="general", budget=CpuBudget(started + cpu_seconds, gigabytes * 2**30))
    if result.status == "optimal":
        return attempt(name, 2 * cpu_seconds + 10, gigabytes)
    refused = result.status == "memout"
    reason = result.reason if refused else f"not finished in {cpu_seconds} CPU seconds"
    return {
        "instance": name,
        "refused": refused,
        "reason": f"after {result.states:,} state(s), {reason}",
        "cpu_seconds": round(time.process_time() - started, 1),
        "limits": [cpu_seconds, gigabytes],
    }


def attempt(name: str, cpu_seconds: int, gigabytes: int) -> publish.Line:
    """A published line, or a line with the reason for there being none."""
    words = ["solve", name, "--engine", "general", "--memory-limit", f"{gigabytes}G", "--json"]
    limited = ["sh", "-c", f'ulimit -c 0; ulimit -t {cpu_seconds}; exec "$@"', "sh"]
    run = measure(*limited, sys.executable, "-m", "planc", *words)
    if run.code == 0:
        command, long = " ".join(["planc", *words]), run.cpu_seconds > LONG_SECONDS
        return publish.published_line(run.records[0], command, long, run.cpu_seconds, run.megabytes)
    if run.code == 4:
        reason = f"after {run.records[0]['states']:,} state(s), {run.records[0]['reason']}"
    elif -run.code in (signal.SIGXCPU, signal.SIGKILL) and run.cpu_seconds > 0.9 * cpu_seconds:
        reason = f"not finished in {cpu_seconds} CPU seconds"
    else:
        sys.exit(f"exit code {run.code} for {name}")
    return {
        "instance": name,
        "refused": run.code == 4,
        "reason": reason,
        "cpu_seconds": round(run.cpu_seconds, 1),
        "megabytes": round(run.megabytes),
        "limits": [cpu_seconds, gigabytes],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*", default=DISTINCT, help="suites or instances; by default all 230")
    parser.add_argument("--cpu-seconds", type=int, default=300)
    parser.add_argument("--gigabytes", type=int, default=16)
    parser.add_argument("--survey", action="store_true", help="for a first look, with few CPU seconds")
    arguments = parser.parse_args()
    cpu_seconds, gigabytes = arguments.cpu_seconds, arguments.gigabytes
    lines, failures = publish.read_lines(), publish.read_failures()
    warm_up = planc.solve if arguments.survey else partial(publish.measure_planc, "solve")
    warm_up("wildlife-preserve-2018/02")  # a fresh install compiles its kernels once
    for name in map(canonical_name, expand_suites(arguments.inputs)):
        seconds_before, gigabytes_before = failures.get(name, {}).get("limits", (0, 0))
        hopeless = gigabytes_before >= gigabytes and (
            seconds_before >= cpu_seconds or failures[name]["refused"]
        )
        if hopeless or any(line["instance"] == name and line["status"] == "optimal" for line in lines):
            continue
        line = (survey if arguments.survey else attempt)(name, cpu_seconds, gigabytes)
        failures.pop(name, None)
        if "reason" in line:
            failures[name] = line
        else:
            lines = [*(other for other in lines if other["instance"] != name), line]
        print(f"{name}: {line.get('reason') or line['value']} ({line['cpu_seconds']} s)", flush=True)
        write_file(publish.FAILURES, "".join(json.dumps(failures[key]) + "\n" for key in sorted(failures)))
        if "reason" not in line:
            publish.save(lines)


if __name__ == "__main__":
    main()
