"""A game: an automaton, the moves played so far, and how to show a position."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from ..errors import InputError, shown
from ..planners.regression.automaton import Automaton, Move, Position
from ..planners.regression.checks import MAX_VARIABLES, check_automaton, check_choice, check_list, ill_formed

MAX_PLAYED = 100_000
_MOVES_LISTED = 20


@dataclass(frozen=True, kw_only=True)
class Game(Automaton):
    name: str = "game"
    board: Sequence[Sequence[str]] = ()  # variables as they are shown, top row first
    caption: str = ""  # shown under the board
    played: Sequence[Move] = ()

    def __post_init__(self) -> None:
        check_automaton(self)
        check_list(("board",), self.board, "rows", 0, MAX_VARIABLES)
        for row in self.board:
            check_list(("board",), row, "variables", 1, MAX_VARIABLES)
            for name in row:
                check_choice(("board",), name, "a variable", self.variables)
        for key, text in (("name", self.name), ("caption", self.caption)):
            if not isinstance(text, str):
                raise ill_formed((key,), f"expected text, found {shown(text)}")
        check_list(("played",), self.played, "moves", 0, MAX_PLAYED)
        _ = self.position  # refuses illegal moves now

    @cached_property
    def position(self) -> Position:
        """The one to solve: where the moves played have led."""
        position = self.opening
        for number, move in enumerate(self.played, 1):
            try:
                position = self.play(position, move)
            except InputError as error:
                raise InputError(f"move {number}: {error.message}", self.name) from None
        return position

    def after(self, moves: str | Iterable[Move]) -> Self:
        """The game with more moves played: a list, or text such as "3342" or "10,3,3"."""
        words = self._split(moves) if isinstance(moves, str) else moves
        return replace(self, played=(*self.played, *(self._moves.get(str(word), word) for word in words)))

    def play(self, position: Position, move: Move) -> Position:
        """The position after a legal move, which may be given as text."""
        successors = {str(legal): after for legal, after in self.successors(position).items()}
        if not successors:
            raise InputError(f"expected no more moves, as the game is over, found {shown(move)}")
        if str(move) not in successors:
            raise InputError(f"expected a legal move ({listed(successors)}), found {shown(move)}")
        return successors[str(move)]

    def picture(self, position: Position) -> str:
        """The board, its caption, and the variables that are not on it."""
        values = {name: str(value) for name, value in zip(self.variables, position.values, strict=True)}
        on_board = {name for row in self.board for name in row}
        width = max((len(str(value)) for name in on_board for value in self.variables[name]), default=0)
        rows = [" ".join(values[name].rjust(width) for name in row) for row in self.board]
        others = [f"{name} = {value}" for name, value in values.items() if name not in on_board]
        return "\n".join(filter(None, [*rows, *others, self.caption])) or position.state

    @cached_property
    def _moves(self) -> dict[str, Move]:
        return {str(transition.move): transition.move for transition in self.transitions}

    def _split(self, text: str) -> list[str]:
        text = text.strip()
        if "," in text or text in self._moves:
            return [word.strip() for word in text.removesuffix(",").split(",")]
        if all(len(move) == 1 for move in self._moves):
            return re.findall(r"\S", text)
        return text.split()


def listed(moves: Iterable[Move]) -> str:
    """Short enough for one line."""
    words = [str(move) for move in moves]
    more = f" and {len(words) - _MOVES_LISTED} more" if len(words) > _MOVES_LISTED else ""
    return ", ".join(words[:_MOVES_LISTED]) + more
