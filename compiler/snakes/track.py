"""Where steps along the lanes lead, before any trap, snake or ladder."""

from collections.abc import Sequence
from itertools import pairwise

from .board import Board


class Track:
    def __init__(self, board: Board) -> None:
        self.board = board
        aside = {square for lane in board.lanes for square in lane.squares}
        self.main = [square for square in (*board.squares, board.length) if square not in aside]
        self.next = dict(pairwise(self.main))
        self.previous = {after: before for before, after in self.next.items()}
        for lane in board.lanes:
            self.next.update(pairwise((*lane.squares, lane.join)))
            self.previous.update(pairwise((*reversed(lane.squares), lane.fork)))
        # The first step of a move from each square, with its chance.
        self.branches = {square: {self.next[square]: 1.0} for square in board.squares}
        for lane in board.lanes:
            self.branches[lane.fork][lane.first] = float(lane.chance)
            left = self.branches[lane.fork][self.next[lane.fork]] - lane.chance
            self.branches[lane.fork][self.next[lane.fork]] = left if left > 1e-12 else 0.0

    def landings(self, square: int, branch: int, faces: Sequence[int]) -> list[int]:
        """Where the roll of each face ends, when the first step forward is to `branch`."""
        ahead, behind = self._ahead(square, branch, max(faces)), self._behind(square, -min(faces))
        return [ahead[face] if face >= 0 else behind[-face] for face in faces]

    def _ahead(self, square: int, branch: int, longest: int) -> list[int]:
        path, goal = [square, branch], self.board.length
        while len(path) <= longest and path[-1] != goal:
            path.append(self.next[path[-1]])
        past_goal = {"win": [goal], "stay": [square], "circle": self.main}[self.board.overshoot]
        return path + [past_goal[steps % len(past_goal)] for steps in range(longest + 1 - len(path))]

    def _behind(self, square: int, longest: int) -> list[int]:
        """A move back keeps to the lane of its square, then to the main lane, and stops at the start."""
        path = [square]
        for _ in range(longest):
            path.append(self.previous.get(path[-1], path[-1]))
        return path

    def after_penalty(self, square: int) -> int:
        return self._behind(square, self.board.penalty_steps)[-1]

    def distances(self) -> dict[int, float]:
        """The single steps from each square to the goal, averaged over the lanes at a fork."""
        steps = {self.board.length: 0.0}
        for square in reversed(self.main[:-1]):
            for lane in self.board.lanes:
                if lane.fork == square:
                    steps.update({own: steps[lane.join] + lane.last + 1 - own for own in lane.squares})
            steps[square] = 1 + sum(
                chance * steps[branch] for branch, chance in self.branches[square].items()
            )
        return steps
