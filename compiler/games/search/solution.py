"""The search engine, behind the interface of every solved game."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...core.options import Options
from ...core.result import Result, Status
from ...errors import LimitError
from ...planners.regression.automaton import Move, Position, Rewards
from ...planners.regression.solution import cannot_arise
from ...planners.regression.verdict import Verdict
from ...planners.runtime.budget import Budget
from ..model import Game
from ..on_demand import OnDemandSolution
from ..results import unanswered, with_keys, with_rewards
from ..wording import outcome_text
from .board import Stones
from .prover import Prover
from .recognising import Layout
from .scores import Scores


class SearchSolution(OnDemandSolution):
    engine = "search"

    def __init__(self, game: Game, layout: Layout, options: Options) -> None:
        super().__init__(game, options)
        self._layout, self._board, self._prover = layout, layout.board, Prover(layout.board)
        self._scores = Scores(self._board, self._prove)
        self._stage = ""

    def __reduce__(self) -> tuple[object, ...]:
        return SearchSolution, (self.game, self._layout, self._portable_options)

    def answer(self, options: Options, announce: bool = True) -> Result:
        """For the game's own position: key after key, as far as the limits allow."""
        game, position = self.game, self.game.position
        stones, known = self._stones(position), unanswered(game, self.engine)
        with self._using(options):
            try:
                self._report("finding out who wins")
                announce &= len(set(self._board.plain_bounds(stones))) > 1
                rewards = self._rewards(position, self._scores.value(stones))
                known = with_rewards(known, game, rewards, self)
                if announce:
                    options.notify(f"{outcome_text(game, rewards)}; looking for the best moves")
                known = with_keys(known, plies=self._board.plies(stones, self._score(stones)))
                known = with_keys(known, best_moves=self._best_moves(stones))
                known = replace(known, plan=tuple(map(str, self._best_line(stones))))
            except LimitError as stop:
                options.notify(f"the search stopped while {self._stage}")
                if not known.status.answered:
                    lower, upper = self._scores.value_bounds(stones)
                    return replace(known, status=stop.status, lower=lower, upper=upper)
        return known

    def covers(self, position: Position) -> bool:
        return self._layout.stones(position) is not None

    def best_moves(self, position: Position) -> list[Move]:
        with self._asking():
            return self._best_moves(self._stones(position))

    def best_line(self, position: Position) -> list[Move]:
        with self._asking():
            return self._best_line(self._stones(position))

    def reply(self, position: Position) -> tuple[Move, bool]:
        """The most central of the best moves, which is the quickest to prove."""
        stones, middle = self._stones(position), (self._board.width + 1) / 2
        columns = sorted(self._board.successors(stones), key=lambda column: abs(column - middle))
        with self._asking():
            self._report("thinking")
            try:
                return next(self._scores.best_moves(stones, columns)), True
            except LimitError as stop:
                if stop.status is not Status.TIMEOUT:
                    raise
            with self._using(replace(self._options, budget=Budget(memory=self._options.budget.memory))):
                return self._scores.guess(stones, columns), False

    def _find(self, position: Position) -> Verdict:
        stones = self._stones(position)
        with self._asking():
            score = self._score(stones)
        return Verdict(self._rewards(position, (score > 0) - (score < 0)), self._board.plies(stones, score))

    def _prove(self, stones: Stones, goal: int, nodes: int) -> int | None:
        return self._prover.bound(stones, goal, nodes, self._options)

    def _score(self, stones: Stones) -> int:
        self._report("finding out how long the game lasts")
        return self._scores.score(stones)

    def _best_moves(self, stones: Stones) -> list[Move]:
        columns, best = self._board.successors(stones), list[Move]()
        self._report("finding the best moves", 0, self._board.width)
        for column in self._scores.best_moves(stones, columns):
            self._report("finding the best moves", column, self._board.width)
            best.append(column)
        return best

    def _best_line(self, stones: Stones) -> list[Move]:
        plies, line = self._board.plies(stones, self._score(stones)), list[Move]()
        while successors := self._board.successors(stones):
            self._report("playing one perfect game", len(line), plies)
            column = next(self._scores.best_moves(stones, successors))
            line.append(column)
            stones = successors[column]
        return line

    def _stones(self, position: Position) -> Stones:
        if (stones := self._layout.stones(position)) is None:
            raise cannot_arise()
        return stones

    def _rewards(self, position: Position, value: int) -> Rewards:
        return (-value, value) if self.game.mover(position.state) else (value, -value)

    def _report(self, stage: str, done: float = 0, total: float | None = None) -> None:
        self._stage = stage
        self._options.progress(stage, done, total)

    @contextmanager
    def _using(self, options: Options) -> Iterator[None]:
        with super()._using(options):
            try:
                yield
            finally:  # also at a limit and at Ctrl-C, so that the next run goes on from here
                self._prover.save()
