"""Removes the variables that never change, those that cannot reach the reward, and actions that only cost.

An action variable stays at its default if leaving that can help neither a rule nor this step's reward, and if
it moves nothing that these go on to read. A policy that resets it then stays legal, and earns no less.
"""

from collections.abc import Iterable
from dataclasses import replace

from .circuit import ONE, Circuit, Node, Op
from .task import Task, Variable


def conjuncts(circuit: Circuit, rules: Iterable[Node]) -> tuple[Node, ...]:
    nodes = circuit.below(rules, lambda node: circuit.arguments[node] if circuit.ops[node] is Op.AND else ())
    return tuple(node for node in nodes if circuit.ops[node] is not Op.AND and node != ONE)


def pruned(task: Task, keep_actions: bool = False) -> Task:
    """The optimum stays. With `keep_actions` the legal actions stay too, and so the value of every policy."""
    circuit = task.circuit
    fixed = [v for v in (*task.states, *task.actions) if v.low == v.high and _keeps_its_type(circuit, v)]
    task = task.with_values({variable.node: circuit.constant(variable.low) for variable in fixed})
    task = replace(task, rules=conjuncts(circuit, task.rules))
    needed = {a.node for a in task.actions} if keep_actions else _helpful_at_once(task)
    while True:
        idle = {a.node: circuit.constant(a.start) for a in task.actions if a.node not in needed}
        relevant = _influences(task, circuit.substitute([task.reward, task.ends, *task.rules], idle))
        if relevant.isdisjoint(idle):
            break
        needed |= relevant
    task = task.with_values(idle)
    return replace(
        task,
        states=tuple(variable for variable in task.states if variable.node in relevant),
        draws=tuple(variable for variable in task.draws if variable.node in relevant),
        rules=conjuncts(circuit, task.rules),
    )


def _keeps_its_type(circuit: Circuit, variable: Variable) -> bool:
    """A range counts only the valid values. A variable that may get others stays, so that they are found."""
    is_valid = circuit.boolean if circuit.boolean[variable.node] else circuit.whole
    return all(is_valid[value] for _, value in variable.options)


def _influences(task: Task, roots: list[Node]) -> set[Node]:
    """The nodes that these read, in this step or through earlier ones."""
    sources = {variable.node: variable.expressions for variable in (*task.states, *task.draws)}
    return set(task.circuit.below(roots, lambda node: sources.get(node, task.circuit.arguments[node])))


def _helpful_at_once(task: Task) -> set[Node]:
    """The action variables that may satisfy a rule, or raise the reward, by leaving their default."""
    circuit, goals = task.circuit, (*task.rules, task.reward)
    helps = {goal: {1} for goal in goals}  # 1: rising may help; -1: falling may
    for node in reversed(circuit.below(goals)):
        for part, sign in zip(circuit.arguments[node], _slopes(circuit, node), strict=True):
            helps.setdefault(part, set()).update({sign * way for way in helps[node]} if sign else (1, -1))
    return {
        action.node
        for action in task.actions
        for way in helps.get(action.node, ())
        if action.start != (action.high if way > 0 else action.low)
    }


def _slopes(circuit: Circuit, node: Node) -> list[int]:
    """For each argument: 1 if the node never falls when it rises, -1 if it never rises, and 0 if unknown."""
    op, arguments = circuit.ops[node], circuit.arguments[node]
    if op in (Op.AND, Op.OR, Op.ADD, Op.MIN, Op.MAX):
        return [1] * len(arguments)
    if op is Op.NOT:
        return [-1]
    if op is Op.LESS and all(circuit.finite[part] for part in arguments):
        return [-1, 1]
    if op is Op.MULTIPLY and len(arguments) == 2 and (scale := circuit.values.get(arguments[1])):
        return [(scale > 0) - (scale < 0), 0]
    if op is Op.IF:
        step = circuit.values.get(arguments[1], float("nan")) - circuit.values.get(arguments[2], float("nan"))
        return [(step > 0) - (step < 0), 1, 1]
    return [0] * len(arguments)
