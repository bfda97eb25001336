"""Variables packed into 64-bit words. An array of packed rows has a line for each word."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .task import Variable

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_WORD_BITS = 63  # the sign is left alone


class Field(NamedTuple):
    """The variable's value, less `low`, is at `shift` in its word."""

    word: int
    shift: int
    mask: int
    low: int

    def read(self, words: Ints) -> Ints:
        values: Ints = ((words[self.word] >> self.shift) & self.mask) + self.low
        return values


class Layout:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.fields: list[Field] = []
        word = shift = 0
        for variable in variables:
            bits = max(1, (variable.size - 1).bit_length())
            if shift + bits > _WORD_BITS:
                word, shift = word + 1, 0
            self.fields.append(Field(word, shift, 2**bits - 1, int(variable.low)))
            shift += bits
        self.width = word + 1

    def pack(self, values: Ints) -> Ints:
        """From a line of values for each variable."""
        words = np.zeros((self.width, values.shape[1]), np.int64)
        for field, line in zip(self.fields, values, strict=True):
            words[field.word] |= (line - field.low) << field.shift
        return words

    def unpack(self, words: Ints) -> Ints:
        lines = [field.read(words) for field in self.fields]
        return np.array(lines, np.int64).reshape(len(lines), words.shape[1])

    def start(self) -> Ints:
        return self.pack(np.array([variable.start for variable in self.variables], np.int64)[:, None])
