"""Turns random expressions into formulas for their chances, so that nothing random is left to evaluate.

Parts that share no draw are independent, and their chances combine. A random part that is read twice becomes
a shared draw: a variable whose values the engine goes through.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from math import inf, prod

from .circuit import ASSOCIATIVE, ONE, ZERO, Circuit, Node, Op
from .errors import TooLargeError
from .task import Option, Task, Variable

Outcomes = dict[Node, Node]  # from a value to its chance

MAX_OUTCOMES = 100_000
_MAX_COPIED_NODES = 50_000


def with_explicit_chances(task: Task) -> Task:
    circuit = task.circuit
    reward = _expected_where_possible(circuit, task.reward)
    nexts = {variable.name: circuit.draw(variable.options) for variable in task.states}
    chances = _Chances(circuit, [reward, *nexts.values()])
    for name, node in nexts.items():
        chances.name_draws(node, name)
    states = tuple(replace(v, options=_options(chances.of(nexts[v.name]))) for v in task.states)
    explicit = replace(task, states=states, reward=chances.mean(reward), draws=tuple(chances.shared))
    for draw in reversed(explicit.draws):
        explicit = _summed_out(explicit, draw.node)
    return explicit


def chance_of(circuit: Circuit, event: Node) -> Node:
    explicit = with_explicit_chances(Task(circuit, (), (), event, 1))
    if explicit.draws:
        raise TooLargeError("the chance of one of its conditions depends on too many shared draws")
    return explicit.reward


class _Chances:
    def __init__(self, circuit: Circuit, roots: list[Node]) -> None:
        self._circuit = circuit
        self._outcomes: dict[Node, Outcomes] = {}
        self.shared: list[Variable] = []
        for node, count in _uses(circuit, roots).items():
            outcomes = _tidied(circuit, self._combined(node), circuit.boolean[node])
            certain = list(outcomes.values()) == [ONE]
            self._outcomes[node] = outcomes if count == 1 or certain else {self._share(node, outcomes): ONE}

    def of(self, node: Node) -> Outcomes:
        return self._outcomes.get(node, {node: ONE})

    def mean(self, node: Node) -> Node:
        return _mean(self._circuit, _options(self.of(node)))

    def name_draws(self, root: Node, name: str) -> None:
        """A mistake in a shared draw is reported for the first variable that reads it."""
        if any(not draw.name for draw in self.shared):
            read = self._circuit.inputs(node for option in self.of(root).items() for node in option)
            for place, draw in reversed(list(enumerate(self.shared))):
                if draw.node in read and not draw.name:
                    self.shared[place] = replace(draw, name=name)
                    read |= self._circuit.inputs(draw.expressions)

    def _share(self, node: Node, outcomes: Outcomes) -> Node:
        circuit = self._circuit
        if all(
            circuit.values.get(value, 0.5).is_integer() and abs(circuit.values[value]) < 2**30
            for value in outcomes
        ):
            drawn = circuit.input(circuit.boolean[node])
            self.shared.append(Variable("", drawn, -inf, inf, options=_options(outcomes)))
            return drawn
        which = circuit.input(False)  # variables are whole numbers, so this one numbers the outcomes
        numbered = {circuit.constant(place): chance for place, chance in enumerate(outcomes.values())}
        self.shared.append(Variable("", which, -inf, inf, options=_options(numbered)))
        value = next(iter(outcomes))
        for number, other in list(zip(numbered, outcomes, strict=True))[1:]:
            value = circuit.choose(circuit.equal(which, number), other, value)
        return value

    def _combined(self, node: Node) -> Outcomes:
        circuit = self._circuit
        op, arguments = circuit.ops[node], circuit.arguments[node]
        parts = [self.of(argument) for argument in arguments]
        if op is Op.DRAW:
            return _mixture(circuit, zip(map(self.mean, arguments[::2]), parts[1::2], strict=True))
        if all(list(part.values()) == [ONE] for part in parts):
            return {circuit.apply(op, *(next(iter(part)) for part in parts)): ONE}
        if op is Op.IF:
            return self._branch(parts[0], parts[1], parts[2], circuit.boolean[node])
        if op is Op.AND:
            return reduce(lambda first, second: self._branch(first, second, {ZERO: ONE}, True), parts)
        if op is Op.OR:
            return reduce(lambda first, second: self._branch(first, {ONE: ONE}, second, True), parts)
        return reduce(partial(self._crossed, op), parts) if op in ASSOCIATIVE else self._crossed(op, *parts)

    def _branch(self, condition: Outcomes, then: Outcomes, otherwise: Outcomes, boolean: bool) -> Outcomes:
        circuit = self._circuit
        if boolean:
            then, otherwise = _by_truth(circuit, then), _by_truth(circuit, otherwise)
        if list(condition.values()) == [ONE]:
            [test] = condition
            return {
                x: circuit.choose(test, then.get(x, ZERO), otherwise.get(x, ZERO)) for x in then | otherwise
            }
        odds = _by_truth(circuit, condition)
        return _mixture(circuit, [(odds[ONE], then), (odds[ZERO], otherwise)])

    def _crossed(self, op: Op, *parts: Outcomes) -> Outcomes:
        circuit = self._circuit
        if prod(map(len, parts)) > MAX_OUTCOMES:
            raise TooLargeError(f"one of its random expressions has more than {MAX_OUTCOMES:,} outcomes")
        return _mixture(
            circuit,
            (
                (
                    reduce(partial(_weighed, circuit), (p for _, p in case)),
                    {circuit.apply(op, *(x for x, _ in case)): ONE},
                )
                for case in product(*(part.items() for part in parts))
            ),
        )


def _uses(circuit: Circuit, roots: list[Node]) -> dict[Node, int]:
    """How often each random node is read, in the order of the nodes."""
    nodes = circuit.below(roots, lambda node: circuit.arguments[node] if circuit.random[node] else ())
    random = [node for node in nodes if circuit.random[node]]
    counts = Counter([*roots, *(part for node in random for part in circuit.arguments[node])])
    return {node: counts[node] for node in random}


def _options(outcomes: Outcomes) -> tuple[Option, ...]:
    return tuple((chance, value) for value, chance in outcomes.items())


def _weighed(circuit: Circuit, chance: Node, amount: Node) -> Node:
    return circuit.weigh(chance, amount, any_order=True)


def _mean(circuit: Circuit, options: Iterable[Option]) -> Node:
    return circuit.sum([_weighed(circuit, chance, value) for chance, value in options])


def _mixture(circuit: Circuit, branches: Iterable[tuple[Node, Outcomes]]) -> Outcomes:
    terms: dict[Node, list[Node]] = {}
    for weight, outcomes in branches:
        for value, chance in outcomes.items():
            terms.setdefault(value, []).append(_weighed(circuit, weight, chance))
    return {value: circuit.sum(chances) for value, chances in terms.items()}


def _by_truth(circuit: Circuit, outcomes: Outcomes) -> Outcomes:
    """Both chances are kept, since 1 - p would round an impossible outcome to a rare one."""
    tests = {ZERO: circuit.negation, ONE: circuit.truth}
    return {
        truth: circuit.sum([_weighed(circuit, test(value), chance) for value, chance in outcomes.items()])
        for truth, test in tests.items()
    }


def _tidied(circuit: Circuit, outcomes: Outcomes, boolean: bool) -> Outcomes:
    if boolean and len(outcomes) > 1:
        outcomes = _by_truth(circuit, outcomes)
    return {value: chance for value, chance in outcomes.items() if chance != ZERO}


def _expected_where_possible(circuit: Circuit, reward: Node) -> Node:
    """The mean of a sum is the sum of the means, so each term is averaged apart from everything else."""

    def linear_parts(node: Node) -> list[Node]:
        op, arguments = circuit.ops[node], circuit.arguments[node]
        random = [part for part in arguments if circuit.random[part]]
        certain_branch = op is Op.IF and not circuit.random[arguments[0]]
        return random if op is Op.ADD or certain_branch or (op is Op.MULTIPLY and len(random) == 1) else []

    means: dict[Node, Node] = {}
    for node in circuit.below([reward], linear_parts):
        if linear_parts(node):
            means[node] = circuit.apply(
                circuit.ops[node], *(means.get(x, x) for x in circuit.arguments[node])
            )
        else:
            chances = _Chances(circuit, [node])
            means[node] = node if chances.shared else chances.mean(node)
    return means[reward]


def _summed_out(task: Task, node: Node) -> Task:
    """A shared draw that only one variable reads becomes part of that variable's own chances."""
    circuit = task.circuit
    draw = next(draw for draw in task.draws if draw.node == node)
    reading = circuit.readers(task.expressions, [node])
    readers = [v for v in (*task.draws, *task.states) if not reading.isdisjoint(v.expressions)]
    if len(readers) + (task.reward in reading) > 1 or len(reading) * len(draw.options) > _MAX_COPIED_NODES:
        return task
    expressions = readers[0].expressions if readers else [ONE, task.reward]
    branches = []
    for chance, value in draw.options:
        given = circuit.substitute(expressions, {node: value})
        branches += [(chance, {x: p}) for p, x in zip(given[::2], given[1::2], strict=True)]
    outcomes = _mixture(circuit, branches)
    task = replace(task, draws=tuple(other for other in task.draws if other is not draw))
    if not readers:
        return replace(task, reward=_mean(circuit, _options(outcomes))) if task.reward in reading else task
    boolean = all(circuit.boolean[value] for value in outcomes)
    changed = replace(readers[0], options=_options(_tidied(circuit, outcomes, boolean)))
    states, draws = (tuple(changed if v is readers[0] else v for v in vs) for vs in (task.states, task.draws))
    return replace(task, states=states, draws=draws)
