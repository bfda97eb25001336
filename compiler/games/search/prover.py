"""Runs the compiled search within a solve's limits, and keeps its dear results in the user's cache."""

from typing import TYPE_CHECKING

from ...core.options import Options
from ...planners.runtime.exhaustion import memory_as_limit, require_room_for_kernels
from .board import Board, Stones

if TYPE_CHECKING:
    from .store import Store
    from .table import Table

_TABLE_BYTES = 2**23  # the smallest table, and the rows that are saved
_DEAR_WORK = 18  # an entry is saved if the count of its nodes has so many binary digits
_WORTH_SAVING = 2**22  # nodes; about half a second
_SAVE_EVERY = 2**28  # nodes, so that a kill loses little


class Prover:
    """Loads numba at the first question, since a win in one move needs none."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._table: Table | None = None
        self._store: Store | None = None
        self._saved_at = 0

    def bound(self, stones: Stones, goal: int, nodes: int, options: Options) -> int | None:
        """As `Table.bound`. Raises LimitError at a limit."""

        def poll() -> None:
            options.budget.check()
            self.save(_SAVE_EVERY)

        with memory_as_limit():
            self._table = self._table or self._start(options)
            poll()
            return self._table.bound(stones, goal, nodes, options.budget, poll)

    def save(self, after_nodes: int | None = None) -> None:
        """Unless little has been searched since the last time."""
        if not (self._table and self._store):
            return
        if self._table.nodes - self._saved_at >= (after_nodes or _WORTH_SAVING * (not self._store.damaged)):
            self._saved_at = self._table.nodes
            self._store.add(self._table.dearest(_DEAR_WORK))

    def _start(self, options: Options) -> "Table":
        require_room_for_kernels(options.budget, _TABLE_BYTES)
        from .store import Store
        from .table import Table

        table = Table(self._board)
        if options.cache:
            self._store = Store(self._board, options.notify)
            table.learn(self._store.load())
        return table
