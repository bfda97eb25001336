"""Exact scores and best moves, from questions of the form: is the score at least this goal?"""

from collections.abc import Callable, Iterable, Iterator

from ...errors import EngineError
from .board import Board, Stones

# For a position, a goal and a number of nodes: a bound that settles the question, or None if they run out.
Prove = Callable[[Stones, int, int], int | None]

_ALL_NODES = 2**60
_FIRST_NODES = 2**16
_SHORT_END_SHARE = 32  # one node in so many goes to a quick win, and as many to a quick loss
_MOST_SHORT_END_NODES = 2**23
_GUESS_NODES = 2**14


class Scores:
    def __init__(self, board: Board, prove: Prove) -> None:
        self._board, self._prove = board, prove
        self._bounds: dict[Stones, tuple[int, int]] = {}

    def bounds(self, stones: Stones) -> tuple[int, int]:
        """What has been proven so far."""
        if stones not in self._bounds:
            self._bounds[stones] = self._board.plain_bounds(stones)
        return self._bounds[stones]

    def value_bounds(self, stones: Stones) -> tuple[int, int]:
        lower, upper = self.bounds(stones)
        return _sign(lower), _sign(upper)

    def value(self, stones: Stones) -> int:
        """1, 0 or -1. The search for a win may follow long games although a short one is forced, so it takes
        turns with a search for short ones."""
        nodes = _FIRST_NODES
        while len(set(known := self.value_bounds(stones))) > 1:
            if self._reaches(stones, known[1], nodes) is None:
                self._look_for_short_end(stones, min(nodes // _SHORT_END_SHARE, _MOST_SHORT_END_NODES))
                nodes *= 4
        return known[0]

    def score(self, stones: Stones) -> int:
        """Unless the end is near, works outward from the value: each proof then builds on the last."""
        value = self.value(stones)
        self._look_for_short_end(stones, _FIRST_NODES // _SHORT_END_SHARE)
        while (known := self.bounds(stones))[0] < known[1]:
            self._reaches(stones, known[0] + 1 if value > 0 else known[1])
        return known[0]

    def best_moves(self, stones: Stones, columns: Iterable[int]) -> Iterator[int]:
        """Those among all the legal `columns` that keep the score, in the order given."""
        score, successors = self.score(stones), self._board.successors(stones)
        untried, found = list(columns), False
        while untried:
            column = untried.pop(0)
            after = successors[column]
            self._narrow(after, lower=-score)
            if not (found or untried):  # some move is best
                self._narrow(after, upper=-score)
            if not self._reaches(after, 1 - score):
                found = True
                yield column

    def guess(self, stones: Stones, columns: Iterable[int]) -> int:
        """After a little search: a proven win, or else the first column that is not known to be worse."""
        successors = self._board.successors(stones)

        def promise(column: int) -> tuple[int, int]:
            after = successors[column]
            self._look_for_short_end(after, _GUESS_NODES)
            for goal in (0, 1):
                self._reaches(after, goal, _GUESS_NODES)
            lower, upper = self.bounds(after)
            return max(0, -upper), min(1, -lower)

        return max(columns, key=promise)

    def _look_for_short_end(self, stones: Stones, nodes: int) -> None:
        """A goal near the highest or lowest score limits the depth. Each ply more takes some times longer."""
        while (upper := self.bounds(stones)[1]) > 0 and self._reaches(stones, upper, nodes) is False:
            pass
        while (lower := self.bounds(stones)[0]) < 0 and self._reaches(stones, lower + 1, nodes):
            pass

    def _reaches(self, stones: Stones, goal: int, nodes: int = _ALL_NODES) -> bool | None:
        """Whether the score is `goal` or more. None if the nodes run out."""
        lower, upper = self.bounds(stones)
        if not lower < goal <= upper:
            return goal <= lower
        if (bound := self._prove(stones, goal, nodes)) is None:
            return None
        if bound >= goal:
            self._narrow(stones, lower=bound)
        else:
            self._narrow(stones, upper=bound)
        return bound >= goal

    def _narrow(self, stones: Stones, lower: int = -_ALL_NODES, upper: int = _ALL_NODES) -> None:
        known_lower, known_upper = self.bounds(stones)
        lower, upper = max(lower, known_lower), min(upper, known_upper)
        if lower > upper:
            raise EngineError("the search proved two bounds that contradict each other; try --no-cache")
        self._bounds[stones] = lower, upper


def _sign(score: int) -> int:
    return (score > 0) - (score < 0)
