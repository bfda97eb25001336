"""Tile paths, as the API and the command line see them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result
from ..files.source import Source
from .board import Board
from .compiled import ENCODERS, compile_board
from .pddl_reader import is_pddl_board, read_pddl_board
from .results import layout_of
from .solving import solve
from .text import describe_layout
from .toml_reader import is_toml_board, read_toml_board

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TilePaths(Domain[Board]):
    name = "tiles"
    objective = "cost"
    engines = ("fast-downward", "milp", "steiner")
    encodings = tuple(ENCODERS)
    picture_engine = "auto"

    def instance_file(self, suite: str, number: int) -> Path:
        return Path(__file__).parent / "boards" / f"{number:02}.toml"

    def recognises(self, source: Source) -> bool:
        return is_toml_board(source) or is_pddl_board(source)

    def read(self, source: Source, **keywords: Any) -> Board:
        return read_toml_board(source) if is_toml_board(source) else read_pddl_board(source)

    def solve(self, problem: Board, options: Options) -> Result:
        return solve(problem, options)

    def describe(self, problem: Board, result: Result) -> str:
        return describe_layout(layout_of(problem, result))

    def compile(self, problem: Board, options: Options) -> Compiled:
        return compile_board(problem, options.encoding)

    def draw(self, problem: Board, result: Result) -> "Figure":
        from .picture import draw_board

        return draw_board(problem, result)


DOMAIN = TilePaths()
