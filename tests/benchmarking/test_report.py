import json
import re

import pytest

from planc.benchmarking.outcomes import outcome
from planc.benchmarking.report import write_report
from planc.benchmarking.store import open_store

ROW = {
    "instance": "tiles/01",
    "input": "a",
    "requested_engine": "steiner",
    "engine": "steiner",
    "status": "optimal",
    "value": 44,
    "lower": 44,
    "upper": 44,
    "seconds": 1.0,
    "peak_memory_mb": 100,
    "time_limit": 10,
}
OPEN = {"status": "bounded", "lower": 40}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"seconds": 9.9}, "answered"),
        (OPEN, "answered"),
        (OPEN | {"seconds": 9.5}, "cut short"),
        (OPEN | {"memory_limit": 110 * 2**20}, "cut short"),
        ({"engine": "milp"}, "fallback"),
        ({"engine": "milp", "requested_engine": "auto"}, "answered"),
        ({"engine": "greedy", "requested_engine": "auto", "planner": "blind"}, "fallback"),
        ({"engine": "symk", "requested_engine": "fast-downward", "planner": "symk"}, "answered"),
        ({"engine": "general", "requested_engine": "exact"}, "answered"),
        ({"engine": "partition", "requested_engine": "exact"}, "fallback"),
        ({"status": "timeout", "value": None}, "no answer"),
    ],
)
def test_whose_answer_it_is(changes, expected):
    assert outcome(ROW | changes) == expected


def test_runs_under_different_limits_stand_apart(tmp_path):
    changes = [{}, OPEN | {"seconds": 10.1}, {"engine": "milp"}, {"time_limit": None, "seconds": 50.0}]
    rows = [ROW | change | {"run": str(place)} for place, change in enumerate(changes)]
    (tmp_path / "results.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    with open_store(tmp_path) as store:
        write_report(store)
    table = (tmp_path / "report.html").read_text().split("<tbody>")[1].partition("</tbody>")[0]
    assert [re.findall(r">([^<]*)</td>", row)[:-1] for row in table.split("<tr>")[1:]] == [
        ["steiner (10 s)", "3", "1", "1", "1", "1", "0", "0", "1.00"],
        ["steiner (no limit)", "1", "1", "1", "0", "0", "0", "0", "50.00"],
    ]
