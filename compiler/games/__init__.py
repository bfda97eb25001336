"""Games of one or two agents, solved from their rules by goal regression."""

from ..planners.regression.automaton import Ending, Position, Transition
from ..planners.regression.solution import Solution
from .builtin import connect_four, nim, sliding_puzzle, tic_tac_toe
from .model import Game
from .rules import rule_lines
from .saved import load_solution, save_solution

__all__ = [
    "Ending",
    "Game",
    "Position",
    "Solution",
    "Transition",
    "connect_four",
    "load_solution",
    "nim",
    "rule_lines",
    "save_solution",
    "sliding_puzzle",
    "tic_tac_toe",
]
