"""Assembles expressions into the instructions of program_kernels.py."""

from collections.abc import Mapping, Sequence

import numpy as np

from .circuit import ASSOCIATIVE, Circuit, Node, Op
from .layout import Field, Floats, Ints
from .program_kernels import BLOCK, Step, run_logic, run_program

Bit = tuple[Node, int, int]  # a truth value, and the word and shift that it goes to
_LOGIC_BLOCK = 64


class Program:
    """Computes numbers, and bits of packed words, for each packed row."""

    def __init__(
        self,
        circuit: Circuit,
        fields: Mapping[Node, Field],
        numbers: Sequence[Node],
        bits: Sequence[Bit] = (),
        width: int = 0,
    ) -> None:
        assembly = _Assembly(circuit, list(fields), numbers, bits)
        self._code, self._constants = assembly.code, np.array(assembly.constants, np.float64)
        self._fields = np.array(list(fields.values()), np.int64).reshape(-1, 4)
        self._registers = assembly.registers
        self._lines, self._width = len(numbers), width

    def run(self, words: Ints, first: int = 0, last: int | None = None) -> tuple[Floats, Ints]:
        last = words.shape[1] if last is None else last
        numbers = np.empty((self._lines, last - first))
        packed = np.zeros((self._width, last - first), np.int64)
        inputs = self._code, self._constants, self._fields, np.ascontiguousarray(words)
        truths = np.empty((self._registers[True], BLOCK), np.uint8)  # afresh, so that threads can share it
        run_program(*inputs, first, last, truths, np.empty((self._registers[False], BLOCK)), numbers, packed)
        return numbers, packed


class Logic:
    """Computes truth values from truth values, for 64 rows in each word."""

    def __init__(self, circuit: Circuit, inputs: Sequence[Node], outputs: Sequence[Node]) -> None:
        assembly = _Assembly(circuit, inputs, (), [(node, line, 0) for line, node in enumerate(outputs)])
        self._code, self._lines, self._registers = assembly.code, len(outputs), assembly.registers[True]

    def run(self, inputs: Ints) -> Ints:
        outputs = np.empty((self._lines, inputs.shape[1]), np.int64)
        run_logic(self._code, inputs, np.empty((self._registers, _LOGIC_BLOCK), np.int64), outputs)
        return outputs


class _Assembly:
    """Each instruction first gets a result of its own. A register is then reused after its last reader."""

    def __init__(
        self, circuit: Circuit, inputs: Sequence[Node], numbers: Sequence[Node], bits: Sequence[Bit]
    ) -> None:
        self._circuit = circuit
        self._inputs = {node: place for place, node in enumerate(inputs)}
        self._lines: list[tuple[int, bool | None, tuple[int, ...], tuple[int, ...]]] = []
        self._results: dict[tuple[Node, bool], int] = {}
        self.constants: list[float] = []
        puts: dict[Node, list[tuple[Step, int, int]]] = {}
        for line, node in enumerate(numbers):
            puts.setdefault(node, []).append((Step.PUT_NUMBER, line, 0))
        for node, word, shift in bits:
            puts.setdefault(node, []).append((Step.PUT_BIT, word, shift))
        for node in circuit.below(puts):
            if circuit.arguments[node]:
                self._results[node, circuit.boolean[node]] = self._compute(node)
            for step, line, shift in puts.get(node, ()):
                self._emit(step, None, (self._operand(node, step is Step.PUT_BIT),), (line, shift))
        self.registers = {True: 0, False: 0}  # how many there are for truth values, and for numbers
        self.code = np.array(self._allocated(), np.uint32).reshape(-1, 5)

    def _emit(self, op: int, truth: bool | None, reads: tuple[int, ...], fixed: tuple[int, ...] = ()) -> int:
        self._lines.append((op, truth, reads, fixed))
        return len(self._lines) - 1

    def _operand(self, node: Node, truth: bool) -> int:
        circuit = self._circuit
        if node in circuit.values and truth:
            return self._emit(Step.FILL_TRUTH, True, (), (node,))
        if node in circuit.values:  # filled afresh, which is cheaper than keeping it in the cache
            self.constants.append(circuit.values[node])
            return self._emit(Op.CONSTANT, False, (), (len(self.constants) - 1,))
        if (node, truth) not in self._results:
            if node in self._inputs:
                result = self._emit(Step.LOAD_TRUTH if truth else Op.INPUT, truth, (), (self._inputs[node],))
            else:
                result = self._emit(Step.TO_NUMBER, False, (self._results[node, True],))
            self._results[node, truth] = result
        return self._results[node, truth]

    def _compute(self, node: Node) -> int:
        op, (first, *rest) = self._circuit.ops[node], self._circuit.arguments[node]
        truth = self._circuit.boolean[node]
        if op is Op.IF:
            reads = (self._operand(first, True), *(self._operand(part, truth) for part in rest))
            return self._emit(Step.IF_TRUTH if truth else op, truth, reads)
        if op is Op.EQUAL and rest[0] in self._circuit.values:
            number = self._operand(first, False)
            self.constants.append(self._circuit.values[rest[0]])
            return self._emit(Step.IS_CONSTANT, True, (number,), (len(self.constants) - 1,))
        logical = op in (Op.AND, Op.OR, Op.NOT)
        result = self._operand(first, logical)
        if op not in ASSOCIATIVE and not rest:
            return self._emit(op, truth, (result, result))
        for part in rest:
            result = self._emit(op, truth, (result, self._operand(part, logical)))
        return result

    def _allocated(self) -> list[list[int]]:
        last_reader = {read: line for line, (_, _, reads, _) in enumerate(self._lines) for read in reads}
        free: dict[bool, list[int]] = {True: [], False: []}
        register: dict[int, int] = {}
        code = []
        for line, (op, truth, reads, fixed) in enumerate(self._lines):
            operands = [register[read] for read in reads]
            if truth is None:
                code.append([op, fixed[0], operands[0], fixed[1], 0])
            else:
                if not free[truth]:
                    free[truth].append(self.registers[truth])
                    self.registers[truth] += 1
                register[line] = free[truth].pop()
                code.append([op, register[line], *operands, *fixed, 0, 0][:5])
            for read in set(reads):
                if last_reader[read] == line:
                    free[bool(self._lines[read][1])].append(register[read])
        return code
