"""The transposition table, and the threads that search with it. Importing this loads numba."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...planners.runtime.budget import Budget, usable_threads
from ...planners.runtime.threads import Threads, wait_for_any
from . import kernel
from .board import Board, Stones

Rows = NDArray[np.void]  # of the type kernel.ROW

_BUCKET_BYTES = 8 * kernel.BUCKET_ENTRIES
_FEWEST_BITS = kernel.DATA_BITS  # with a shorter index, an entry could not identify its position
_MOST_BITS = 25  # 1 GB
_GROWTH_BITS = 2
_NODES_A_BUCKET = 8  # searched before the table grows
_ALONE = 2**14  # nodes; a smaller search is over before a second thread has started
_MAX_THREADS = 16
_MOST_EXTRACTED = 2**18


class Table:
    """It starts small and grows with the work done: clearing a large one takes longer than most searches."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._busy = np.zeros(2**kernel.BUSY_BITS, np.uint64)
        workers = self._workers = np.zeros(min(usable_threads(), _MAX_THREADS), kernel.WORKER)
        for name in ("width", "height", "run", "cells", "bottom", "centrality"):
            workers[name] = getattr(board, name)
        workers["top_parity"] = sum(board.bottom << row for row in range(board.height - 1, -1, -2))
        self._use(_FEWEST_BITS)
        self._may_grow = True

    @property
    def nodes(self) -> int:
        """Searched so far. This depends on the threads' timing, so it is in no result."""
        return int(self._workers["nodes"].sum())

    def bound(
        self, stones: Stones, goal: int, nodes: int, budget: Budget, poll: Callable[[], None]
    ) -> int | None:
        """On the score: from below if it is `goal` or more, and otherwise from above. None if that takes more
        than about so many nodes. `poll` is called now and then, and ends the search by raising.
        """
        question, end = self._question(stones, goal), self.nodes + nodes
        score = self._alone(question, min(nodes, _ALONE))
        while score == kernel.STOPPED and self.nodes < end:
            poll()
            if self._may_grow and self.nodes >= _NODES_A_BUCKET << self._bits:
                self._grow(budget)
            pause = min(end, _NODES_A_BUCKET << self._bits) if self._may_grow else end
            score = self._together(question, max(pause - self.nodes, _ALONE), poll)
        return None if score == kernel.STOPPED else score

    def learn(self, rows: Rows) -> None:
        if len(rows):
            kernel.insert(self._workers[0], rows)

    def dearest(self, least_work: int) -> Rows:
        """The entries that took 2 ** (least_work - 1) nodes or more, or if they are too many, the dearer of
        them. A search may be under way."""
        rows = np.empty(_MOST_EXTRACTED, kernel.ROW)
        while (count := kernel.extract(self._entries, self._bits, least_work, rows)) == len(rows):
            least_work += 1
        return rows[:count]

    def _question(self, stones: Stones, goal: int) -> tuple[Any, ...]:
        own, filled = stones
        threats = (self._board.threats(cells, filled) for cells in (own, own ^ filled))
        return *map(np.uint64, (own, filled, *threats)), goal

    def _alone(self, question: tuple[Any, ...], nodes: int) -> int:
        worker = self._workers[0]
        worker["busy"], worker["max_nodes"] = 0, worker["nodes"] + nodes
        return int(kernel.search(worker, *question))

    def _together(self, question: tuple[Any, ...], nodes: int, poll: Callable[[], None]) -> int:
        """Every thread searches the whole question, and puts off the moves that another is busy with."""
        workers = self._workers
        workers["busy"] = self._busy.ctypes.data if len(workers) > 1 else 0
        workers["max_nodes"] = workers["nodes"] + nodes // len(workers) + 1
        with Threads(len(workers)) as pool:
            try:
                searches = [pool.submit(kernel.search, worker, *question) for worker in workers]
                wait_for_any(searches, poll)
            finally:
                workers["max_nodes"] = 0
        return int(min(search.result() for search in searches))  # STOPPED is above every score

    def _grow(self, budget: Budget) -> None:
        affordable = (budget.free_memory() * 3 // 4 // _BUCKET_BYTES).bit_length() - 1
        old, old_bits = self._entries, self._bits
        bits = min(old_bits + _GROWTH_BITS, _MOST_BITS, affordable)
        self._may_grow = bits > old_bits
        if self._may_grow:
            self._use(bits)
            kernel.spread(old, self._entries, bits - old_bits)

    def _use(self, bits: int) -> None:
        """A new, empty table, in which no bucket straddles two cache lines."""
        size = kernel.BUCKET_ENTRIES << bits
        memory = np.zeros(size + kernel.BUCKET_ENTRIES, np.uint64)
        self._entries, self._bits = memory[-memory.ctypes.data % _BUCKET_BYTES // 8 :][:size], bits
        self._workers["table"], self._workers["index_bits"] = self._entries.ctypes.data, bits
