"""Time and memory of the exact Chromatic Dice solver, with no saved table.

The default instances are those with a time target, but for 15, which takes many minutes.
"""

import argparse
import os
import tempfile

from measure import measure_planc, print_table

TARGET_SECONDS = {4: 3, 6: 8, 13: 10, 15: 7200, 16: 60, 17: 60, 18: 60, 19: 60, 20: 60}


def row(number):
    run = measure_planc("solve", f"dice-2018/{number:02}", "--json")
    if run.code:
        raise SystemExit(run.code)
    [record] = run.records
    times = f"{run.seconds:.1f}", TARGET_SECONDS.get(number, ""), f"{run.cpu_seconds:.1f}"
    return record["instance"], f"{record['states']:,}", *times, f"{run.megabytes:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("numbers", nargs="*", type=int, default=[n for n in TARGET_SECONDS if n != 15])
    numbers = parser.parse_args().numbers
    with tempfile.TemporaryDirectory() as empty:
        os.environ["PLANC_CACHE_DIR"] = empty
        measure_planc("solve", "dice-2018/01", "--no-cache")  # a fresh install compiles its kernels once
        print_table(("Instance", "States", "Seconds", "Target", "CPU seconds", "MB"), map(row, numbers))


if __name__ == "__main__":
    main()
