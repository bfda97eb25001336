"""An automaton as the engines read it: variables in groups, values by number, conditions as bit masks."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .automaton import Automaton, Condition, Move, Position, Rewards, Value
from .groups import Group, Step, find_groups
from .verdict import Verdict

Masks = dict[int, int]  # for each group that is constrained, a bit for each value allowed
Point = tuple[int, ...]  # the number of each group's value


class Effect(NamedTuple):
    """A move, where every group in `steps` has a value that its step knows."""

    move: Move
    target: str
    steps: dict[int, Step]

    def precondition(self) -> Masks:
        return {group: sum(1 << value for value in step) for group, step in self.steps.items()}


@dataclass(frozen=True)
class State:
    """A goal is a state with one ending, which always holds."""

    mover: int
    endings: list[tuple[Masks, Rewards]]
    stuck: Rewards
    effects: list[Effect]


class Task:
    """Covers every position that can be reached from `root`."""

    def __init__(self, automaton: Automaton, root: Position) -> None:
        self.automaton, self.root = automaton, root
        self.groups: list[Group] = []
        steps: dict[int, dict[int, Step]] = defaultdict(dict)
        for group, steps_of_group in find_groups(automaton, root):
            for transition, step in steps_of_group.items():
                steps[transition][len(self.groups)] = step
            self.groups.append(group)
        self._group_of = {name: g for g, group in enumerate(self.groups) for name in group.variables}
        self.endless = Verdict(automaton.rewards(None), None)
        self.states = {
            name: State(automaton.mover(name), [], automaton.rewards(automaton.stuck.get(name)), [])
            for name in automaton.states
        }
        for goal in automaton.goals:
            self.states[goal] = State(0, [({}, automaton.rewards(goal))], self.endless.rewards, [])
        for ending in automaton.endings:
            if all((masks := self._masks(ending.when)).values()):
                self.states[ending.state].endings.append((masks, automaton.rewards(ending.goal)))
        self._add_effects(steps)
        self.outcomes = sorted({self.endless.rewards, *map(automaton.rewards, automaton.goals)})
        # One agent alone is a zero-sum game against someone who never moves.
        self.zero_sum = all(len(rewards) == 1 or sum(rewards) == 0 for rewards in self.outcomes)

    @property
    def assignments(self) -> int:
        """The ways to give every group a value. A state has no more positions than that."""
        return math.prod(len(group.values) for group in self.groups)

    def point(self, position: Position) -> Point | None:
        """None for a position with values that cannot occur."""
        values = dict(zip(self.automaton.variables, position.values, strict=True))
        try:
            return tuple(
                group.number[tuple(map(values.__getitem__, group.variables))] for group in self.groups
            )
        except KeyError:
            return None

    def position(self, state: str, point: Point) -> Position:
        values: dict[str, Value] = {}
        for group, value in zip(self.groups, point, strict=True):
            values.update(zip(group.variables, group.values[value], strict=True))
        return Position(state, tuple(values[name] for name in self.automaton.variables))

    def takes_at_once(self, state: str, verdict: Verdict) -> bool:
        """Whether one move with this verdict settles a position, whatever its unsettled moves lead to."""
        return self.zero_sum and verdict.wins(self.states[state].mover)

    def best_first(self, state: str, verdicts: Iterable[Verdict]) -> list[Verdict]:
        return sorted(verdicts, key=lambda verdict: verdict.appeal(self.states[state].mover), reverse=True)

    def spell(self, verdict: Verdict) -> str:
        """A verdict as one word of a file."""
        return f"{self.outcomes.index(verdict.rewards)}:{'' if verdict.plies is None else verdict.plies}"

    def parse(self, word: str) -> Verdict:
        outcome, plies = word.split(":")
        return Verdict(self.outcomes[int(outcome)], int(plies) if plies else None)

    def digest(self) -> str:
        """Differs whenever stored sets of positions would mean something else."""
        parts: list[object] = [(group.variables, group.values) for group in self.groups]
        for name, state in self.states.items():
            effects = [
                (move, target, [(group, sorted(step.items())) for group, step in steps.items()])
                for move, target, steps in state.effects
            ]
            parts.append((name, state.mover, state.endings, state.stuck, effects))
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def _masks(self, condition: Condition) -> Masks:
        return {
            g: self.groups[g].mask(condition) for g in sorted({self._group_of[name] for name in condition})
        }

    def _add_effects(self, steps_of: dict[int, dict[int, Step]]) -> None:
        """Transitions of one move on one group become a single effect."""
        joined: dict[tuple[str, Move, str, int], Step] = {}
        for number, transition in enumerate(self.automaton.transitions):
            steps = steps_of[number]
            if not all(steps.values()):
                continue
            if len(steps) == 1:
                [(group, step)] = steps.items()
                key = (transition.source, transition.move, transition.target, group)
                if key in joined and joined[key].keys().isdisjoint(step):
                    joined[key].update(step)
                    continue
                joined[key] = dict(step)
                steps = {group: joined[key]}
            self.states[transition.source].effects.append(Effect(transition.move, transition.target, steps))


def set_bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
