"""A finite-horizon MDP over whole-number variables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from .circuit import ZERO, Circuit, Node

Option = tuple[Node, Node]  # a chance and a value


@dataclass(frozen=True)
class Variable:
    name: str
    node: Node  # the input that stands for it
    low: float  # infinite where only the task's rules bound it
    high: float
    start: int = 0  # a state variable's first value, or an action variable's value when left alone
    options: tuple[Option, ...] = ()  # what a state variable becomes, or what a shared draw gives

    @property
    def size(self) -> int:
        return int(self.high - self.low) + 1

    @property
    def expressions(self) -> list[Node]:
        return [node for option in self.options for node in option]


@dataclass(frozen=True)
class Task:
    """In each step an action is chosen, the reward is earned, and every state variable takes its next value.

    A state in which no action is legal must be avoided. The value is the expected sum of discounted rewards.
    """

    circuit: Circuit
    states: tuple[Variable, ...]
    actions: tuple[Variable, ...]
    reward: Node
    horizon: int
    discount: float = 1.0
    rules: tuple[Node, ...] = ()  # a legal action makes all of them true
    max_changes: int | None = None  # how many action variables may leave their `start` at once
    ends: Node = ZERO  # true in the states where the episode is over
    draws: tuple[Variable, ...] = ()  # made in this order after the action, and read by several expressions

    @property
    def expressions(self) -> list[Node]:
        drawn = (node for variable in (*self.draws, *self.states) for node in variable.expressions)
        return [self.reward, self.ends, *self.rules, *drawn]

    def after_the_step(self, conditions: Sequence[Node]) -> list[Node]:
        """These conditions on a state, as random ones on the next state."""
        return self.circuit.substitute(
            conditions, {v.node: self.circuit.draw(v.options) for v in self.states}
        )

    def without_actions(self) -> "Task":
        """The task in which doing nothing is the only choice."""
        return self.with_values({action.node: self.circuit.constant(action.start) for action in self.actions})

    def with_values(
        self, values: Mapping[Node, Node], builders: Mapping[Node, Callable[..., Node]] | None = None
    ) -> "Task":
        """The task with these inputs replaced, and without their variables."""
        old = self.expressions
        new = dict(zip(old, self.circuit.substitute(old, values, builders), strict=True))

        def rewritten(variables: Iterable[Variable]) -> tuple[Variable, ...]:
            return tuple(
                replace(v, options=tuple((new[p], new[x]) for p, x in v.options if new[p] != ZERO))
                for v in variables
                if v.node not in values
            )

        return replace(
            self,
            states=rewritten(self.states),
            actions=rewritten(self.actions),
            draws=rewritten(self.draws),
            reward=new[self.reward],
            ends=new[self.ends],
            rules=tuple(new[rule] for rule in self.rules),
        )
