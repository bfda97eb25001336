"""Gives up early on a task that will not fit, from what the states so far have cost."""

from typing import NamedTuple

from ..runtime.budget import Budget
from .errors import TooLargeError

MAX_ROWS = 2 * 10**10  # about an hour's work
_ROWS_A_SECOND = 10**7  # at best; a time limit that allows more than MAX_ROWS lifts that
# Where another engine waits: a few minutes' work, and a step that takes a second or two to list.
HASTY_ROWS, HASTY_SUCCESSORS = 10**9, 4 * 10**6
_MIN_EVIDENCE = 2**27  # bytes of graph before any forecast of memory is believed
_STATES_AT_ONCE, _BYTES_AT_ONCE, _ROWS_AT_ONCE = 2**14, 2**25, 2**22
_BATCHES_AT_ONCE = 32


class _Mark(NamedTuple):
    expanded: int
    size: int
    rows: int


class Forecast:
    def __init__(self, budget: Budget, hasty: bool = False) -> None:
        self._states_at_once = 1
        self._memory = budget.free_memory()
        in_time = budget.remaining() * _ROWS_A_SECOND if budget.timed else 0
        self._max_rows = (in_time or HASTY_ROWS) if hasty else max(MAX_ROWS, in_time)
        self._marks = [_Mark(0, 0, 0)]

    def batches(self, first: int, end: int) -> list[range]:
        """The next states. Several batches keep threads at work, once earlier states tell what they cost."""
        size = self._states_at_once
        states = range(first, end)[: min(max(size, first // 4), _BATCHES_AT_ONCE * size)]
        return [states[start : start + size] for start in range(0, len(states), size)]

    def update(self, expanded: int, size: int, rows: int, waiting: int) -> None:
        """The states that are waiting will cost about as much each as the latest ones did."""
        while len(self._marks) > 1 and self._marks[1].expanded <= expanded * 3 // 4:
            del self._marks[0]
        earlier = self._marks[0]
        self._marks.append(_Mark(expanded, size, rows))
        size_each = (size - earlier.size) / (expanded - earlier.expanded)
        rows_each = (rows - earlier.rows) / (expanded - earlier.expanded)
        fitting = min(_BYTES_AT_ONCE / (size_each + 1), _ROWS_AT_ONCE / (rows_each + 1))
        self._states_at_once = max(1, int(min(fitting, _STATES_AT_ONCE, 8 * expanded)))
        if not earlier.expanded:
            return
        # Later states share more of their nodes, so the less there is to go by, the wider the miss must be.
        needed = size + waiting * size_each
        if size > _MIN_EVIDENCE and needed > self._memory * max(1, self._memory / size / 8):
            raise TooLargeError(f"the states found so far would need {_shortfall(needed, self._memory)}")
        self.check_work(waiting * rows_each)

    def check_work(self, rows: float) -> None:
        if rows > self._max_rows:
            raise TooLargeError(
                f"the states found so far have about {about(rows)} actions and outcomes to go through"
            )


def about(count: float) -> str:
    """To two digits, as in "55 million"."""
    return _scaled(count, 1000, ("", " thousand", " million", " billion", " trillion"))


def _shortfall(needed: float, free: float) -> str:
    """A forecast that misses by far is good only for its order of magnitude."""
    amount, room = (_scaled(size / 2**20, 1024, (" MB", " GB", " TB")) for size in (needed, free))
    if needed > 100 * free:
        return f"over 100 times the {room} of memory that are free"
    return f"more than the {room} that are free" if amount == room else f"about {amount}, and {room} are free"


def _scaled(amount: float, step: int, units: tuple[str, ...]) -> str:
    rounded = float(f"{amount:.2g}")
    return (
        _scaled(amount / step, step, units[1:])
        if rounded >= 1000 and units[1:]
        else f"{rounded:,.12g}{units[0]}"
    )
