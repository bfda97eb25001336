"""Runs straight-line programs on many rows at once, so that each instruction is a vector loop.

An instruction is an operation, the register that it writes, and three operands. Truth values have registers
of their own, as bytes of all ones or all zeros. No instruction writes a register that it reads.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from ..runtime.jit import kernel
from .circuit import CHANCE_TOLERANCE, Op
from .interval_kernels import function_value

Array = Any
BLOCK = 512  # rows at a time: the registers then stay in the cache


class Step(IntEnum):
    """The instructions that are no operation of a circuit."""

    LOAD_TRUTH = 64
    FILL_TRUTH = 65
    IF_TRUTH = 66
    TO_NUMBER = 67
    PUT_NUMBER = 68
    PUT_BIT = 69
    IS_CONSTANT = 70


@kernel.using(nogil=True)
def run_program(
    code: Array,
    constants: Array,
    fields: Array,
    words: Array,
    first: int,
    last: int,
    truths: Array,
    numbers: Array,
    out_numbers: Array,
    out_words: Array,
) -> None:
    bits = numbers.view(np.int64)
    for start in range(first, last, BLOCK):
        size = np.uint64(min(BLOCK, last - start))
        source, target = np.uint64(start), np.uint64(start - first)
        for line in range(len(code)):
            op, to, a, b, c = code[line, 0], code[line, 1], code[line, 2], code[line, 3], code[line, 4]
            if op == Op.AND:
                for i in range(size):
                    truths[to, i] = truths[a, i] & truths[b, i]
            elif op == Op.OR:
                for i in range(size):
                    truths[to, i] = truths[a, i] | truths[b, i]
            elif op == Op.NOT:
                for i in range(size):
                    truths[to, i] = ~truths[a, i]
            elif op == Step.IF_TRUTH:
                for i in range(size):
                    truths[to, i] = (truths[a, i] & truths[b, i]) | (~truths[a, i] & truths[c, i])
            elif op == Op.IF:
                for i in range(size):  # by masking bits, since a choice between two arrays is not vectorised
                    mask = np.int64(np.int8(truths[a, i]))
                    bits[to, i] = (bits[b, i] & mask) | (bits[c, i] & ~mask)
            elif op == Op.CONSTANT:
                x = constants[a]
                for i in range(size):
                    numbers[to, i] = x
            elif op == Step.FILL_TRUTH:
                for i in range(size):
                    truths[to, i] = 255 * a
            elif op == Step.LOAD_TRUTH:
                word, bit, low = np.uint64(fields[a, 0]), fields[a, 2] << fields[a, 1], fields[a, 3]
                for i in range(size):
                    truths[to, i] = 255 if (words[word, source + i] & bit) | low else 0
            elif op == Op.INPUT:
                word, shift, mask, low = np.uint64(fields[a, 0]), fields[a, 1], fields[a, 2], fields[a, 3]
                for i in range(size):
                    numbers[to, i] = ((words[word, source + i] >> shift) & mask) + low
            elif op == Step.TO_NUMBER:
                for i in range(size):
                    numbers[to, i] = 1.0 if truths[a, i] else 0.0
            elif op == Op.ADD:
                for i in range(size):
                    numbers[to, i] = numbers[a, i] + numbers[b, i]
            elif op == Op.MULTIPLY:
                for i in range(size):
                    numbers[to, i] = numbers[a, i] * numbers[b, i]
            elif op == Op.WEIGH:
                for i in range(size):
                    x, y = numbers[a, i], numbers[b, i]
                    numbers[to, i] = 0.0 if x == 0 else x * y
            elif op == Op.DIVIDE:
                for i in range(size):
                    numbers[to, i] = numbers[a, i] / (numbers[b, i] + 0.0)
            elif op == Op.EQUAL:
                for i in range(size):
                    truths[to, i] = 255 if numbers[a, i] == numbers[b, i] else 0
            elif op == Step.IS_CONSTANT:
                x = constants[b]
                for i in range(size):
                    truths[to, i] = 255 if numbers[a, i] == x else 0
            elif op == Op.LESS:
                for i in range(size):
                    truths[to, i] = 255 if numbers[a, i] < numbers[b, i] else 0
            elif op == Op.MIN or op == Op.MAX:
                for i in range(size):
                    x, y = numbers[a, i], numbers[b, i]
                    numbers[to, i] = x if x != x or (x < y if op == Op.MIN else x > y) else y
            elif op == Op.CHANCE:
                for i in range(size):
                    x = numbers[a, i]
                    valid = (x >= -CHANCE_TOLERANCE) & (x <= 1 + CHANCE_TOLERANCE)
                    numbers[to, i] = (0.0 if x < 0 else 1.0 if x > 1 else x) if valid else np.nan
            elif op == Step.PUT_NUMBER:
                for i in range(size):
                    out_numbers[to, target + i] = numbers[a, i]
            elif op == Step.PUT_BIT:
                bit = np.int64(1) << np.int64(b)
                for i in range(size):
                    out_words[to, target + i] |= bit if truths[a, i] else 0
            else:
                for i in range(size):
                    numbers[to, i] = function_value(np.int64(op), numbers[a, i], numbers[b, i])


@kernel.using(nogil=True)
def run_logic(code: Array, inputs: Array, registers: Array, outputs: Array) -> None:
    """A program of AND, OR and NOT alone, with a row in each bit."""
    block = registers.shape[1]
    for start in range(0, outputs.shape[1], block):
        size, offset = np.uint64(min(block, outputs.shape[1] - start)), np.uint64(start)
        for line in range(len(code)):
            op, to, a, b = code[line, 0], code[line, 1], code[line, 2], code[line, 3]
            if op == Op.AND:
                for i in range(size):
                    registers[to, i] = registers[a, i] & registers[b, i]
            elif op == Op.OR:
                for i in range(size):
                    registers[to, i] = registers[a, i] | registers[b, i]
            elif op == Op.NOT:
                for i in range(size):
                    registers[to, i] = ~registers[a, i]
            elif op == Step.LOAD_TRUTH:
                for i in range(size):
                    registers[to, i] = inputs[a, offset + i]
            elif op == Step.FILL_TRUTH:
                for i in range(size):
                    registers[to, i] = -np.int64(a)
            else:
                for i in range(size):
                    outputs[to, offset + i] = registers[a, i]
