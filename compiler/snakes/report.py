"""Policies and studies as text."""

import math
from collections.abc import Sequence

from ..core.result import Result
from ..files.text_table import text_table
from .board import Board
from .studies import Simulations, Strategies


def policy_text(board: Board, result: Result) -> str:
    rows = [
        (square, _feature(board, square), board.dice[die - 1].name if die else "", turns_text([turns]))
        for square, die, turns in zip(board.squares, result.dice, result.turns, strict=True)
    ]
    return text_table(("square", "", "die", "turns"), rows, "><<>")


def strategies_text(board: Board, strategies: Strategies) -> str:
    rows = [(name, turns_text(turns)) for name, turns in strategies.items()]
    return text_table(("strategy", f"turns from square {board.start}"), rows, "<>")


def simulations_text(board: Board, result: Result, simulations: Simulations) -> str:
    rows = [
        (square, f"{turns:.4f}", f"{games.mean:.4f}", f"{games.stderr:.4f}")
        for square, turns, games in zip(board.squares, result.turns, simulations, strict=True)
        if games
    ]
    return text_table(("square", "theory", "simulated", "standard error"), rows, ">>>>")


def turns_text(turns: Sequence[float] | None, digits: int = 4) -> str:
    """Of the first square."""
    if turns is None:
        return "too many to compute"
    return "never finishes" if turns[0] == math.inf else f"{turns[0]:.{digits}f}"


def _feature(board: Board, square: int) -> str:
    for kind, jumps in (("snake", board.snakes), ("ladder", board.ladders)):
        if square in jumps:
            return f"{kind} to {jumps[square]}"
    return board.traps.get(square, "")
