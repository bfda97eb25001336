"""The compiled search.

Sets of cells and scores are as `board.py` defines them. A *threat* is an empty cell that would complete a
run. All threads share one table of proven bounds. An entry is one word, read and written whole, and it
identifies its position exactly. So the threads' timing decides what is known when, and never what is true.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import int64, types, uint64
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic

from ...planners.runtime.jit import inlined, kernel
from ...planners.runtime.lanes import prefetch

Word = Any  # an unsigned 64-bit number
Score = Any  # a signed one
Worker = Any  # a record of the type WORKER

STOPPED = 99  # in place of a score
BUCKET_ENTRIES = 4
DATA_BITS = 17  # of an entry: 5 for the work, 6 for each bound. The rest is the part of the code not indexed.
BUSY_BITS = 12
_NO_BOUND = 64
_MAX_COLUMNS, _MAX_CELLS = 20, 64
_MIRROR_BELOW = 12  # stones; later, a position's mirror image seldom occurs
_SHARE_FROM = 14  # empty cells; threads do not divide smaller searches
_SCRAMBLE = uint64(0x9E3779B97F4A7C15)  # odd, so multiplying by it loses nothing
_UNSCRAMBLE = uint64(pow(int(_SCRAMBLE), -1, 2**64))
_DATA = uint64(2**DATA_BITS - 1)
_NONE, _ONE = uint64(0), uint64(1)

WORKER = np.dtype(
    [
        *((name, "i8") for name in ("width", "height", "run", "nodes", "max_nodes")),
        *((name, "u8") for name in ("cells", "bottom", "top_parity", "index_bits")),
        *((name, "u8") for name in ("table", "busy")),  # addresses; `busy` is 0 for a thread that is alone
        ("centrality", "i8", _MAX_CELLS),
        ("moves", "u8", (_MAX_CELLS, 2 * _MAX_COLUMNS, 4)),  # for each number of empty cells
    ],
    align=True,
)
_CELL, _THREATS, _CODE, _RANK = range(4)
ROW = np.dtype([("key", "<u8"), ("lower", "i1"), ("upper", "i1"), ("work", "i1")])  # an entry, unpacked


def _pointer(builder: Any, address: Any) -> Any:
    return builder.inttoptr(address, ir.IntType(64).as_pointer())


@intrinsic
def _load(typing: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_pointer(builder, arguments[0]), "monotonic", 8)

    return uint64(uint64), emit


@intrinsic
def _store(typing: Any, address: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store_atomic(arguments[1], _pointer(builder, arguments[0]), "monotonic", 8)

    return types.void(uint64, uint64), emit


@intrinsic
def _count(typing: Any, cells: Any) -> Any:
    return int64(uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@inlined
def _shift(distance: int) -> Word:
    """No cell is bit 63, so a shift by 63 does as well as a longer one, which the processor would wrap."""
    return uint64(min(distance, 63))


@inlined
def _gaps(stones: Word, step: int, run: int) -> Word:
    """The cells that would complete a run along one direction."""
    gaps = behind = ~_NONE
    for count in range(1, run):
        behind &= stones << _shift(count * step)
        gaps = gaps & stones >> _shift((run - count) * step) | behind
    return gaps


@inlined
def _completing(stones: Word, height: int, run: int) -> Word:
    on_top = ~_NONE
    for count in range(1, run):
        on_top &= stones << uint64(count)
    return (
        on_top | _gaps(stones, height, run) | _gaps(stones, height + 1, run) | _gaps(stones, height + 2, run)
    )


@inlined
def _threats(worker: Worker, stones: Word, filled: Word) -> Word:
    """The usual sizes are spelt out so that the compiler unrolls their loops."""
    if worker.run != 4:
        cells = _completing(stones, worker.height, worker.run)
    elif worker.height == 6:
        cells = _completing(stones, 6, 4)
    else:
        cells = _completing(stones, worker.height, 4)
    return cells & worker.cells & ~filled


@inlined
def _run_starts(cells: Word, step: int, run: int) -> Word:
    if run == 4:
        pairs = cells & cells >> uint64(step)
        return pairs & pairs >> uint64(2 * step)
    starts = cells
    for _ in range(1, run):
        starts = cells & starts >> uint64(step)
    return starts


@inlined
def _above(worker: Worker, cells: Word) -> Word:
    """Every cell that has one of these below it."""
    capped = cells | worker.cells + worker.bottom
    return worker.cells & ~(capped ^ capped - worker.bottom)


@inlined
def _bound_by_replies(worker: Worker, own: Word, filled: Word, claimed: Word, threats: Word) -> int:
    """The most that the mover scores if the opponent takes every other cell of each column: the claimed ones.

    The opponent answers each move by playing on top of it. The columns whose next cell is claimed are even in
    number, and there the opponent answers by taking another such cell, so the mover is granted them all.
    Play ends at a claimed threat at the latest. A run of the mover's comes too late if it lies right above
    one of the opponent's.
    """
    playable = filled + worker.bottom & worker.cells
    ends = threats & claimed & ~playable
    never_filled = _above(worker, ends)
    in_play = worker.cells & ~filled & ~never_filled
    mine = own | in_play & (~claimed | playable)
    theirs = (filled | in_play) ^ mine
    their_runs = _NONE
    for step in (worker.height + 1, worker.height, worker.height + 2):
        starts = _run_starts(theirs, step, worker.run)
        if _run_starts(mine, step, worker.run) & ~_above(worker, starts):
            return _NO_BOUND
        their_runs |= starts
    if _run_starts(mine, 1, worker.run):
        return _NO_BOUND
    return -1 - _count(never_filled) // 2 if their_runs | ends else 0


@inlined
def _parity_bound(worker: Worker, own: Word, filled: Word, their_threats: Word, empty: int) -> int:
    """An upper bound on the mover's score, without search."""
    claimed = worker.top_parity
    if empty & 1:  # one column must then end early, at a threat of the other parity
        odd = their_threats & ~claimed & ~(filled + worker.bottom)
        if not odd:
            return _NO_BOUND
        stride = uint64(worker.height + 1)
        foot = _ONE << uint64(trailing_zeros(odd)) // stride * stride
        claimed ^= (foot << uint64(worker.height)) - foot
    return int(_bound_by_replies(worker, own, filled, claimed, their_threats))


@inlined
def _code(worker: Worker, own: Word, filled: Word) -> Word:
    """Differs for any two positions, unless they are mirror images."""
    key = own + filled
    if _count(filled) < _MIRROR_BELOW:
        stride, rest, mirrored = uint64(worker.height + 1), key, _NONE
        for _ in range(worker.width):
            mirrored = mirrored << stride | rest & (_ONE << stride) - _ONE
            rest >>= stride
        key = min(key, mirrored)
    return key * _SCRAMBLE


@inlined
def _bucket(worker: Worker, code: Word) -> Word:
    return worker.table + (code >> uint64(64) - worker.index_bits) * uint64(8 * BUCKET_ENTRIES)


@inlined
def _holds(worker: Worker, entry: Word, code: Word) -> bool:
    return bool((entry ^ code << worker.index_bits) >> uint64(DATA_BITS) == _NONE)


@inlined
def _bounds(entry: Word) -> tuple[int, int]:
    """An entry of zeros gives bounds that say nothing."""
    return (int64(entry) >> 6 & 63) - 32, 31 - (int64(entry) & 63)


@inlined
def _work(entry: Word) -> int:
    """The number of binary digits in the count of nodes that its proof took."""
    return int(int64(entry) >> 12 & 31)


@inlined
def _recall(worker: Worker, code: Word) -> Any:
    bucket, found = _bucket(worker, code), _NONE
    for slot in range(BUCKET_ENTRIES):
        entry = _load(bucket + uint64(8 * slot))
        found = max(found, entry if _holds(worker, entry, code) else _NONE)
    return _bounds(found)


@inlined
def _record(worker: Worker, code: Word, lower: int, upper: int, nodes: int) -> None:
    """Takes the position's own entry, or else the one in its bucket that took the least work."""
    bucket = _bucket(worker, code)
    work, cheapest, place = min(31, 64 - int64(leading_zeros(nodes | 1))), 32, bucket
    for slot in range(BUCKET_ENTRIES):
        address = bucket + uint64(8 * slot)
        entry = _load(address)
        entry_work = _work(entry)
        if _holds(worker, entry, code):
            known_lower, known_upper = _bounds(entry)
            lower, upper = max(lower, known_lower), min(upper, known_upper)
            work, place = max(work, entry_work), address
            break
        if entry_work < cheapest:
            cheapest, place = entry_work, address
    _store(place, code << worker.index_bits | uint64(work << 12 | lower + 32 << 6 | 31 - upper))


@inlined
def _rank(worker: Worker, cell: Word, playable: Word, made: Word, own_threats: Word, theirs: Word) -> int:
    """Higher is tried first. Threats count most if they last, and are not right above the opponent's."""
    lasting = made & ~playable & ~(theirs << _ONE)
    rank = 8 * _count(made) + 16 * _count(lasting) + 16 * _count(made & made >> _ONE)
    spoils = own_threats & cell << _ONE
    return int(rank + worker.centrality[trailing_zeros(cell)] + (0 if spoils else 64))


@inlined
def _busy_slot(worker: Worker, code: Word) -> Word:
    return worker.busy + (code >> uint64(64 - BUSY_BITS)) * uint64(8)


@kernel.using(nogil=True)
def search(worker: Worker, own: Word, filled: Word, own_threats: Word, theirs: Word, goal: int) -> Score:
    """A bound on the mover's score: from below if it is `goal` or more, and otherwise from above.

    The mover must have no win in one move. `theirs` are the opponent's threats.
    """
    worker.nodes += 1
    if worker.nodes > worker.max_nodes:
        return STOPPED
    empty = _count(worker.cells ^ filled)
    playable = filled + worker.bottom & worker.cells
    forced = playable & theirs
    safe = (forced if forced else playable) & ~(theirs >> _ONE)
    if not safe or forced & forced - _ONE:
        return -(empty >> 1)
    if empty <= 2:
        return 0
    lower, upper = 1 - (empty >> 1), empty - 1 >> 1
    if lower >= goal:
        return lower
    if upper < goal:
        return upper

    other = own ^ filled
    if not safe & safe - _ONE:  # a single move is not worth an entry
        made = _threats(worker, own | safe, filled | safe)
        score = -_parity_bound(worker, other, filled | safe, made, empty - 1)
        if score >= goal:
            return score
        score = search(worker, other, filled | safe, theirs & ~safe, made, 1 - goal)
        return STOPPED if score == STOPPED else -score

    code = _code(worker, own, filled)
    known_lower, known_upper = _recall(worker, code)
    if known_lower >= goal:
        return known_lower
    if known_upper < goal:
        return known_upper

    moves, count = worker.moves[empty], 0
    while safe:
        cell = safe & ~(safe - _ONE)
        safe ^= cell
        after = filled | cell
        next_code = _code(worker, other, after)
        prefetch(_bucket(worker, next_code))
        made = _threats(worker, own | cell, after)
        playable = after + worker.bottom
        urgent = made & playable
        if urgent & (urgent - _ONE | made >> _ONE):  # two threats, of which only one can be blocked
            return upper
        score = -_parity_bound(worker, other, after, made, empty - 1)
        if score >= goal:
            _record(worker, code, score, upper, 1)
            return score
        rank = uint64(_rank(worker, cell, playable, made, own_threats, theirs))
        place = count
        while place and moves[place - 1, _RANK] < rank:
            for field in range(4):
                moves[place, field] = moves[place - 1, field]
            place -= 1
        moves[place, _CELL], moves[place, _THREATS] = cell, made
        moves[place, _CODE], moves[place, _RANK] = next_code, rank
        count += 1

    for move in range(count):  # a move that the table already proves good enough saves all search
        score = -_recall(worker, moves[move, _CODE])[1]
        if score >= goal:
            _record(worker, code, score, upper, 1)
            return score

    sharing = worker.busy != _NONE and empty >= _SHARE_FROM
    best, nodes_before, move, last = -_NO_BOUND, worker.nodes, 0, count
    while move < last and best < goal:
        cell, next_code = moves[move, _CELL], moves[move, _CODE]
        if sharing:
            slot = _busy_slot(worker, next_code)
            if 0 < move < count and _load(slot) == next_code:  # another thread is there: come back later
                for field in range(4):
                    moves[last, field] = moves[move, field]
                move, last = move + 1, last + 1
                continue
            _store(slot, next_code)
        score = search(worker, other, filled | cell, theirs & ~cell, moves[move, _THREATS], 1 - goal)
        if sharing:
            _store(_busy_slot(worker, next_code), _NONE)
        if score == STOPPED:
            return STOPPED
        best, move = max(best, -score), move + 1
        if sharing:
            known_lower, known_upper = _recall(worker, code)
            if known_lower >= goal:
                return known_lower
            if known_upper < goal:
                return known_upper
    if best >= goal:
        _record(worker, code, best, upper, worker.nodes - nodes_before)
    else:
        _record(worker, code, lower, best, worker.nodes - nodes_before)
    return best


@kernel.using(nogil=True)
def spread(old: Any, new: Any, more_bits: int) -> None:
    """Copies a table into an empty one with a longer index, which takes its new bits from each entry."""
    for place in range(len(old)):
        entry = old[place]
        if entry != _NONE:
            bucket = place // BUCKET_ENTRIES << more_bits | int64(entry >> uint64(64 - more_bits))
            moved = (entry & ~_DATA) << uint64(more_bits) | entry & _DATA
            new[bucket * BUCKET_ENTRIES + place % BUCKET_ENTRIES] = moved


@kernel.using(nogil=True)
def extract(entries: Any, index_bits: int, least_work: int, rows: Any) -> int:
    """Fills the rows with entries that took this much work, and returns how many."""
    count = 0
    for place in range(len(entries)):
        entry = _load(uint64(entries.ctypes.data) + uint64(8 * place))
        if _work(entry) >= least_work and count < len(rows):
            index = uint64(place // BUCKET_ENTRIES) << uint64(64 - index_bits)
            row = rows[count]
            row.key = (index | (entry & ~_DATA) >> uint64(index_bits)) * _UNSCRAMBLE
            row.lower, row.upper = _bounds(entry)
            row.work = _work(entry)
            count += 1
    return count


@kernel.using(nogil=True)
def insert(worker: Worker, rows: Any) -> None:
    for place in range(len(rows)):
        row = rows[place]
        _record(worker, row.key * _SCRAMBLE, int64(row.lower), int64(row.upper), 1 << row.work - 1)
