"""A set of rows of words, which numbers them in the order of their coming."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.jit import helper, inlined, kernel
from ..runtime.references import by_reference

Words = NDArray[np.int64]
ABSENT = -1
_MIX = 0x9E3779B97F4A7C15 - 2**64


@by_reference
class Table(NamedTuple):
    rows: Words
    slots: NDArray[np.int32]  # a row's number plus 1, or 0; at most half are used
    places: NDArray[np.int32]  # the slot of each row
    size: Words  # one number


def new_table(capacity: int, width: int) -> Table:
    slots = np.zeros(2 ** (2 * capacity - 1).bit_length(), np.int32)
    return Table(
        np.empty((capacity, width), np.int64), slots, np.empty(capacity, np.int32), np.zeros(1, np.int64)
    )


@helper
def _slot(table: Table, row: Words) -> int:
    mixed = 0
    for word in row:
        mixed = (mixed ^ word) * _MIX
        mixed ^= (mixed >> 32) & 0xFFFFFFFF
    mask = len(table.slots) - 1
    slot = ((mixed * _MIX) >> 30) & mask
    while table.slots[slot] and not _same(table.rows[table.slots[slot] - 1], row):
        slot = (slot + 1) & mask
    return slot


@inlined
def _same(one: Words, other: Words) -> bool:
    for word in range(len(one)):  # noqa: SIM110 (numba compiles no generator)
        if one[word] != other[word]:
            return False
    return True


@inlined
def copy(source: Words, target: Words) -> None:
    for word in range(len(target)):
        target[word] = source[word]


@inlined
def find(table: Table, row: Words) -> int:
    return table.slots[_slot(table, row)] - 1  # type: ignore[no-any-return]


@kernel
def insert(table: Table, row: Words) -> int:
    """The row's number, or ABSENT if it is new and there is no room."""
    slot, size = _slot(table, row), table.size[0]
    if not table.slots[slot] and size < len(table.rows):
        copy(row, table.rows[size])
        table.slots[slot], table.places[size], table.size[0] = size + 1, slot, size + 1
    return table.slots[slot] - 1  # type: ignore[no-any-return]


@inlined
def clear(table: Table) -> None:
    for number in range(table.size[0]):
        table.slots[table.places[number]] = 0
    table.size[0] = 0


@kernel
def refill(table: Table, rows: Words) -> None:
    for number in range(len(rows)):
        insert(table, rows[number])
