"""Expressions over variables, as one graph in which equal parts are one node and constants are folded.

A node is a number, and is greater than its arguments. Truth values are 0 and 1. A draw is random, and is
drawn once however many nodes read it; two draws are never the same node.

Arithmetic is that of floats, from left to right, except that zero has no sign. What is undefined, such as
0/0, is NaN, and no comparison holds of it. Folding regroups only where that cannot change a digit.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from functools import reduce
from operator import add, mul
from typing import Any

import numpy as np

from ..runtime.budget import Budget
from .errors import TooLargeError

Node = int
ZERO, ONE = 0, 1
MAX_NODES = 3_000_000
CHANCE_TOLERANCE = 1e-9


class Op(IntEnum):
    CONSTANT = 0
    INPUT = 1
    DRAW = 2  # arguments: chance, value, chance, value...
    NOT = 3
    AND = 4
    OR = 5
    IF = 6
    EQUAL = 7
    LESS = 8
    ADD = 9
    MULTIPLY = 10
    MIN = 11
    MAX = 12
    DIVIDE = 13
    WEIGH = 14  # a product that is 0 when its first factor is, even if the second is undefined
    CHANCE = 15  # its argument if that is a probability, and undefined otherwise
    FLOOR = 16
    ROUND = 17
    MODULO = 18
    POWER = 19
    EXP = 20
    LOG = 21
    SQRT = 22
    SIN = 23
    COS = 24
    TAN = 25
    ASIN = 26
    ACOS = 27
    ATAN = 28
    SINH = 29
    COSH = 30
    TANH = 31
    LOG_GAMMA = 32


ASSOCIATIVE = (Op.AND, Op.OR, Op.ADD, Op.MULTIPLY, Op.MIN, Op.MAX)
# These give a finite number from finite ones, and a whole number from whole ones.
_CLOSED = frozenset((Op.DRAW, Op.IF, Op.ADD, Op.MULTIPLY, Op.MIN, Op.MAX, Op.WEIGH, Op.FLOOR, Op.ROUND))

ON_VALUES: dict[Op, Callable[..., Any]] = {  # each takes numbers or arrays
    Op.NOT: np.logical_not,
    Op.AND: np.minimum,
    Op.OR: np.maximum,
    Op.IF: np.where,
    Op.EQUAL: np.equal,
    Op.LESS: np.less,
    Op.ADD: np.add,
    Op.MULTIPLY: np.multiply,
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
    Op.DIVIDE: lambda x, y: np.divide(x, y + 0.0),
    Op.WEIGH: lambda x, y: np.where(x == 0, 0.0, x * y),
    Op.CHANCE: lambda p: np.where(abs(p - 0.5) <= 0.5 + CHANCE_TOLERANCE, np.clip(p, 0, 1), math.nan),
    Op.FLOOR: np.floor,
    Op.ROUND: np.rint,
    Op.MODULO: np.mod,
    Op.POWER: lambda x, y: np.power(x + 0.0, y),
    Op.EXP: np.exp,
    Op.LOG: np.log,
    Op.SQRT: np.sqrt,
    Op.SIN: np.sin,
    Op.COS: np.cos,
    Op.TAN: np.tan,
    Op.ASIN: np.arcsin,
    Op.ACOS: np.arccos,
    Op.ATAN: np.arctan,
    Op.SINH: np.sinh,
    Op.COSH: np.cosh,
    Op.TANH: np.tanh,
    Op.LOG_GAMMA: np.vectorize(lambda x: math.lgamma(x) if 0 < x < 1e300 else math.nan),
}


class Circuit:
    def __init__(self, budget: Budget | None = None) -> None:
        self.budget = budget or Budget()  # whatever builds nodes is stopped by its time limit
        self.ops: list[Op] = []
        self.arguments: list[tuple[Node, ...]] = []
        self.boolean: list[bool] = []
        self.random: list[bool] = []
        self.finite: list[bool] = []  # surely neither infinite nor undefined
        self.whole: list[bool] = []  # surely a whole number
        self.values: dict[Node, float] = {}  # of the constants
        self._known: dict[object, Node] = {}
        self.constant(0)
        self.constant(1)

    def constant(self, value: float) -> Node:
        key = "nan" if value != value else value
        if (node := self._known.get(key)) is None:
            node = self._known[key] = self._append(Op.CONSTANT, (), value in (0, 1))
            self.values[node] = float(value) + 0.0
            self.finite[node], self.whole[node] = math.isfinite(value), float(value).is_integer()
        return node

    def input(self, boolean: bool, whole: bool = True) -> Node:
        node = self._append(Op.INPUT, (), boolean)
        self.finite[node], self.whole[node] = True, whole
        return node

    def open_draw(self, parameters: Sequence[Node], highest: Node) -> Node:
        """Stands for a draw from 0 to `highest` until its values can be listed. See finite.py."""
        return self._append(Op.DRAW, (*(x for p in parameters for x in (p, ZERO)), ONE, highest), False)

    def draw(self, options: Iterable[tuple[Node, Node]]) -> Node:
        """A new random choice among pairs of a chance and a value."""
        possible = [option for option in options if option[0] != ZERO]
        if len(possible) == 1 and possible[0][0] == ONE:
            return possible[0][1]
        boolean = all(self.boolean[value] for _, value in possible)
        return self._append(Op.DRAW, tuple(node for option in possible for node in option), boolean)

    def marked(self, node: Node) -> Node:
        """A new node of the same value, which nothing else shares. Substituting in it removes the mark."""
        return self._append(Op.IF, (ONE, node, node), self.boolean[node])

    def truth(self, node: Node) -> Node:
        return node if self.boolean[node] else self.negation(self.equal(node, ZERO))

    def negation(self, node: Node) -> Node:
        node = self.truth(node)
        if node <= ONE:
            return ONE - node
        return self.arguments[node][0] if self.ops[node] is Op.NOT else self._node(Op.NOT, (node,), True)

    def all(self, nodes: Iterable[Node]) -> Node:
        """The order is kept, and the rest is not asked for once one is false."""
        return self._junction(Op.AND, nodes, ZERO)

    def any(self, nodes: Iterable[Node]) -> Node:
        return self._junction(Op.OR, nodes, ONE)

    def choose(self, condition: Node, then: Node, otherwise: Node) -> Node:
        condition = self.truth(condition)
        if condition == ONE or then == otherwise:
            return then
        if condition == ZERO:
            return otherwise
        boolean = self.boolean[then] and self.boolean[otherwise]
        if boolean and then <= ONE:
            parts = (condition if then else self.negation(condition), otherwise)
            return self.any(parts) if then else self.all(parts)
        if boolean and otherwise <= ONE:
            return self.any((self.negation(condition), then)) if otherwise else self.all((condition, then))
        return self._node(Op.IF, (condition, then, otherwise), boolean)

    def equal(self, left: Node, right: Node) -> Node:
        left, right = (right, left) if left in self.values else (left, right)
        if self.boolean[left] and right in self.values:
            return left if right == ONE else self.negation(left) if right == ZERO else ZERO
        return self._function(Op.EQUAL, (left, right))

    def less(self, left: Node, right: Node) -> Node:
        return self._function(Op.LESS, (left, right))

    def at_most(self, left: Node, right: Node) -> Node:
        if self.finite[left] and self.finite[right]:
            return self.negation(self.less(right, left))
        return self.any((self.less(left, right), self.equal(left, right)))

    def sum(self, nodes: Iterable[Node]) -> Node:
        terms = [node for node in nodes if node != ZERO]
        if all(self.whole[term] for term in terms):
            terms = self._constants_last(Op.ADD, self._flat(Op.ADD, terms))
        else:
            terms = self._from_the_left(Op.ADD, terms)
        terms = [term for term in terms if term != ZERO]
        return self._node(Op.ADD, tuple(terms), False) if len(terms) > 1 else terms[0] if terms else ZERO

    def product(self, nodes: Iterable[Node], any_order: bool = False) -> Node:
        """Factors that are truth values become a condition, so that the others matter only where it holds.

        `any_order` is for chances, whose last digits decide nothing.
        """
        factors = list(nodes)
        if ZERO in factors:
            return ZERO
        rest = [node for node in factors if not self.boolean[node]]
        if any_order or all(self.whole[node] for node in rest):
            rest = self._constants_last(Op.MULTIPLY, self._flat(Op.MULTIPLY, rest))
        else:
            rest = self._from_the_left(Op.MULTIPLY, rest)
        rest = [node for node in rest if node != ONE] or [ONE]
        amount = self._node(Op.MULTIPLY, tuple(rest), False) if len(rest) > 1 else rest[0]
        return self.choose(self.all(node for node in factors if self.boolean[node]), amount, ZERO)

    def minus(self, node: Node) -> Node:
        return self.product((self.constant(-1), node))

    def weigh(self, chance: Node, amount: Node, any_order: bool = False) -> Node:
        if self.boolean[chance]:
            return self.choose(chance, amount, ZERO)
        if chance in self.values or (amount in self.values and self.finite[amount]):
            return self.product((chance, amount), any_order)
        return self._node(Op.WEIGH, (chance, amount), False)

    def apply(self, op: Op, *arguments: Node) -> Node:
        """Any operation, by its code."""
        match op:
            case Op.DRAW:
                return self.draw(zip(arguments[::2], arguments[1::2], strict=True))
            case Op.NOT:
                return self.negation(*arguments)
            case Op.AND:
                return self.all(arguments)
            case Op.OR:
                return self.any(arguments)
            case Op.IF:
                return self.choose(*arguments)
            case Op.EQUAL:
                return self.equal(*arguments)
            case Op.ADD:
                return self.sum(arguments)
            case Op.MULTIPLY:
                return self.product(arguments)
            case Op.WEIGH:
                return self.weigh(arguments[0], arguments[1])
            case Op.MIN | Op.MAX if all(self.boolean[node] for node in arguments):
                return self.all(arguments) if op is Op.MIN else self.any(arguments)
            case Op.MIN | Op.MAX if len(arguments) == 1:
                return arguments[0]
            case Op.CHANCE if self.boolean[arguments[0]]:
                return arguments[0]
        return self._function(op, arguments)

    def below(
        self, roots: Iterable[Node], parts: Callable[[Node], Iterable[Node]] | None = None
    ) -> list[Node]:
        """The roots and all that they read, each after its arguments. `parts` may name fewer arguments."""
        parts = parts or self.arguments.__getitem__
        seen = set(roots)
        waiting = list(seen)
        while waiting:
            for part in parts(waiting.pop()):
                if part not in seen:
                    seen.add(part)
                    waiting.append(part)
        return sorted(seen)

    def inputs(self, roots: Iterable[Node]) -> set[Node]:
        return {node for node in self.below(roots) if self.ops[node] is Op.INPUT}

    def readers(self, roots: Iterable[Node], inputs: Iterable[Node]) -> set[Node]:
        """These inputs, and the nodes below the roots that depend on any of them."""
        found = set(inputs)
        for node in self.below(roots):
            if not found.isdisjoint(self.arguments[node]):
                found.add(node)
        return found

    def substitute(
        self,
        roots: Sequence[Node],
        replacements: Mapping[Node, Node],
        builders: Mapping[Node, Callable[..., Node]] | None = None,
    ) -> list[Node]:
        """A node with a builder is replaced by what that makes of its new arguments."""
        new = dict(replacements)
        for node in self.below(roots):
            arguments = self.arguments[node]
            if builders and node in builders:
                new[node] = builders[node](*(new.get(part, part) for part in arguments))
            elif node not in new and not new.keys().isdisjoint(arguments):
                new[node] = self.apply(self.ops[node], *(new.get(part, part) for part in arguments))
        return [new.get(root, root) for root in roots]

    def _constants_last(self, op: Op, nodes: list[Node]) -> list[Node]:
        constants = [node for node in nodes if node in self.values]
        others = [node for node in nodes if node not in self.values]
        return [*others, self._function(op, tuple(constants))] if constants else others

    def _from_the_left(self, op: Op, nodes: list[Node]) -> list[Node]:
        """Only the leading constants are folded. The first two may swap, so a constant comes second."""
        count = next((place for place, node in enumerate(nodes) if node not in self.values), len(nodes))
        leading = self._constants_last(op, nodes[:count])
        return [*self._flat(op, nodes[count : count + 1]), *leading, *nodes[count + 1 :]]

    def _junction(self, op: Op, nodes: Iterable[Node], decisive: Node) -> Node:
        parts = []
        for node in nodes:
            node = self.truth(node)
            if node == decisive:
                return decisive
            if node > ONE:
                parts.append(node)
        if len(parts) > 1:
            parts = list(dict.fromkeys(self._flat(op, parts)))
        return self._node(op, tuple(parts), True) if len(parts) > 1 else parts[0] if parts else ONE - decisive

    def _flat(self, op: Op, nodes: Iterable[Node]) -> list[Node]:
        """A random part stays whole, since others may share its outcome; so does a long one."""
        flat: list[Node] = []
        for node in nodes:
            if self.ops[node] is op and not self.random[node] and len(self.arguments[node]) <= 4:
                flat += self.arguments[node]
            else:
                flat.append(node)
        return flat

    def _function(self, op: Op, arguments: tuple[Node, ...]) -> Node:
        if all(node in self.values for node in arguments):
            values, function = [self.values[node] for node in arguments], ON_VALUES[op]
            if op in (Op.ADD, Op.MULTIPLY):  # far quicker than numpy
                return self.constant(reduce(add if op is Op.ADD else mul, values))
            with np.errstate(all="ignore"):
                return self.constant(
                    float(reduce(function, values) if len(values) > 1 else function(*values))
                )
        if op is Op.DIVIDE and arguments[1] == ONE:
            return arguments[0]
        return self._node(op, arguments, op in (Op.EQUAL, Op.LESS))

    def _node(self, op: Op, arguments: tuple[Node, ...], boolean: bool) -> Node:
        if (node := self._known.get((op, arguments))) is None:
            node = self._known[op, arguments] = self._append(op, arguments, boolean)
        return node

    def _append(self, op: Op, arguments: tuple[Node, ...], boolean: bool) -> Node:
        if len(self.ops) >= MAX_NODES:
            raise TooLargeError(f"its expressions have more than {MAX_NODES:,} parts")
        if len(self.ops) % 1024 == 1023:
            self.budget.check()
        self.ops.append(op)
        self.arguments.append(arguments)
        self.boolean.append(boolean)
        self.random.append(op is Op.DRAW or any(map(self.random.__getitem__, arguments)))
        finite, whole = (True, True) if boolean else self._kind_of(op, arguments)
        self.finite.append(finite)
        self.whole.append(whole)
        return len(self.ops) - 1

    def _kind_of(self, op: Op, arguments: tuple[Node, ...]) -> tuple[bool, bool]:
        """Whether the result is surely finite, and surely whole."""
        read = arguments[1::2] if op is Op.DRAW else arguments
        by_constant = op in (Op.DIVIDE, Op.MODULO) and self.values.get(arguments[1], 0) != 0
        if not (op in _CLOSED or by_constant) or not all(map(self.finite.__getitem__, read)):
            return False, False
        return True, op in (Op.FLOOR, Op.ROUND) or (
            op is not Op.DIVIDE and all(map(self.whole.__getitem__, read))
        )
