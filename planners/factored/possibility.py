"""Formulas for what an expression may be, and for which of its inputs are then read.

`a and b` does not read b where a is surely false, and `if` reads only a branch that it may take. Knowing more
therefore never makes more be read, and what is not read has no say in what is.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from math import inf
from operator import eq, lt
from typing import NamedTuple

from .circuit import ONE, ZERO, Circuit, Node, Op
from .task import Variable

MAX_CASES = 64


class May(NamedTuple):
    """When a node may be zero, when it may be something else, and when it may take each of its few values."""

    zero: Node = ONE
    other: Node = ONE
    cases: Mapping[float, Node] | None = None


def may_of_cases(logic: Circuit, cases: Mapping[float, Node]) -> May:
    return May(cases.get(0, ZERO), logic.any(when for value, when in cases.items() if value), cases)


def _may_of_truth(false: Node, true: Node) -> May:
    return May(false, true, {0: false, 1: true})


class Possibility:
    """The formulas go to `logic`. `given` says what is known of a node, or None to derive it."""

    def __init__(self, circuit: Circuit, logic: Circuit, given: Callable[[Node], May | None]) -> None:
        self._circuit, self._logic, self._given = circuit, logic, given
        self.known: dict[Node, May] = {}

    def may(self, root: Node) -> May:
        def unknown_parts(node: Node) -> Iterable[Node]:
            if node not in self.known and (may := self._given(node)):
                self.known[node] = may
            return () if node in self.known else self._circuit.arguments[node]

        if root not in self.known:
            for node in self._circuit.below([root], unknown_parts):
                if node not in self.known:
                    self.known[node] = self._derived(node)
        return self.known[root]

    def outcomes(self, variable: Variable) -> dict[float, Node]:
        """When a variable with few values may be given each of them."""
        logic = self._logic
        options = [(self.may(chance).other, self.may(value).cases) for chance, value in variable.options]
        return {
            value: logic.any(
                logic.all((possible, ONE if cases is None else cases.get(value, ZERO)))
                for possible, cases in options
            )
            for value in range(int(variable.low), int(variable.high) + 1)
        }

    def reads(
        self,
        roots: Iterable[Node],
        wanted: Sequence[tuple[Variable, Node]],
        draws: Sequence[Variable],
        watched: Collection[Node] = (),
    ) -> dict[Node, Node]:
        """When each input or watched node is read: by the roots, or by a variable while it is `wanted`."""
        circuit, logic = self._circuit, self._logic
        asked: dict[Node, list[Node]] = {root: [ONE] for root in roots}
        inputs: dict[Node, Node] = {}
        for draw in (None, *reversed(draws)):
            for variable, when in [(draw, inputs.get(draw.node, ZERO))] if draw else wanted:
                for chance, value in variable.options:
                    asked.setdefault(chance, []).append(when)
                    asked.setdefault(value, []).append(logic.all((when, self.may(chance).other)))
            for node in reversed(circuit.below(asked)):
                when = logic.any(asked.pop(node))
                if circuit.ops[node] is Op.INPUT or node in watched:
                    inputs[node] = logic.any((inputs.get(node, ZERO), when))
                for part, condition in zip(
                    circuit.arguments[node], self._conditions(node, when), strict=True
                ):
                    asked.setdefault(part, []).append(condition)
        return inputs

    def _conditions(self, node: Node, when: Node) -> list[Node]:
        """When each argument is read, if the node is read `when`."""
        op, arguments, logic = self._circuit.ops[node], self._circuit.arguments[node], self._logic
        if op is Op.IF:
            test = self.may(arguments[0])
            return [when, logic.all((when, test.other)), logic.all((when, test.zero))]
        if op not in (Op.AND, Op.OR, Op.WEIGH):
            return [when] * len(arguments)
        conditions = [when]
        for part in arguments[:-1]:
            may = self.may(part)
            conditions.append(logic.all((conditions[-1], may.zero if op is Op.OR else may.other)))
        return conditions

    def _derived(self, node: Node) -> May:
        circuit, logic = self._circuit, self._logic
        op, parts = circuit.ops[node], [self.known[part] for part in circuit.arguments[node]]
        if op is Op.CONSTANT:
            value = circuit.values[node]
            return May(int(value == 0), int(value != 0), {value: ONE} if value.is_integer() else None)
        if op is Op.NOT:
            return _may_of_truth(parts[0].other, parts[0].zero)
        if op is Op.AND:
            return _may_of_truth(logic.any(p.zero for p in parts), logic.all(p.other for p in parts))
        if op is Op.OR:
            return _may_of_truth(logic.all(p.zero for p in parts), logic.any(p.other for p in parts))
        if op is Op.IF:
            return self._either(*parts)
        if op in (Op.EQUAL, Op.LESS):
            return self._compared(eq if op is Op.EQUAL else lt, *parts)
        if op is Op.ADD:
            return May(other=logic.any(part.other for part in parts))
        if op is Op.WEIGH:
            return May(other=logic.all(part.other for part in parts))
        by_constant = all(0 < abs(circuit.values.get(x, 0)) < inf for x in circuit.arguments[node][1:])
        if op is Op.CHANCE or (op in (Op.MULTIPLY, Op.DIVIDE) and by_constant):
            return May(other=parts[0].other)
        return May()

    def _either(self, test: May, then: May, otherwise: May) -> May:
        def either(first: Node, second: Node) -> Node:
            return self._logic.any(
                (self._logic.all((test.other, first)), self._logic.all((test.zero, second)))
            )

        cases = None
        if then.cases and otherwise.cases and len(values := {**then.cases, **otherwise.cases}) <= MAX_CASES:
            cases = {x: either(then.cases.get(x, ZERO), otherwise.cases.get(x, ZERO)) for x in values}
        return May(either(then.zero, otherwise.zero), either(then.other, otherwise.other), cases)

    def _compared(self, holds: Callable[[float, float], bool], left: May, right: May) -> May:
        if not left.cases or not right.cases or len(left.cases) * len(right.cases) > MAX_CASES:
            return _may_of_truth(ONE, ONE)
        ways: tuple[list[Node], list[Node]] = ([], [])
        for x, first in left.cases.items():
            for y, second in right.cases.items():
                ways[holds(x, y)].append(self._logic.all((first, second)))
        return _may_of_truth(*map(self._logic.any, ways))
