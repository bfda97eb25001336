"""Games as a domain of planc."""

from typing import Any

from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result
from ..files.source import Source
from .model import Game
from .reader import is_game, read_game
from .solving import ENGINES, solve_game
from .wording import describe


class Games(Domain[Game]):
    name = "games"
    value_noun = "reward of the side to move"
    engines = ENGINES

    def recognises(self, source: Source) -> bool:
        return is_game(source)

    def read(self, source: Source, **keywords: Any) -> Game:
        return read_game(source)

    def solve(self, problem: Game, options: Options) -> Result:
        return solve_game(problem, options)

    def describe(self, problem: Game, result: Result) -> str:
        return describe(problem, result)


DOMAIN = Games()
