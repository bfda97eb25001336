"""What the two encodings share when a plan is read back."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..errors import InputError, expected_one_of, shown
from ..planners.classical.task import step_words
from .board import Board
from .rules import Layout, RuleError, require

# The method that checks and applies an action, and the type of each of its parameters.
Action = tuple[Callable[..., None], Sequence[str]]


class Replay:
    """Follows one plan through an encoding's preconditions, and its tiles through the rule checker."""

    actions: Mapping[str, Action]
    objects: Mapping[str, Mapping[str, Any]]  # by type, then by PDDL name

    def __init__(self, board: Board) -> None:
        self.board = board
        self.layout = Layout(board)
        self.debts_charged = 0

    @property
    def pddl_cost(self) -> int:
        return self.layout.tile_cost + self.board.debt * self.debts_charged

    def run(self, plan: Sequence[str]) -> None:
        place = ""
        try:
            for number, step in enumerate(plan, 1):
                place = f"step {number}, {shown(step)}"
                self._apply(*step_words(step))
            place = f"the plan ends short of the goal, after step {len(plan)}"
            self.layout.require_all_gold()
            require(self.settled(), "the debts are not all settled")
        except RuleError as error:
            raise InputError(f"{place}: {error}", self.board.name) from None

    def settled(self) -> bool:
        raise NotImplementedError

    def _apply(self, action: str = "", *words: str) -> None:
        if action not in self.actions:
            raise RuleError(expected_one_of("an action", action, self.actions))
        method, types = self.actions[action]
        require(len(words) == len(types), f"expected {len(types)} arguments, found {len(words)}")
        for word, kind in zip(words, types, strict=True):
            require(word in self.objects[kind], f"expected a {kind} of this board, found {shown(word)}")
        method(*(self.objects[kind][word] for word, kind in zip(words, types, strict=True)))
