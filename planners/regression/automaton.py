"""The rules of a game, and what they mean for one position at a time."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError, shown

Value = str | int
Move = str | int
Condition = Mapping[str, Value | Collection[Value]]  # each named variable has the value, or one of the values
Rewards = tuple[float, ...]  # in the order of the agents


class Position(NamedTuple):
    state: str
    values: tuple[Value, ...]  # in the order of the variables


@dataclass(frozen=True)
class Transition:
    """One ply. Transitions may share a move, as long as no two of them apply in a position that can arise."""

    move: Move
    source: str
    target: str  # a state or a goal
    pre: Condition = field(default_factory=dict)
    post: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Ending:
    """In `state`, the game is over with `goal` as soon as `when` holds. The first that holds counts."""

    state: str
    goal: str
    when: Condition = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Automaton:
    """Endless play gives every agent 0, and so does having no move in a state that `stuck` leaves out.

    The engines expect one that has passed `checks.check_automaton`.
    """

    agents: Sequence[str]
    variables: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    initial: Mapping[str, Value] = field(default_factory=dict)
    states: Mapping[str, str]  # the agent who moves in each
    start: str
    goals: Mapping[str, Mapping[str, float]]  # each agent's reward
    transitions: Sequence[Transition]
    endings: Sequence[Ending] = ()
    stuck: Mapping[str, str] = field(default_factory=dict)  # the goal reached when a state has no move

    @property
    def opening(self) -> Position:
        return Position(self.start, tuple(self.initial[name] for name in self.variables))

    def mover(self, state: str) -> int:
        """The number of the agent to move. A goal has none, and is seen from the first agent's side."""
        return self.agents.index(self.states[state]) if state in self.states else 0

    def rewards(self, goal: str | None) -> Rewards:
        """Those of a goal, or of a draw that has none."""
        return tuple(self.goals[goal][agent] if goal else 0 for agent in self.agents)

    def successors(self, position: Position) -> dict[Move, Position]:
        """The legal moves, and where they lead. There are none once the game is over."""
        values = dict(zip(self.variables, position.values, strict=True))
        if any(ending.state == position.state and _holds(ending.when, values) for ending in self.endings):
            return {}
        applying: dict[Move, int] = {}
        successors = {}
        for number, transition in self._leaving.get(position.state, ()):
            if _holds(transition.pre, values):
                if (other := applying.setdefault(transition.move, number)) != number:
                    raise InputError(
                        f"expected the move {shown(transition.move)} to have one result, "
                        f"found that transitions no. {other} and {number} both apply to {shown(values)}"
                    )
                after = tuple({**values, **transition.post}.values())
                successors[transition.move] = Position(transition.target, after)
        return successors

    @cached_property
    def _leaving(self) -> dict[str, list[tuple[int, Transition]]]:
        leaving: dict[str, list[tuple[int, Transition]]] = {}
        for number, transition in enumerate(self.transitions, 1):
            leaving.setdefault(transition.source, []).append((number, transition))
        return leaving


def allowed(values: Value | Collection[Value]) -> Collection[Value]:
    """What a condition says of one variable, as a collection."""
    return (values,) if isinstance(values, str | int) else values


def _holds(condition: Condition, values: Mapping[str, Value]) -> bool:
    return all(values[name] in allowed(wanted) for name, wanted in condition.items())
