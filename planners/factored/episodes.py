"""Plays many episodes side by side. It draws from the task as given, without the solver's reductions."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..errors import EngineError
from ..runtime.budget import Budget
from .actions import LegalActions
from .circuit import Circuit, Node, Op
from .errors import DeadEndError
from .layout import Field, Floats, Ints, Layout
from .programs import Program
from .pruning import conjuncts
from .ranges import LARGEST
from .task import Task

# From a line for each state variable and the steps taken so far, to a line for each action variable.
Choose = Callable[[Ints, int], Ints]

_DICE_SIDES = 2**52
_NUMBERS_AT_ONCE = 2**22


def play(task: Task, choose: Choose, episodes: int, random: np.random.Generator) -> Floats:
    """The discounted reward of each episode. An illegal action is an error."""
    circuit = task.circuit
    nexts = [circuit.draw(variable.options) for variable in task.states]
    outputs, dice = _with_dice(circuit, [circuit.all(task.rules), task.reward, *nexts])
    inputs = [variable.node for variable in (*task.states, *task.actions)] + dice
    fields = {node: Field(line, 0, -1, 0) for line, node in enumerate(inputs)}
    transition, ends = Program(circuit, fields, outputs), Program(circuit, fields, [task.ends])
    start = np.array([variable.start for variable in task.states], np.int64)[:, None]
    totals, batch = np.zeros(episodes), max(1, _NUMBERS_AT_ONCE // (len(inputs) + 1))
    for first in range(0, episodes, batch):
        playing = np.arange(first, min(first + batch, episodes))
        states = start.repeat(len(playing), axis=1)
        for step in range(task.horizon):
            going_on = ends.run(states)[0][0] == 0
            playing, states = playing[going_on], states[:, going_on]
            if not len(playing):
                break
            thrown = random.integers(_DICE_SIDES, size=(len(dice), len(playing)))
            numbers = transition.run(np.vstack([states, choose(states, step), thrown]))[0]
            if not numbers[0].all():
                raise EngineError(f"the policy chose an illegal action in step {step + 1}")
            totals[playing] += task.discount**step * numbers[1]
            states = np.nan_to_num(numbers[2:]).clip(-LARGEST, LARGEST).astype(np.int64)
    return totals


def at_random(task: Task, random: np.random.Generator, max_work: float) -> Choose:
    """Picks uniformly among the legal actions. The task's variables must have their ranges."""
    legal = LegalActions(replace(task, rules=conjuncts(task.circuit, task.rules)), Budget(), max_work)
    layout = Layout(task.states)

    def choose(states: Ints, _step: int) -> Ints:
        distinct, kinds = np.unique(layout.pack(states), axis=1, return_inverse=True)
        kinds, chosen = kinds.ravel(), np.empty(states.shape[1], np.int64)
        for first, count, owners, actions in legal.pairs(distinct):
            sizes = np.bincount(owners, minlength=count)
            if not sizes.all():
                raise DeadEndError("a state has no legal action")
            episodes = np.flatnonzero((first <= kinds) & (kinds < first + count))
            own = kinds[episodes] - first
            chosen[episodes] = actions[(sizes.cumsum() - sizes)[own] + random.integers(sizes[own])]
        return legal.layout.unpack(legal.packed[chosen].T)

    return choose


def _with_dice(circuit: Circuit, roots: list[Node]) -> tuple[list[Node], list[Node]]:
    """The roots with each draw decided by an input of its own, and those inputs."""
    new: dict[Node, Node] = {}
    dice = []
    for node in circuit.below(roots, lambda node: circuit.arguments[node] if circuit.random[node] else ()):
        arguments = [new.get(part, part) for part in circuit.arguments[node]]
        if circuit.ops[node] is Op.DRAW:
            dice.append(circuit.input(False))
            new[node] = _picked(circuit, dice[-1], arguments[::2], arguments[1::2])
        elif circuit.random[node]:
            new[node] = circuit.apply(circuit.ops[node], *arguments)
    return [new.get(root, root) for root in roots], dice


def _picked(circuit: Circuit, die: Node, chances: list[Node], values: list[Node]) -> Node:
    """The last value whose share of [0, 1) starts at or below the die, and is not empty."""
    point = circuit.product((die, circuit.constant(1 / _DICE_SIDES)))
    picked = start = circuit.constant(0)
    for chance, value in zip(chances, values, strict=True):
        reached = circuit.all((chance, circuit.negation(circuit.less(point, start))))
        picked, start = circuit.choose(reached, value, picked), circuit.sum((start, chance))
    return picked
