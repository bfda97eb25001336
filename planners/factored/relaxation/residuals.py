"""What is left of an expression when some of its variables are known, or left to the agent.

Each variable has a field of bits in one long integer. A set of variables is a mask of whole fields, and their
values are the codes in those fields.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ..circuit import ONE, ZERO, Circuit, Node, Op
from ..task import Variable

Mask = int
NO_VARIABLE = -1
_RISING = (Op.AND, Op.OR, Op.ADD)


class Residuals:
    """A variable is its place in `variables`; the shared draws come last."""

    def __init__(self, circuit: Circuit, variables: Iterable[Variable], draws: Iterable[Variable]) -> None:
        self.circuit = circuit
        self.variables = list(variables)
        self.first_draw = len(self.variables)
        self.variables += draws
        widths = [max(1, (variable.size - 1).bit_length()) for variable in self.variables]
        self.shifts = list(accumulate(widths, initial=0))
        self.fields = [(2**width - 1) << shift for width, shift in zip(widths, self.shifts, strict=False)]
        self.place = {variable.node: place for place, variable in enumerate(self.variables)}
        self.reads: list[Mask] = []
        self.leading: list[int] = []  # the variable that a node asks for first, other than a draw
        self.work = 0
        self._given: dict[tuple[Node, Mask, int], Node] = {}
        self._relaxed: dict[tuple[Node, Mask, bool], Node] = {}
        self._spans: dict[Node, tuple[float, float]] = {}
        self.noted(ONE)

    def noted(self, node: Node) -> Node:
        """Takes in the nodes that the circuit has gained."""
        reads, leading = self.reads, self.leading
        for new in range(len(reads), len(self.circuit.ops)):
            mask, first = 0, NO_VARIABLE
            if (place := self.place.get(new)) is not None:
                mask, first = self.fields[place], place if place < self.first_draw else NO_VARIABLE
            for part in self.circuit.arguments[new]:
                mask |= reads[part]
                if first == NO_VARIABLE:
                    first = leading[part]
            reads.append(mask)
            leading.append(first)
        return node

    def read_by(self, nodes: Iterable[Node]) -> Mask:
        mask, reads = 0, self.reads
        for node in nodes:
            mask |= reads[node]
        return mask

    def members(self, mask: Mask) -> Iterator[int]:
        while mask:
            yield (variable := bisect_right(self.shifts, (mask & -mask).bit_length() - 1) - 1)
            mask ^= self.fields[variable]

    def given(self, node: Node, mask: Mask, codes: int) -> Node:
        if not (mask := mask & self.reads[node]):
            return node
        key = node, mask, codes & mask
        if (found := self._given.get(key)) is None:
            found = self._given[key] = self.noted(self._substituted(*key))
        return found

    def relaxed(self, node: Node, mask: Mask, upward: bool = True) -> Node:
        """An expression without these variables that is never below the node, or never above it.

        The node must be a truth value, or have a finite span.
        """
        if not (mask := mask & self.reads[node]):
            return node
        key = node, mask, upward
        if (found := self._relaxed.get(key)) is None:
            found = self._relaxed[key] = self.noted(self._loosened(*key))
        return found

    def span(self, node: Node) -> tuple[float, float]:
        """Encloses sums and choices of whole numbers, which is what rules compare. Others are unbounded."""
        if (found := self._spans.get(node)) is None:
            found = self._spans[node] = self._spanned(node)
        return found

    def _substituted(self, node: Node, mask: Mask, codes: int) -> Node:
        circuit, reads = self.circuit, self.reads
        op, arguments = circuit.ops[node], circuit.arguments[node]
        self.work += 8 + len(arguments)
        if op is Op.INPUT:
            place = self.place[node]
            return circuit.constant(self.variables[place].low + (codes >> self.shifts[place]))
        if op is Op.IF and (condition := self.given(arguments[0], mask, codes)) <= ONE:
            return self.given(arguments[2 - condition], mask, codes)
        parts = (self.given(part, mask, codes) if reads[part] & mask else part for part in arguments)
        if op in (Op.AND, Op.OR):
            return circuit.all(parts) if op is Op.AND else circuit.any(parts)
        return self._compared(op, *parts) if op in (Op.LESS, Op.EQUAL) else circuit.apply(op, *parts)

    def _compared(self, op: Op, left: Node, right: Node) -> Node:
        (least, most), (low, high) = self.span(left), self.span(right)
        if math.isfinite(least + most + low + high):
            if most < low:
                return ONE if op is Op.LESS else ZERO
            if high < least or (op is Op.LESS and high == least):
                return ZERO
        return self.circuit.apply(op, left, right)

    def _loosened(self, node: Node, mask: Mask, upward: bool) -> Node:
        circuit = self.circuit
        op, arguments = circuit.ops[node], circuit.arguments[node]
        self.work += 8 + len(arguments)
        if op in _RISING:
            return circuit.apply(op, *(self.relaxed(part, mask, upward) for part in arguments))
        if op is Op.NOT:
            return circuit.negation(self.relaxed(arguments[0], mask, not upward))
        if op in (Op.LESS, Op.EQUAL) and all(math.isfinite(sum(self.span(part))) for part in arguments):

            def less(left: Node, right: Node, may: bool) -> Node:
                sides = self.relaxed(left, mask, not may), self.relaxed(right, mask, may)
                return self._compared(Op.LESS, *sides)

            left, right = arguments
            if op is Op.LESS:
                return less(left, right, upward)
            if upward:
                return circuit.negation(circuit.any((less(left, right, False), less(right, left, False))))
        return circuit.constant(self.span(node)[upward])

    def _spanned(self, node: Node) -> tuple[float, float]:
        circuit = self.circuit
        op, arguments = circuit.ops[node], circuit.arguments[node]
        if node in circuit.values:
            value = circuit.values[node]
            return (value, value) if math.isfinite(value) else (-math.inf, math.inf)
        if op is Op.INPUT:
            variable = self.variables[self.place[node]]
            return variable.low, variable.high
        if circuit.boolean[node]:
            return 0, 1
        if op in (Op.ADD, Op.IF):
            lows, highs = zip(*map(self.span, arguments[op is Op.IF :]), strict=True)
            if all(abs(end) < 2**40 and end % 1 == 0 for end in (*lows, *highs)):  # so sums do not round
                return (sum(lows), sum(highs)) if op is Op.ADD else (min(lows), max(highs))
        return -math.inf, math.inf
