"""The planners of IPC 2018, ranked by the competition's rule and against the optima.

Usage: python benchmarks/ranking.py
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import markdown_table

import planc

RESULTS = Path(__file__).resolve().parent.parent / "examples" / "ipc-2018.csv"
SUITES = {"advising": ("advising-2018",), "dice": ("dice-2018",), "both": ("advising-2018", "dice-2018")}
HEADER = ("Planner", "Competition's rule", "Rank", "Against the optima", "Rank", "Share of the optimum")


def ranking_tables() -> dict[str, str]:
    relative, absolute = (planc.score(RESULTS, relative=flag).scores for flag in (True, False))
    return {
        f"ranking-{name}": markdown_table(HEADER, _rows(relative, absolute, suites))
        for name, suites in SUITES.items()
    }


def _rows(relative: Sequence, absolute: Sequence, suites: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    by_rule = _totals(relative, suites, "score")
    lower, upper = (_totals(absolute, suites, side) for side in ("score_lower", "score_upper"))
    instances = len({row.instance for row in absolute if row.instance.startswith(suites)})
    for planner, total in by_rule.most_common():
        yield (
            planner,
            f"{total:.2f}",
            _rank(planner, by_rule, by_rule),
            _span(lower[planner], upper[planner], ".2f"),
            _rank(planner, lower, upper),
            _span(100 * lower[planner] / instances, 100 * upper[planner] / instances, ".0f") + " %",
        )


def _totals(scores: Sequence, suites: tuple[str, ...], key: str) -> Counter:
    totals = Counter()
    for row in scores:
        if row.instance.startswith(suites):
            totals[row.planner] += getattr(row, key)
    return totals


def _rank(planner: str, lower: Counter, upper: Counter) -> str:
    """A span where the bounds on the optima leave the order open."""
    rivals = lower.keys() - {planner}
    surely_ahead = sum(lower[rival] > upper[planner] for rival in rivals)
    perhaps_ahead = sum(upper[rival] > lower[planner] for rival in rivals)
    return _span(surely_ahead + 1, perhaps_ahead + 1, "d")


def _span(low: float, high: float, form: str) -> str:
    return " to ".join(dict.fromkeys((format(low, form), format(high, form))))


if __name__ == "__main__":
    for name, table in ranking_tables().items():
        print(f"{name}\n\n{table}")
