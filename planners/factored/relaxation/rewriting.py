"""Restates a task so that it falls apart more easily. Its optimum stays, or rises."""

from dataclasses import replace

import numpy as np

from ..actions import split_rules
from ..circuit import ONE, ZERO, Circuit, Node, Op
from ..task import Task, Variable
from .diagram import FORBIDDEN

_MOST_PARENTS = 8
_MOST_TERMS = 100_000
_SUMS = (Op.ADD, Op.MULTIPLY)


def reward_terms(circuit: Circuit, reward: Node) -> list[Node]:
    """They add up to the reward. Constant factors and conditions are carried into the sums below them."""
    terms, waiting = list[Node](), [(reward, 1.0, ONE)]
    while waiting:
        node, factor, condition = waiting.pop()
        op, arguments = circuit.ops[node], circuit.arguments[node]
        varying = [part for part in arguments if part not in circuit.values]
        constants = [circuit.values[part] for part in arguments if part in circuit.values]
        if len(terms) + len(waiting) > _MOST_TERMS or not np.isfinite(constants).all():
            op = Op.INPUT
        if op is Op.ADD:
            waiting += [(part, factor, condition) for part in arguments]
        elif op is Op.MULTIPLY and len(varying) == 1:
            waiting.append((varying[0], factor * float(np.prod(constants)), condition))
        elif op is Op.DIVIDE and varying == [arguments[0]] and constants[0]:
            waiting.append((varying[0], factor / constants[0], condition))
        elif (
            op is Op.IF and not circuit.boolean[node] and any(circuit.ops[x] in _SUMS for x in arguments[1:])
        ):
            tests = arguments[0], circuit.negation(arguments[0])
            cases = zip(arguments[1:], tests, strict=True)
            waiting += [(part, factor, circuit.all((condition, test))) for part, test in cases]
        elif node != ZERO:
            terms.append(circuit.choose(condition, circuit.product((circuit.constant(factor), node)), ZERO))
    return terms[::-1]


def without_ending(task: Task) -> Task:
    """An action variable says that the episode is over. It stops the task, and must tell the truth."""
    if task.ends == ZERO:
        return task
    circuit = task.circuit
    over = circuit.input(True)

    def frozen(variable: Variable) -> Variable:
        options = [(circuit.choose(over, ZERO, chance), value) for chance, value in variable.options]
        return replace(variable, options=((over, variable.node), *options))

    lie = circuit.choose(circuit.equal(over, task.ends), ZERO, circuit.constant(FORBIDDEN))
    return replace(
        task,
        states=tuple(map(frozen, task.states)),
        actions=(*task.actions, Variable("over", over, 0, 1)),
        reward=circuit.sum((circuit.choose(over, ZERO, task.reward), lie)),
        rules=tuple(circuit.any((over, rule)) for rule in task.rules),
        ends=ZERO,
    )


def with_guarded_actions(task: Task) -> tuple[Task, list[Node]]:
    """An action that its guard forbids does nothing, so that a part that reads it reads the guard too.

    A guard that reads many variables would burst the parts, and stays a mere rule. Also returns the rules
    that are no guards.
    """
    circuit, (guards, others) = task.circuit, split_rules(task)
    guarded = {
        a.node: circuit.any((a.node, circuit.negation(guard))) if a.start else circuit.all((a.node, guard))
        for a in task.actions
        if (guard := guards.get(a.node)) is not None and len(circuit.inputs([guard])) <= _MOST_PARENTS
    }
    return replace(task.with_values(guarded), actions=task.actions, rules=task.rules), others


def limit_on_changes(task: Task) -> Node:
    circuit = task.circuit
    if task.max_changes is None or task.max_changes >= len(task.actions):
        return ONE
    changes = [circuit.negation(circuit.equal(a.node, circuit.constant(a.start))) for a in task.actions]
    return circuit.less(circuit.sum(changes), circuit.constant(task.max_changes + 1))


def with_chosen_draws(task: Task) -> Task | None:
    """The agent picks the outcome of each draw whose chances read many variables. None if there is none.

    Those chances depend on no other draw, so the agent could have made the draw itself.
    """
    circuit, choices = task.circuit, list[Variable]()

    def is_tangled(node: Node) -> bool:
        chances = circuit.arguments[node][::2]
        return not any(circuit.random[p] for p in chances) and len(circuit.inputs(chances)) > _MOST_PARENTS

    def chosen(*options: Node) -> Node:
        *values, picked = options[1::2]
        choices.append(Variable("draw", which := circuit.input(False), 0, len(values)))
        for number, value in enumerate(values):
            picked = circuit.choose(circuit.equal(which, circuit.constant(number)), value, picked)
        return picked

    old = task.expressions
    draws = [node for node in circuit.below(old) if circuit.ops[node] is Op.DRAW and is_tangled(node)]
    if not draws:
        return None
    new = dict(zip(old, circuit.substitute(old, {}, dict.fromkeys(draws, chosen)), strict=True))
    return replace(
        task,
        states=tuple(replace(v, options=tuple((new[p], new[x]) for p, x in v.options)) for v in task.states),
        actions=(*task.actions, *choices),
        reward=new[task.reward],
        rules=(*task.rules, limit_on_changes(task)),
        max_changes=None,
    )
