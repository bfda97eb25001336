"""A board as PDDL in either encoding, and the way back from a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.result import Result
from ..errors import InputError
from ..pddl.compiled import CompiledPddl
from ..planners.classical.task import MAX_PATH_COST, step_words
from . import compact, literal
from .board import Board
from .bounds import dearest_layout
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
    if (dearest := dearest_layout(board)) > MAX_PATH_COST:
        raise InputError(
            f"expected plans to cost at most {MAX_PATH_COST:,}, past which Fast Downward overflows, "
            f"found up to {dearest:,}: lower the costs, or solve with --engine milp or steiner",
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
