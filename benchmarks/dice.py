"""Time and memory of the exact Chromatic Dice solver, with no saved table.

The default instances are those with a time target, but for 15, which takes many minutes.
"""

import argparse
import json
import os
import tempfile

from measure import measure_planc, print_table

TARGET_SECONDS = {4: 3, 6: 8, 13: 10, 15: 7200, 16: 60, 17: 60, 18: 60, 19: 60, 20: 60}


def solve(number):
    arguments = ("solve", f"dice-2018/{number:02}", "--json")
    run = measure_planc(*arguments)
    if run.code:
        raise SystemExit(run.code)
    [record] = run.records
    usage = {"process_seconds": run.seconds, "cpu_seconds": run.cpu_seconds, "megabytes": run.megabytes}
    return {**record, "command": " ".join(("planc", *arguments)), **usage}


def row(number):
    record = solve(number)
    return (
        record["instance"],
        f"{record['states']:,}",
        f"{record['process_seconds']:.1f}",
        TARGET_SECONDS.get(number, ""),
        f"{record['cpu_seconds']:.1f}",
        f"{record['megabytes']:.0f}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("numbers", nargs="*", type=int, default=[n for n in TARGET_SECONDS if n != 15])
    parser.add_argument("--json", action="store_true", help="print each result with its time and memory")
    parser.add_argument("--cache", metavar="DIR", help="keep the tables here, so that a killed run resumes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as empty:
        os.environ["PLANC_CACHE_DIR"] = arguments.cache or empty
        measure_planc("solve", "dice-2018/01", "--no-cache")  # a fresh install compiles its kernels once
        if arguments.json:
            for number in arguments.numbers:
                print(json.dumps(solve(number)), flush=True)
        else:
            header = ("Instance", "States", "Seconds", "Target", "CPU seconds", "MB")
            print_table(header, map(row, arguments.numbers))


if __name__ == "__main__":
    main()
