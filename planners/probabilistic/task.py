"""A probabilistic task over numbered facts, and what can be asked about it.

The literal 2f says that fact f is true, and 2f + 1 that it is false. The literal ~d, which is negative,
says that one of the conditions in `disjunctions[d]` holds.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

Condition = tuple[int, ...]  # literals that all hold


class Change(NamedTuple):
    """Conditions are read in the state before the action, and a true literal wins over its opposite."""

    condition: Condition
    literals: tuple[int, ...]
    cost: float = 0.0  # negative for a gain


class Branch(NamedTuple):
    chance: float
    changes: tuple[Change, ...]


Draw = tuple[Branch, ...]  # exactly one of them happens


class Action(NamedTuple):
    precondition: Condition
    draws: tuple[Draw, ...]  # independent of each other; what is sure is a draw of one branch

    def changes(self) -> Iterator[Change]:
        return (change for draw in self.draws for branch in draw for change in branch.changes)


@dataclass(frozen=True)
class Task:
    facts: int
    start: tuple[Draw, ...]  # applied to the state in which every fact is false
    actions: Sequence[Action]
    disjunctions: Sequence[Sequence[Condition]]  # each uses only earlier ones
    goal: Sequence[Condition]  # one of them holds; a goal ends the run


class Aim(Enum):
    CHANCE = auto()  # the highest chance of the goal
    CHANCE_THEN_COST = auto()  # and among such policies, the least mean cost of the runs that reach it
    TOTAL = auto()  # the least mean of a run's costs and what is paid at its end


@dataclass(frozen=True)
class Objective:
    """The agent may stop in any state, and must when no action or step is left."""

    aim: Aim
    horizon: int | None = None
    at_goal: float = 0.0  # these two are paid at the end of a run, under Aim.TOTAL
    at_stop: float = math.inf
