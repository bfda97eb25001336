"""Gives up early on a task that will not fit, from what the states so far have cost."""

from typing import NamedTuple

from ..runtime.budget import Budget
from .errors import TooLargeError

MAX_ROWS = 2 * 10**10  # about an hour's work
_ROWS_A_SECOND = 10**7  # at best; a time limit that allows more than MAX_ROWS lifts that
_MIN_EVIDENCE = 2**27  # bytes of graph before any forecast of memory is believed
_STATES_AT_ONCE, _BYTES_AT_ONCE, _ROWS_AT_ONCE = 2**14, 2**25, 2**22


class _Mark(NamedTuple):
    expanded: int
    size: int
    rows: int


class Forecast:
    def __init__(self, budget: Budget) -> None:
        self.states_at_once = 1
        self._memory = budget.free_memory()
        self._max_rows = max(MAX_ROWS, budget.remaining() * _ROWS_A_SECOND if budget.timed else 0)
        self._marks = [_Mark(0, 0, 0)]

    def update(self, expanded: int, size: int, rows: int, waiting: int) -> None:
        """The states that are waiting will cost about as much each as the latest ones did."""
        while len(self._marks) > 1 and self._marks[1].expanded <= expanded * 3 // 4:
            del self._marks[0]
        earlier = self._marks[0]
        self._marks.append(_Mark(expanded, size, rows))
        size_each = (size - earlier.size) / (expanded - earlier.expanded)
        rows_each = (rows - earlier.rows) / (expanded - earlier.expanded)
        fitting = min(_BYTES_AT_ONCE / (size_each + 1), _ROWS_AT_ONCE / (rows_each + 1))
        self.states_at_once = max(1, int(min(fitting, _STATES_AT_ONCE, 8 * expanded)))
        if not earlier.expanded:
            return
        # Later states share more of their nodes, so the less there is to go by, the wider the miss must be.
        needed = size + waiting * size_each
        if size > _MIN_EVIDENCE and needed > self._memory * max(1, self._memory / size / 8):
            sizes = f"{_gigabytes(needed)}, and {_gigabytes(self._memory)} are free"
            raise TooLargeError(f"the states found so far would need about {sizes}")
        if waiting * rows_each > self._max_rows:
            work = f"{waiting * rows_each / 10**9:,.0f} billion"
            raise TooLargeError(
                f"the states found so far have about {work} actions and outcomes to go through"
            )


def _gigabytes(size: float) -> str:
    return f"{float(f'{size / 2**30:.2g}'):,.12g} GB"
