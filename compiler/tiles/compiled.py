"""A board as PDDL in either encoding, and the way back from a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.result import Result
from ..errors import InputError
from ..pddl.compiled import CompiledPddl
from ..planners.classical import MAX_PATH_COST, step_words
from . import compact, literal
from .board import SILVER, Board
from .replay import Replay
from .results import layout_result

ENCODERS = {"compact": compact.encode, "literal": literal.encode}


@dataclass(frozen=True, kw_only=True)
class CompiledBoard(CompiledPddl):
    board: Board
    encoding: str

    def map_back(self, plan: Sequence[str]) -> Result:
        replay = self.replay(plan)
        return layout_result(replay.layout, "plan", None, plan=tuple(plan), pddl_cost=replay.pddl_cost)

    def replay(self, plan: Sequence[str]) -> Replay:
        """The encodings share no action name, so a plan for the other one is known by its first step."""
        own: Replay = compact.CompactReplay(self.board)
        other: Replay = literal.LiteralReplay(self.board)
        if self.encoding == "literal":
            own, other = other, own
        words = step_words(plan[0]) if plan else []
        replay = other if words and words[0] in other.actions else own
        replay.run(plan)
        return replay


def compile_board(board: Board, encoding: str | None) -> CompiledBoard:
    if (dearest := dearest_plan(board)) > MAX_PATH_COST:
        raise InputError(
            f"expected plans to cost at most {MAX_PATH_COST:,}, past which Fast Downward overflows, "
            f"found up to {dearest:,}: lower the costs, or solve with --engine milp",
            board.name,
        )
    encoding = encoding or "compact"
    task = ENCODERS[encoding](board)
    return CompiledBoard(
        instance=board.name,
        domain_pddl=task.domain,
        problem_pddl=task.problem,
        board=board,
        encoding=encoding,
    )


def dearest_plan(board: Board) -> int:
    """No sequence of actions costs more, in either encoding."""
    return sum(board.stock_costs[::-1][: len(board.free_cells)]) + board.debt * len(board.cells(SILVER))
