"""Finds an end that is forced within a few plies, from the positions of those plies alone.

It is backward induction from a layer, the *horizon*, whose running positions are *open*: nothing is
known of them. A position is settled if none of its moves leads to an open one, or if its best settled move is
one that no open one could equal. Otherwise it is open too. So every verdict found is exact.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from .automaton import Move, Position, Rewards
from .diagram_space import Diagram, TooMuchWork
from .reachable import Positions, Reachable
from .task import Task
from .verdict import Verdict

MAX_PLIES = 32
_Classes = dict[Verdict, Positions]


class ForcedEnd(NamedTuple):
    verdict: Verdict
    best_moves: list[Move]
    line: list[Move]


class Lookout:
    """Looks for a forced end after each ply of the forward pass, until `effort` is spent. Once it has found
    one, the solve may spend `patience` more before it raises TooMuchWork. Both are counted in nodes."""

    def __init__(self, effort: float, patience: float, on_found: Callable[[ForcedEnd], None]) -> None:
        self._effort, self._patience, self._on_found = effort, patience, on_found

    def __call__(self, reachable: Reachable) -> None:
        horizons = range(len(reachable.layers) - 1, MAX_PLIES + 1)
        if not reachable.complete:
            horizons = horizons[:1]
        elif reachable.graded:  # otherwise a game can last longer than the shortest way to any position
            return
        if self._effort <= 0:
            return
        space, found = reachable.space, None
        space.allowance = self._effort
        with suppress(TooMuchWork):
            found = next(filter(None, (forced_end(reachable, plies) for plies in horizons)), None)
        self._effort, space.allowance = space.allowance, math.inf
        if found:
            self._effort, space.allowance = 0, self._patience
            self._on_found(found)


def forced_end(reachable: Reachable, plies: int) -> ForcedEnd | None:
    """The layers must reach that far, or be complete."""
    task = reachable.task
    by_ply: list[_Classes] = []
    later: tuple[_Classes, Positions] | None = None
    for layer in reversed(_positions_by_ply(reachable, plies)):
        later = _settle(reachable, layer, later)
        by_ply.insert(0, later[0])

    def verdict_at(position: Position, ply: int) -> Verdict | None:
        point = task.point(position)
        assert point is not None
        assignment = reachable.space.assignment(point)
        holding = (
            verdict
            for verdict, positions in by_ply[ply].items()
            if position.state in positions and positions[position.state].eval(assignment)
        )
        return next(holding, None)

    def best(position: Position, ply: int, verdict: Verdict) -> dict[Move, Position]:
        assert verdict.plies is not None
        wanted = Verdict(verdict.rewards, verdict.plies - ply - 1)
        successors = task.automaton.successors(position).items()
        return {move: after for move, after in successors if verdict_at(after, ply + 1) == wanted}

    if (verdict := verdict_at(task.root, 0)) is None:
        return None
    position, line = task.root, list[Move]()
    while len(line) != verdict.plies:
        move, position = next(iter(best(position, len(line), verdict).items()))
        line.append(move)
    return ForcedEnd(verdict, list(best(task.root, 0, verdict)), line)


def _positions_by_ply(reachable: Reachable, plies: int) -> list[Positions]:
    """Each set holds every successor of the one before. A layer alone lacks those that occurred earlier."""
    if reachable.graded:
        return reachable.layers[: plies + 1]
    nothing, unions = reachable.space.nothing, [reachable.layers[0]]
    for layer in reachable.layers[1 : plies + 1]:
        earlier = unions[-1]
        unions.append(earlier | {name: earlier.get(name, nothing) | new for name, new in layer.items()})
    return unions + unions[-1:] * (plies + 1 - len(unions))


def _settle(
    reachable: Reachable, layer: Positions, later: tuple[_Classes, Positions] | None
) -> tuple[_Classes, Positions]:
    """The classes of a layer and its open positions, from those of the next."""
    task = reachable.task
    classes: _Classes = {}
    still_open: Positions = {}
    for name, positions in layer.items():
        over, unsettled = reachable.split(name, positions)
        for rewards, ended in over.items():
            classes.setdefault(Verdict(rewards, 0), {})[name] = ended
        still_open[name] = unsettled
        if later is None:
            continue
        waiting: Diagram | None = None  # where a move leads to an open position
        for verdict in task.best_first(name, later[0]):
            found = unsettled & reachable.predecessors(name, later[0][verdict])
            unsettled &= ~found
            if found.satisfiable() and not _beats_open_moves(task, task.states[name].mover, verdict):
                waiting = reachable.predecessors(name, later[1]) if waiting is None else waiting
                found &= ~waiting
            if found.satisfiable():
                classes.setdefault(verdict.one_earlier(), {})[name] = found
                still_open[name] &= ~found
    return classes, still_open


def _beats_open_moves(task: Task, mover: int, verdict: Verdict) -> bool:
    """True of the mover's best win, if any position with as fast a way to it is settled. That holds if the
    game is over there, or if each agent either hurries to that end or accepts it only for want of another."""
    rewards = verdict.rewards
    if not _hurries_to(task, mover, rewards):
        return False
    others = (agent for agent in range(len(rewards)) if agent != mover)
    return verdict.plies == 0 or all(
        _hurries_to(task, other, rewards) or _shuns(task, other, rewards) for other in others
    )


def _hurries_to(task: Task, agent: int, rewards: Rewards) -> bool:
    return rewards[agent] > 0 and rewards == _ranked(task, agent)[-1]


def _shuns(task: Task, agent: int, rewards: Rewards) -> bool:
    return rewards[agent] <= 0 and rewards == _ranked(task, agent)[0]


def _ranked(task: Task, agent: int) -> list[Rewards]:
    return sorted(task.outcomes, key=lambda rewards: Verdict(rewards, 0).appeal(agent))
