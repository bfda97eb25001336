"""A solution that holds every position, as a policy."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..core.policy import Policy
from ..planners.regression.automaton import Position
from ..planners.regression.solution import Solution, WholeSolution
from ..planners.regression.task import Task
from ..planners.regression.verdict import Verdict
from ..planners.regression.watch import Watch
from ..planners.runtime.budget import Budget
from .model import Game


class WholePolicy(Policy[Game], Solution):
    def __init__(self, game: Game, solution: WholeSolution) -> None:
        Policy.__init__(self, game)
        Solution.__init__(self, solution.automaton)
        self.solution = solution

    def __getattr__(self, name: str) -> Any:
        """The solution's `size`, `positions` and so on."""
        return getattr(self.solution, name)

    def _find(self, position: Position) -> Verdict | None:
        return self.solution._find(position)

    def __reduce__(self) -> tuple[Any, ...]:
        """Decision diagrams live outside Python, and leave it only as files."""
        with TemporaryDirectory(prefix="planc-") as folder:
            self.solution.write(path := Path(folder, "classes"))
            parts = type(self.solution), self.automaton, self.solution.positions, path.read_bytes()
        return _restored, (self.problem, *parts)


def _restored(game: Game, kind: type[WholeSolution], solved: Game, count: int, classes: bytes) -> WholePolicy:
    watch = Watch(Budget(), lambda *_: None)
    with TemporaryDirectory(prefix="planc-") as folder:
        (path := Path(folder, "classes")).write_bytes(classes)
        task = Task(solved, solved.position)
        return WholePolicy(game, watch.run(lambda: kind.read(task, count, path, watch)))
