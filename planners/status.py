"""How a solve ended."""

from enum import StrEnum


class Status(StrEnum):
    OPTIMAL = "optimal"
    BOUNDED = "bounded"  # an answer, and both bounds
    FEASIBLE = "feasible"  # an answer, without proof
    UNSOLVABLE = "unsolvable"
    TIMEOUT = "timeout"
    MEMOUT = "memout"

    @property
    def answered(self) -> bool:
        return self in (Status.OPTIMAL, Status.BOUNDED, Status.FEASIBLE)
