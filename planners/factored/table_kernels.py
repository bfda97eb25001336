"""Hash tables of packed rows. Two numbers that share a word are its high and its low half."""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.jit import helper, inlined, kernel
from ..runtime.lanes import prefetch

Array = Any
LOW_HALF = 2**32 - 1
ROWS_AHEAD = 64  # whose memory is asked for together, since waiting for it takes most of a lookup


class Keys(NamedTuple):
    rows: Array
    slots: Array  # the top of a key's hash, beside its number plus one
    used: Array  # one number: how many rows


@inlined
def _tag(key: Array) -> Any:
    mixed = np.uint64(0)
    for word in range(np.uint64(len(key))):
        mixed = (mixed ^ np.uint64(key[word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    return np.int64((mixed * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(33))


@inlined
def _home(table: Keys, tag: Any) -> Any:
    return np.uint64((tag * len(table.slots)) >> 31)


@inlined
def expect(table: Keys, key: Array) -> Any:
    """Asks for the key's slot, and returns its tag."""
    tag = _tag(key)
    prefetch(table.slots.ctypes.data + np.uint64(8) * _home(table, tag))
    return tag


@inlined
def look_ahead(table: Keys, words: Array, key: Array, first: int, tags: Array) -> None:
    """Asks for the slots of a few rows from `first`, and then for the keys in them."""
    rows = range(np.uint64(first), np.uint64(min(first + ROWS_AHEAD, len(tags))))
    for row in rows:
        set_key(key, words, row)
        tags[row] = expect(table, key)
    for row in rows:
        number = table.slots[_home(table, tags[row])] & LOW_HALF
        prefetch(table.rows.ctypes.data + np.uint64(max(number - 1, 0) * 8 * len(key)))


@inlined
def set_key(key: Array, words: Array, row: Any) -> None:
    for word in range(np.uint64(len(key))):
        key[word] = words[word, row]


@helper
def find(table: Keys, key: Array, add: bool) -> Any:
    """The key's number, or -1."""
    return find_by_tag(table, key, _tag(key), add)


@inlined
def find_by_tag(table: Keys, key: Array, tag: Any, add: bool) -> Any:
    rows, slots, used = table
    width, slot = np.uint64(len(key)), _home(table, tag)
    while slots[slot]:
        if slots[slot] >> 32 == tag:
            number, differs = (slots[slot] & LOW_HALF) - 1, 0
            for word in range(width):
                differs |= rows[np.uint64(number), word] ^ key[word]
            if not differs:
                return number
        slot = np.uint64(np.int64(slot) + 1 if slot < len(slots) - 1 else 0)
    if not add:
        return -1
    for word in range(width):
        rows[used[0], word] = key[word]
    used[0] += 1
    slots[slot] = (tag << 32) | used[0]
    return used[0] - 1


@kernel.using(nogil=True)
def find_all(table: Keys, words: Array, add: bool, key: Array, numbers: Array) -> None:
    for row in range(len(numbers)):
        if row % ROWS_AHEAD == 0:
            look_ahead(table, words, key, row, numbers)
        set_key(key, words, np.uint64(row))
        numbers[row] = find_by_tag(table, key, numbers[row], add)


@kernel.using(nogil=True)
def rehash(old: Array, new: Array) -> None:
    for entry in old:
        if entry:
            slot = ((entry >> 32) * len(new)) >> 31
            while new[slot]:
                slot = slot + 1 if slot + 1 < len(new) else 0
            new[slot] = entry
