"""Snakes and Ladders behind the common interface."""

import math
from typing import TYPE_CHECKING, Any

from ..domain import Domain
from ..errors import InputError, LimitError
from ..options import Options
from ..result import Result, Status
from ..simulation import Simulation
from ..source import Source
from .board import Board
from .report import policy_text
from .toml_reader import is_board, read_board

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXACT = 1e-9  # a relative error above this is reported as bounds


class Snakes(Domain[Board]):
    name = "snakes"
    engines = ("exact",)
    simulators = ("builtin",)
    picture_engine = "auto"

    def recognises(self, source: Source) -> bool:
        return is_board(source)

    def read(self, source: Source, **keywords: Any) -> Board:
        return read_board(source)

    def solve(self, problem: Board, options: Options) -> Result:
        from ..planners.mdp import PrecisionError, solve
        from .model import best_die, board_mdp

        keys: dict[str, Any] = {"instance": problem.name, "domain": self.name, "engine": "exact"}
        try:
            solution = solve(board_mdp(problem, options.budget), method="policy", budget=options.budget)
        except PrecisionError as error:
            raise LimitError(f"{problem.name}: {error}") from None
        except (LimitError, MemoryError) as error:
            status = Status.MEMOUT if isinstance(error, MemoryError) else Status.TIMEOUT
            return Result(**keys, status=status, objective="cost")
        turns = {square: solution.value(square) for square in problem.squares}
        policy = {
            square: best_die(solution, square) if turns[square] < math.inf else None for square in turns
        }
        keys |= {"policy": policy, "extras": {"turns": tuple(turns.values()), "dice": tuple(policy.values())}}
        value = turns[problem.start]
        if value == math.inf:
            return Result(**keys, status=Status.UNSOLVABLE, objective="cost")
        doubt = solution.error if solution.error > EXACT * value else 0
        status = Status.BOUNDED if doubt else Status.OPTIMAL
        return Result(
            **keys, status=status, objective="cost", value=value, lower=value - doubt, upper=value + doubt
        )

    def describe(self, problem: Board, result: Result) -> str:
        return policy_text(problem, result)

    def simulate(
        self, problem: Board, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .simulator import Simulator, check_effort

        if len(result.dice) != len(problem.squares):
            raise InputError(
                f"expected a result for this board, found one for {result.instance}", problem.name
            )
        check_effort(result.turns[:1], episodes)
        turns = Simulator(problem, result.dice, seed).play(problem.start, episodes)
        return Simulation.of(problem.name, simulator, turns)

    def draw(self, problem: Board, result: Result) -> "Figure":
        from .picture import board_figure

        return board_figure(problem, result)


DOMAIN = Snakes()
