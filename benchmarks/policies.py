"""How long a solve takes, and how long `planc next` takes with the policy that it saved.

Usage: python benchmarks/policies.py [INSTANCE...]
"""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure_planc, print_table

INSTANCES = ("cooperative-recon-2018/02",)
RUNS = 3


def rows(names: list[str], file: Path) -> Iterator[tuple[str, ...]]:
    for name in names:
        solved = measure_planc("solve", name, "--engine", "exact", "--save-policy", file, "--json")
        [result] = solved.records
        answers = [measure_planc("next", name, "--policy", file, "--json") for _ in range(RUNS)]
        assert all(answer.records[0]["value"] == result["value"] for answer in answers)
        yield (
            name,
            f"{result['states']:,}",
            f"{result['seconds']:.0f}",
            f"{solved.cpu_seconds:.0f}",
            f"{file.stat().st_size / 2**20:.0f}",
            f"{statistics.median(answer.seconds for answer in answers):.2f}",
            f"{statistics.median(answer.cpu_seconds for answer in answers):.2f}",
        )


if __name__ == "__main__":
    header = (
        "Instance",
        "States",
        "Solve, s",
        "With saving, CPU s",
        "File, MB",
        "`next`, s",
        "`next`, CPU s",
    )
    with TemporaryDirectory() as folder:
        print_table(header, rows(sys.argv[1:] or list(INSTANCES), Path(folder, "saved.policy")))
