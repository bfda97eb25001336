"""Which variables can still matter, for each state. States that differ only in the others are one.

From a state, the values that each variable may have are followed forward: step by step at first, then for all
later steps at once. Going back, a variable matters in a step if the reward or a rule may read it, or if a
variable that matters in the next step may. Two states that agree on what matters give the same rewards and
legal actions for ever, under the same actions and draws.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .circuit import ONE, ZERO, Circuit, Node
from .layout import Flags, Ints, Layout
from .possibility import MAX_CASES, May, Possibility, may_of_cases
from .programs import Logic
from .task import Task, Variable

_SINGLE_STEPS = 8
_MOST_DRAWS_IN_TURN = 8  # each takes a pass over the whole task


class Matters(NamedTuple):
    now: Ints  # masks of packed states
    next: Ints
    draws: Flags

    @classmethod
    def everything(cls, states: Ints, draws: int) -> "Matters":
        masks = np.full_like(states, -1)
        return cls(masks, masks, np.ones((draws, states.shape[1]), np.bool_))


class Relevance:
    def __init__(self, task: Task, guards: Mapping[Node, Node]) -> None:
        """`guards` say in which states an action variable may leave its default."""
        self._layout = Layout(task.states)
        logic = Circuit(task.circuit.budget)
        possibility = Possibility(task.circuit, logic, lambda _: None)
        followed = [v for v in task.states if v.size <= MAX_CASES]
        atoms = {v.node: {v.low + code: logic.input(True) for code in range(v.size)} for v in followed}
        possibility.known |= {node: may_of_cases(logic, cases) for node, cases in atoms.items()}
        for action in task.actions:
            if action.node in guards:
                cases = {action.start: ONE, 1 - action.start: possibility.may(guards[action.node]).other}
                possibility.known[action.node] = May(cases[0], cases[1], {0: cases[0], 1: cases[1]})
        for draw in task.draws:
            if draw.size <= MAX_CASES:
                possibility.known[draw.node] = may_of_cases(logic, possibility.outcomes(draw))
        inputs = [atom for cases in atoms.values() for atom in cases.values()]
        self._forward = Logic(logic, inputs, [x for v in followed for x in possibility.outcomes(v).values()])
        wanted = [(variable, logic.input(True)) for variable in task.states]
        reads = possibility.reads([task.reward, task.ends, *task.rules, *guards.values()], wanted, task.draws)
        outputs = [reads.get(variable.node, ZERO) for variable in (*task.states, *task.draws)]
        self._backward = Logic(logic, [*inputs, *(when for _, when in wanted)], outputs)

    def of(self, states: Ints) -> Matters:
        count, variables = states.shape[1], len(self._layout.fields)
        steps = [self._atoms(states)]
        while len(steps) <= _SINGLE_STEPS:
            steps.append(self._forward.run(steps[-1]))
            if np.array_equal(steps[-1], steps[-2]):
                break
        later = steps.pop()
        while not np.array_equal(later, wider := later | self._forward.run(later)):
            later = wider
        marks = np.zeros((variables, later.shape[1]), np.int64)
        while not np.array_equal(marks, more := self._backward.run(np.vstack([later, marks]))[:variables]):
            marks = more
        for atoms in reversed(steps):
            next_marks = marks[:variables]
            marks = self._backward.run(np.vstack([atoms, next_marks]))
        now, draws = np.split(_flags(marks, count), [variables])
        return Matters(self._masks(now), self._masks(_flags(next_marks, count)), draws)

    def _atoms(self, states: Ints) -> Ints:
        """For each value of each variable, a bit for each state."""
        padded = np.pad(states, ((0, 0), (0, -states.shape[1] % 64)), "edge")
        lines = [np.empty((0, padded.shape[1] // 8), np.uint8)]
        for variable, field in zip(self._layout.variables, self._layout.fields, strict=True):
            if variable.size <= MAX_CASES:
                codes = (padded[field.word] >> field.shift).astype(np.uint8) & field.mask
                lines.append(np.packbits(codes == np.arange(variable.size, dtype=np.uint8)[:, None], axis=1))
        return np.vstack(lines).view(np.int64)

    def _masks(self, marks: Flags) -> Ints:
        masks = np.zeros((self._layout.width, marks.shape[1]), np.int64)
        for field, line in zip(self._layout.fields, marks, strict=True):
            masks[field.word] |= (1 if line.all() else line) * np.int64(field.mask << field.shift)
        return masks


def _flags(lines: Ints, count: int) -> Flags:
    return np.unpackbits(lines.view(np.uint8), axis=1, count=count).view(np.bool_)


def needed_draws(task: Task, in_turn: bool = False) -> list[Node]:
    """For each shared draw, the condition on the state and the action under which anything reads it.

    `in_turn`, the condition also reads the earlier draws: after a die that loses all, no other is needed.
    """
    if in_turn and len(task.draws) <= _MOST_DRAWS_IN_TURN:
        return [_needed(task, task.draws[place:])[0] for place in range(len(task.draws))]
    return _needed(task, task.draws) if task.draws else []


def _needed(task: Task, unknown: Sequence[Variable]) -> list[Node]:
    circuit = task.circuit
    uncertain = circuit.readers(task.expressions, [draw.node for draw in unknown])

    def given(node: Node) -> May | None:
        return None if node in uncertain else May(circuit.negation(node), circuit.truth(node))

    possibility = Possibility(circuit, circuit, given)

    def is_open(node: Node) -> Node:
        return circuit.all(possibility.may(node)[:2]) if circuit.boolean[node] else ONE

    wanted = [(v, circuit.any(is_open(x) for x in v.expressions if x in uncertain)) for v in task.states]
    reads = possibility.reads([task.reward], wanted, unknown)
    return [reads.get(draw.node, ZERO) for draw in unknown]
