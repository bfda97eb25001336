"""Snakes and Ladders behind the common interface."""

from typing import TYPE_CHECKING, Any

from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result
from ..core.simulation import Simulation
from ..files.source import Source
from .board import Board
from .report import policy_text
from .solving import game_lengths, solve_board
from .toml_reader import is_board, read_board

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Snakes(Domain[Board]):
    name = "snakes"
    value_noun = "expected number of turns"
    objective = "cost"
    engines = ("exact",)
    simulators = ("builtin",)
    picture_engine = "auto"

    def recognises(self, source: Source) -> bool:
        return is_board(source)

    def read(self, source: Source, **keywords: Any) -> Board:
        return read_board(source)

    def solve(self, problem: Board, options: Options) -> Result:
        return solve_board(problem, options.budget)

    def describe(self, problem: Board, result: Result) -> str:
        return policy_text(problem, result)

    def simulate(
        self, problem: Board, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .simulator import Simulator, check_effort

        check_effort(game_lengths(problem, result)[:1], episodes)
        turns = Simulator(problem, result.dice, seed).play(problem.start, episodes)
        return Simulation.of(problem.name, simulator, turns)

    def draw(self, problem: Board, result: Result) -> "Figure":
        from .picture import board_figure

        return board_figure(problem, result)


DOMAIN = Snakes()
