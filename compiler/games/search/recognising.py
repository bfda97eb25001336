"""Tells connect-four by its rules, and turns its positions into bitboards."""

import math
from functools import lru_cache
from typing import Any

from ...errors import InputError
from ...planners.regression.automaton import Position
from ..builtin import EMPTY, MAX_SIDE, connect_four
from ..model import Game
from ..tables import to_table
from .board import WORD_BITS, Board, Stones

_NOT_RULES = ("initial", "start", "caption")


class Layout:
    def __init__(self, game: Game, board: Board) -> None:
        self.board, self._movers = board, game.states
        cells = {
            name: board.cell(column, row)
            for row, names in enumerate(reversed(game.board), 1)
            for column, name in enumerate(names, 1)
        }
        self._cells = [cells[name] for name in game.variables]

    def stones(self, position: Position) -> Stones | None:
        """None if a stone floats, or if the side to move has won already: the search knows no such play."""
        if position.state not in self._movers or len(position.values) != len(self._cells):
            return None
        if not set(position.values) <= {EMPTY, *self._movers.values()}:
            return None
        placed = list(zip(self._cells, position.values, strict=True))
        own = sum(cell for cell, value in placed if value == self._movers[position.state])
        filled = sum(cell for cell, value in placed if value != EMPTY)
        return None if filled & filled + self.board.bottom or self.board.has_run(own) else Stones(own, filled)

    def fillings(self, position: Position) -> int:
        """The ways to stack more stones of either colour: a rough measure of the positions that can arise."""
        stones, board = self.stones(position), self.board
        assert stones is not None
        free = (board.column(column) & ~stones.filled for column in range(1, board.width + 1))
        return math.prod(2 ** (cells.bit_count() + 1) - 1 for cells in free)


def find_layout(game: Game) -> Layout | None:
    try:
        return layout_to_search(game)
    except InputError:
        return None


def layout_to_search(game: Game) -> Layout:
    """Raises InputError with the reason why the game cannot be searched."""
    if (board := _board_of(game)) is None:
        raise InputError("expected connect-four for the engine search, found another game", game.name)
    if board.bits > WORD_BITS:
        expected = f"a board whose width times (height + 1) is at most {WORD_BITS}, such as 8x7 or 9x6"
        raise InputError(f"expected for the engine search {expected}, found {board.bits}", game.name)
    layout = Layout(game, board)
    if layout.stones(game.position) is None:
        found = "found a floating stone, or a run of the side to move"
        raise InputError(f"expected for the engine search a position of real play, {found}", game.name)
    return layout


def _board_of(game: Game) -> Board | None:
    """The name says nothing, since a user may have changed a rule and kept it."""
    if not game.board or tuple(game.agents) != ("x", "o"):
        return None
    width, height = len(game.board[0]), len(game.board)
    run = len(game.endings[0].when) if game.endings else max(width, height) + 1
    if not run or max(width, height, run) > MAX_SIDE or len(game.transitions) != 2 * width * height:
        return None
    return Board(width, height, run) if _rules(game) == _built_in_rules(width, height, run) else None


@lru_cache(maxsize=8)
def _built_in_rules(width: int, height: int, run: int) -> dict[str, Any]:
    return _rules(connect_four(width, height, run))


def _rules(game: Game) -> dict[str, Any]:
    return {key: value for key, value in to_table(game).items() if key not in _NOT_RULES}
