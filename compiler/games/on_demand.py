"""Solutions that work out a position only when they are asked about it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..core.options import Options, Progress
from ..core.policy import Policy
from ..errors import LimitError
from ..planners.regression.automaton import Move, Position
from ..planners.regression.solution import Solution
from ..planners.runtime.budget import Budget
from .model import Game


class OnDemandSolution(Policy[Game], Solution):
    """Later questions keep the solve's memory limit, but not its deadline or its progress display."""

    positions = size = None

    def __init__(self, game: Game, options: Options) -> None:
        Policy.__init__(self, game)
        Solution.__init__(self, game)
        self.game = game
        budget = Budget(memory=options.budget.memory)
        self._options = Options(cache=options.cache, budget=budget, notify=options.notify)
        self._turn = threading.RLock()

    @property
    def _portable_options(self) -> Options:
        """For a pickled copy, which starts afresh and has no callbacks."""
        return Options(cache=self._options.cache, budget=self._options.budget)

    def reply(self, position: Position) -> tuple[Move, bool]:
        """A move to play, and whether it is proven to be a best one."""
        return self.best_moves(position)[0], True

    @contextmanager
    def within(self, seconds: float | None, progress: Progress) -> Iterator[None]:
        """Questions in this block raise LimitError when the time is up."""
        budget = Budget.start(seconds, self._options.budget.memory)
        with self._using(replace(self._options, budget=budget, progress=progress)):
            yield

    @contextmanager
    def _using(self, options: Options) -> Iterator[None]:
        """Every question is asked in such a block, so that threads take turns."""
        with self._turn:
            usual, self._options = self._options, options
            try:
                yield
            except LimitError as stop:
                raise LimitError(
                    f"{self.game.name}: no answer within the limits: {stop.status}", stop.status
                ) from None
            finally:
                self._options = usual

    @contextmanager
    def _asking(self) -> Iterator[None]:
        with self._turn, self._using(self._options):
            yield
