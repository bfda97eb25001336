"""Time and memory of the exact Chromatic Dice solver, with no saved table.

The default instances take seconds each. Instances 10, 12 and 15 take minutes.
"""

import argparse
import os
import tempfile

from measure import measure_planc, print_table

DEFAULT_INSTANCES = (4, 6, 13, 16, 17, 18, 19, 20)


def row(number):
    run = measure_planc("solve", f"dice-2018/{number:02}", "--json")
    if run.code:
        raise SystemExit(run.code)
    [record] = run.records
    times = f"{run.seconds:.1f}", f"{run.cpu_seconds:.1f}"
    return record["instance"], f"{record['states']:,}", *times, f"{run.megabytes:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("numbers", nargs="*", type=int, default=DEFAULT_INSTANCES)
    numbers = parser.parse_args().numbers
    with tempfile.TemporaryDirectory() as empty:
        os.environ["PLANC_CACHE_DIR"] = empty
        measure_planc("solve", "dice-2018/01", "--no-cache")  # a fresh install compiles its kernels once
        print_table(("Instance", "States", "Seconds", "CPU seconds", "MB"), map(row, numbers))


if __name__ == "__main__":
    main()
