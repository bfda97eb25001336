"""A board as PDDL in either encoding, and the way back from a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..core.result import Result
from ..errors import InputError
from ..pddl.compiled import CompiledPddl
from ..planners.classical.task import MAX_PATH_COST, PddlTask, step_words
from . import compact, literal
from .board import Board
from .bounds import dearest_layout
from .results import layout_result
from .rules import checked_layout

ENCODERS = {"compact": compact.encode, "literal": literal.encode}


@dataclass(frozen=True, kw_only=True)
class CompiledBoard(CompiledPddl):
    board: Board
    encoding: str

    def other_encodings(self) -> Iterator[PddlTask]:
        return (encode(self.board) for name, encode in ENCODERS.items() if name != self.encoding)

    def map_back(self, plan: Sequence[str]) -> Result:
        return plan_result(self.board, plan, "plan", None)


def plan_result(board: Board, plan: Sequence[str], engine: str, lower: int | None, **effort: Any) -> Result:
    """For a plan of either encoding: they share no action's name."""
    steps = [step_words(step) for step in plan]
    layout = checked_layout(board, compact.placements(board, steps) + literal.placements(board, steps))
    debts = sum(words[0] in ("pay-debt", "pay_debt") for words in steps)
    pddl_cost = layout.tile_cost + board.debt * debts
    return layout_result(layout, engine, lower, plan=tuple(plan), pddl_cost=pddl_cost, **effort)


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
