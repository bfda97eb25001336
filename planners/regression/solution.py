"""The one interface to a solved game, whichever way its classes of positions are held."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from ..errors import InputError
from .automaton import Automaton, Move, Position
from .task import Masks, Point, Task
from .verdict import Verdict
from .watch import Watch

if TYPE_CHECKING:
    from .reachable import AfterPly


class Rule(NamedTuple):
    """In `state`, where `cube` holds and no exception does, unless an earlier rule applies."""

    state: str
    cube: Masks
    exceptions: Sequence[Masks]
    verdict: Verdict
    move: Move | None  # keeps the reward, and a winner's pace; None at the end, or where every move loses


class Solution(ABC):
    """Perfect play in a game, from the position that was solved."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton

    def covers(self, position: Position) -> bool:
        """True of every position that can be reached from the one that was solved."""
        return self._find(position) is not None

    def verdict(self, position: Position) -> Verdict:
        """Each agent's reward, and the plies to the end, under perfect play."""
        if (verdict := self._find(position)) is None:
            raise cannot_arise()
        return verdict

    def best_moves(self, position: Position) -> list[Move]:
        """All the moves that keep both the rewards and the pace."""
        return [move for move, _ in self._best_successors(position)]

    def best_line(self, position: Position) -> list[Move] | None:
        """One perfect game from here; None if that is endless."""
        if (plies := self.verdict(position).plies) is None:
            return None
        line = []
        for _ in range(plies):
            move, position = next(self._best_successors(position))
            line.append(move)
        return line

    def _best_successors(self, position: Position) -> Iterator[tuple[Move, Position]]:
        verdict = self.verdict(position)
        for move, after in self.automaton.successors(position).items():
            if self.verdict(after).one_earlier() == verdict:
                yield move, after

    @abstractmethod
    def _find(self, position: Position) -> Verdict | None: ...


class WholeSolution(Solution):
    """Holds the verdict of every position that can arise."""

    engine: ClassVar[str]
    unit: ClassVar[str]  # what `size` counts
    size: int

    def __init__(self, task: Task, positions: int) -> None:
        super().__init__(task.automaton)
        self.task = task
        self.positions = positions  # that can be reached from the task's root

    def _find(self, position: Position) -> Verdict | None:
        point = self.task.point(position)
        return None if point is None else self._look_up(position.state, point)

    @abstractmethod
    def _look_up(self, state: str, point: Point) -> Verdict | None: ...

    @abstractmethod
    def rules(self) -> Iterator[Rule]:
        """State by state. Where none applies, play is endless."""

    @abstractmethod
    def write(self, path: Path) -> None: ...

    @classmethod
    @abstractmethod
    def read(cls, task: Task, positions: int, path: Path, watch: Watch) -> Self:
        """What `write` wrote, for a task with the same digest."""

    @classmethod
    @abstractmethod
    def solve(cls, task: Task, watch: Watch, after_ply: "AfterPly | None" = None) -> Self: ...


def cannot_arise() -> InputError:
    return InputError("expected a position that can arise from the solved one, found another")
