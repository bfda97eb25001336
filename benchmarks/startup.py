"""How long the smallest solve takes, beside plain Fast Downward on the same PDDL, and the first RDDL solve.

Usage: python benchmarks/startup.py
"""

import os
import statistics
import sys
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, measure_planc, print_table

INSTANCE = "advising-2018/01"
REPEATS = 11
MOST_TIMES_SLOWER = 8
MOST_FIRST_SECONDS = 3
RDDL_INSTANCE = "sysadmin-2011/01"
MOST_FIRST_TIMES_NEXT = 4


def main() -> bool:
    driver = Path(find_spec("up_fast_downward").origin).parent / "downward" / "fast-downward.py"
    with TemporaryDirectory() as folder, chdir(folder):
        # An install has no compiled kernels and no saved tables yet.
        os.environ |= {"NUMBA_CACHE_DIR": f"{folder}/numba", "XDG_CACHE_HOME": f"{folder}/cache"}
        first = measure_planc("solve", INSTANCE, "--out", "out")
        plain = sys.executable, driver, "out/domain.pddl", "out/p01.pddl", "--search", "astar(lmcut())"
        pairs = [(measure_planc("solve", INSTANCE), measure(*plain)) for _ in range(REPEATS)]
        rddl = [measure_planc("solve", RDDL_INSTANCE) for _ in range(4)]
    compiling, compiled = rddl[0].seconds, statistics.median(run.seconds for run in rddl[1:])
    ours, theirs = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
    print_table(
        ["Run", "Seconds", "Times plain Fast Downward"],
        [
            (label, f"{seconds:.2f}", f"{seconds / theirs:.1f}")
            for label, seconds in (
                ("plain Fast Downward, `astar(lmcut())`", theirs),
                (f"`planc solve {INSTANCE}`", ours),
                ("the same, the first time, with empty caches", first.seconds),
                (f"`planc solve {RDDL_INSTANCE}`", compiled),
                ("the same, the first time, with empty caches", compiling),
            )
        ],
    )
    print(f"The first RDDL solve takes {compiling / compiled:.1f} times the next.")
    solved = all(run.code == 0 for runs in (*pairs, rddl, [first]) for run in runs)
    quick = ours <= MOST_TIMES_SLOWER * theirs and first.seconds <= MOST_FIRST_SECONDS
    return solved and quick and compiling <= MOST_FIRST_TIMES_NEXT * compiled


if __name__ == "__main__":
    sys.exit(not main())
