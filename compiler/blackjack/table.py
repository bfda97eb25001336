"""The strategy table, as the assignments want it."""

from collections.abc import Mapping

from ..errors import InputError, expected_one_of
from .game import ROWS

LABELS = ("uw", "iitd")


def bare(label: str) -> str:
    return label.replace(",", "")


def table_text(policy: Mapping[str, str], labels: str = "uw") -> str:
    """`policy` has the ten actions of each row, under its bare label."""
    if labels not in LABELS:
        raise InputError(expected_one_of("labels", labels, LABELS))
    return "\n".join(f"{row if labels == 'uw' else bare(row)}\t{' '.join(policy[bare(row)])}" for row in ROWS)


def gain_text(value: float) -> str:
    if value == float("inf"):
        return "expected gain: infinite, from endless resplitting of tens; --max-hands limits that"
    return f"expected gain: {value:+.9f} for a bet of 1"
