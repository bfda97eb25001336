"""The planners' results that are to be scored."""

from dataclasses import dataclass

from ..core.suites import canonical_name
from ..errors import shown
from ..files.source import Source
from ..files.table import Table

_LARGEST = 1e18
_ALIASES = dict.fromkeys(
    ("reward", "mean", "value", "average_reward", "avg_reward", "mean_cost"), "mean_reward"
)


@dataclass(frozen=True)
class Entry:
    planner: str
    instance: str
    mean_reward: float | None  # None where the planner gave no result
    floor: float | None
    line: int


def read_entries(source: Source) -> list[Entry]:
    numeric = ("mean_reward", "floor")
    table = Table(source, ("planner", "instance", "mean_reward"), ("floor",), numeric, _ALIASES)
    entries: dict[tuple[str, str], Entry] = {}
    for row in table.rows:
        mean, floor = (row.number(column, "a number", -_LARGEST, _LARGEST) for column in numeric)
        entry = Entry(row.name("planner"), canonical_name(row.name("instance")), mean, floor, row.line)
        if (first := entries.setdefault((entry.planner, entry.instance), entry)) is not entry:
            pair = f"{shown(entry.planner)} on {shown(entry.instance)}"
            raise row.error(f"expected one row for {pair}, found another on line {first.line}")
    if not entries:
        raise source.error("expected results below the header, found none")
    return list(entries.values())
