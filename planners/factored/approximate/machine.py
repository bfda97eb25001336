"""A circuit that holds a value for every node, and recomputes only what a change reaches.

Trying an action then costs what the action touches, however large the task is. A trial looks only at the
*early* nodes, which are those that the choice of an action reads, and is undone afterwards.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...runtime.jit import helper, inlined, kernel
from ..circuit import CHANCE_TOLERANCE, Circuit, Node, Op
from ..interval_kernels import function_value

Array = Any
NO_FEATURE = -1
# These two need no look at their arguments, since `tally` keeps the sum of them.
_TALLY_IN_RANGE, _TALLY = 100, 101
_ONE, _WORD_SHIFT, _IN_WORD = np.uint64(1), np.uint64(6), np.uint64(63)

CELL = np.dtype(
    [
        ("value", np.float64),
        *((name, np.float32) for name in ("tally", "low", "high")),
        *((name, np.int32) for name in ("op", "feature")),
        *((name, np.uint32) for name in ("parts", "parts_end", "readers", "early_end", "readers_end")),
    ],
    align=True,
)
CHANGE = np.dtype([("old", np.float64), ("cell", np.uint64)], align=True)
METER = np.dtype([("changes", np.uint64), ("loans", np.uint64), ("work", np.int64)], align=True)


class Machine(NamedTuple):
    cells: Array  # of CELL: one for each node, after its parts
    parts: Array
    readers: Array
    stale: Array  # a bit for each cell
    stale_words: Array  # a bit for each word of `stale`
    trail: Array  # of CHANGE, in this trial
    loans: Array  # of CHANGE: the inputs that have a value only until `restore`
    meter: Array  # one METER. Work is counted in about the time that following one edge takes.


def build_machine(
    circuit: Circuit, early: Iterable[Node], late: Iterable[Node], defaults: Mapping[Node, int]
) -> tuple[Machine, dict[Node, int]]:
    """With the cell of each node. An input is 0, or has its default and may then be lent twice."""
    first = circuit.below(early)
    cell = {node: place for place, node in enumerate(dict.fromkeys([*first, *circuit.below(late)]))}
    counts = np.array([len(circuit.arguments[node]) for node in cell])
    parts = np.array([cell[part] for node in cell for part in circuit.arguments[node]], np.uint32)
    readers = np.arange(len(cell), dtype=np.uint32).repeat(counts)
    cells = np.zeros(len(cell), CELL)
    cells["op"], cells["low"], cells["high"] = np.array([_operation(circuit, node) for node in cell]).T
    cells["feature"], cells["parts_end"] = NO_FEATURE, counts.cumsum()
    cells["parts"] = cells["parts_end"] - counts
    read = np.bincount(parts, minlength=len(cell))
    cells["readers"], cells["readers_end"] = read.cumsum() - read, read.cumsum()
    cells["early_end"] = cells["readers"] + np.bincount(parts[readers < len(first)], minlength=len(cell))
    cells["value"] = [circuit.values.get(node, defaults.get(node, 0)) for node in cell]
    with np.errstate(all="ignore"):
        cells["tally"] = np.bincount(readers, cells["value"][parts], len(cell))
    stale = np.packbits(np.pad(counts > 0, (0, -len(cell) % 4096)), bitorder="little").view(np.uint64)
    stale_words = np.packbits(stale > 0, bitorder="little").view(np.uint64)
    readers = readers[np.argsort(parts, kind="stable")]
    trail, loans = np.zeros(len(cell), CHANGE), np.zeros(2 * len(defaults), CHANGE)
    machine = Machine(cells, parts, readers, stale, stale_words, trail, loans, np.zeros(1, METER))
    settle(machine)
    return machine, cell


def _operation(circuit: Circuit, node: Node) -> tuple[int, int, int]:
    op, parts = circuit.ops[node], circuit.arguments[node]
    ranges = {Op.NOT: (0, 0), Op.AND: (len(parts), len(parts)), Op.OR: (1, len(parts))}
    if op in ranges:
        return _TALLY_IN_RANGE, *ranges[op]
    is_count = op is Op.ADD and all(circuit.boolean[part] for part in parts)
    return _TALLY if is_count else op, 0, 0


@inlined
def assign(machine: Machine, place: Any, value: float, trial: bool) -> None:
    """What reads the cell is out of date until the machine is settled."""
    cell, meter = machine.cells[place], machine.meter[0]
    if value == cell.value:
        return
    if trial:
        machine.trail[meter.changes].cell, machine.trail[meter.changes].old = place, cell.value
        meter.changes += _ONE
    step, end = np.float32(value - cell.value), cell.early_end if trial else cell.readers_end
    cell.value = value
    meter.work += 2 + np.int64(end) - np.int64(cell.readers)
    for edge in range(cell.readers, end):
        index = np.uint64(machine.readers[edge])
        reader = machine.cells[index]
        reader.tally += step
        in_range = (reader.low <= reader.tally) & (reader.tally <= reader.high)
        stale = np.uint64((reader.op != _TALLY_IN_RANGE) | (in_range != (reader.value != 0)))
        word = index >> _WORD_SHIFT
        machine.stale[word] |= stale << (index & _IN_WORD)
        machine.stale_words[word >> _WORD_SHIFT] |= stale << (word & _IN_WORD)


@inlined
def propagate(machine: Machine, trial: bool) -> None:
    for group in range(np.uint64(len(machine.stale_words))):
        while machine.stale_words[group]:
            word = (np.uint64(group) << _WORD_SHIFT) + trailing_zeros(machine.stale_words[group])
            while machine.stale[word]:
                place = (word << _WORD_SHIFT) + trailing_zeros(machine.stale[word])
                machine.stale[word] &= machine.stale[word] - _ONE
                assign(machine, place, _computed(machine.cells, machine.parts, machine.cells[place]), trial)
                machine.meter[0].work += 3
            machine.stale_words[group] &= ~(_ONE << (word & _IN_WORD))


@kernel
def settle(machine: Machine) -> None:
    propagate(machine, False)


@helper
def lend(machine: Machine, place: Any, value: float) -> None:
    meter = machine.meter[0]
    machine.loans[meter.loans].cell, machine.loans[meter.loans].old = place, machine.cells[place].value
    meter.loans += _ONE
    assign(machine, place, value, False)


@helper
def restore(machine: Machine) -> None:
    """Takes back what was lent, and settles."""
    meter = machine.meter[0]
    while meter.loans:
        meter.loans -= _ONE
        assign(machine, machine.loans[meter.loans].cell, machine.loans[meter.loans].old, False)
    settle(machine)


@inlined
def undo(machine: Machine) -> None:
    for entry in range(machine.meter[0].changes):
        change = machine.trail[entry]
        cell = machine.cells[change.cell]
        step, cell.value = np.float32(change.old - cell.value), change.old
        for edge in range(cell.readers, cell.early_end):
            machine.cells[machine.readers[edge]].tally += step
    machine.meter[0].changes = 0


@inlined
def _computed(cells: Array, parts: Array, cell: Any) -> Any:
    """The same, to the last bit, as in program_kernels.py."""
    op = cell.op
    if op == _TALLY_IN_RANGE:
        return np.float64((cell.low <= cell.tally) & (cell.tally <= cell.high))
    if op == _TALLY:
        return np.float64(cell.tally)
    x = cells[parts[cell.parts]].value
    if op == Op.IF:
        return cells[parts[cell.parts + _ONE + np.uint64(x == 0)]].value
    if op == Op.CHANCE:
        is_valid = -CHANCE_TOLERANCE <= x <= 1 + CHANCE_TOLERANCE
        return (0.0 if x < 0 else 1.0 if x > 1 else x) if is_valid else np.nan
    if cell.parts + _ONE == cell.parts_end:
        return function_value(np.int64(op), x, x)
    for edge in range(cell.parts + _ONE, np.uint64(cell.parts_end)):
        y = cells[parts[edge]].value
        x = x + y if op == Op.ADD else x * y if op == Op.MULTIPLY else _combined(op, x, y)
    return x


@helper
def _combined(op: Any, x: float, y: float) -> Any:
    if op == Op.WEIGH:
        return 0.0 if x == 0 else x * y
    if op == Op.EQUAL:
        return np.float64(x == y)
    if op == Op.LESS:
        return np.float64(x < y)
    if op == Op.DIVIDE:
        return x / y
    if op == Op.MIN or op == Op.MAX:
        return x if x != x or (x < y if op == Op.MIN else x > y) else y
    return function_value(np.int64(op), x, y)
