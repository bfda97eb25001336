"""Kernels that improve a layout: take up the tiles in a window, and join the pieces by cheapest paths.

The board is flat, inside a frame of blocked cells. Side d is the bit 1 << d of a tile, and faces side d ^ 1.
A tile that has run out can still be laid, at a fine, so that a search can work its way back into the stock.
"""

from typing import NamedTuple

from ..planners.runtime.heap import drop_first, push
from ..planners.runtime.jit import helper, kernel
from ..planners.steiner.graph import Floats, Integers, wide

EMPTY, GOLD, SILVER, START, BLOCKED = range(5)
BARE = -1  # in place of a tile, or of a piece
_LOOP_CHECK = 8  # how far back a path looks for the cell that it is about to enter


class Grid(NamedTuple):
    symbols: Integers
    steps: Integers  # to the neighbour behind each side
    fitting: Integers  # for each mask of sides, the tiles that have them, cheapest first, then BARE
    prices: Floats  # of each tile
    fine: float


class Draft(NamedTuple):
    sides: Integers  # in use, at each cell
    tiles: Integers
    left: Integers  # of each tile; negative when overdrawn


class Scratch(NamedTuple):
    pieces: Integers  # of each cell
    members: Integers
    settled: Integers  # for each cell and side of entry, the last search that settled it
    parents: Integers  # and the state before it on its path
    stocks: Integers  # and what is left after that path
    keys: Floats  # the heap
    items: Integers
    counts: Integers  # searches, and work


@helper
def _choose(fitting: Integers, left: Integers, sides: int, returned: int) -> int:
    """The cheapest tile with these sides that is left or being returned; failing that, the cheapest."""
    for place in range(fitting.shape[1]):
        tile = fitting[sides, place]
        if tile == BARE:
            break
        if left[tile] + (tile == returned) > 0:
            return int(tile)
    return int(fitting[sides, 0])


@kernel
def lay(grid: Grid, draft: Draft, cell: int, sides: int) -> None:
    """Puts a tile with these sides in place of any that is there."""
    draft.sides[cell] = sides
    if grid.symbols[cell] != START:
        old = wide(draft.tiles[cell])
        new = draft.tiles[cell] = _choose(grid.fitting, draft.left, sides, old)
        if old != BARE:
            draft.left[old] += 1
        draft.left[new] -= 1


@kernel
def take_up(grid: Grid, draft: Draft, cell: int) -> None:
    """Cuts the cell off from its neighbours. Only gold keeps a tile."""
    for side in range(4):
        if draft.sides[cell] >> side & 1:
            beside = cell + grid.steps[side]
            lay(grid, draft, beside, draft.sides[beside] & ~(1 << (side ^ 1)))
    if grid.symbols[cell] == GOLD or grid.symbols[cell] == START:
        lay(grid, draft, cell, wide(0))
    elif draft.tiles[cell] != BARE:
        draft.left[draft.tiles[cell]] += 1
        draft.sides[cell], draft.tiles[cell] = 0, BARE


@kernel
def trim(grid: Grid, draft: Draft, cells: Integers) -> None:
    """Takes up the dead ends that finish at these cells."""
    for cell in cells:
        while grid.symbols[cell] == EMPTY and draft.tiles[cell] != BARE:
            sides = draft.sides[cell]
            if sides & (sides - 1):
                break
            take_up(grid, draft, cell)
            for side in range(4):
                cell += grid.steps[side] * (sides >> side & 1)


@kernel
def flood(grid: Grid, draft: Draft, scratch: Scratch, cell: int, piece: int) -> int:
    """Numbers the cells that are joined to this one, and lists them in `members`. Returns how many."""
    pieces, members = scratch.pieces, scratch.members
    pieces[cell], members[0], count, at = piece, cell, 1, 0
    while at < count:
        for side in range(4):
            beside = members[at] + grid.steps[side]
            if draft.sides[members[at]] >> side & 1 and pieces[beside] != piece:
                pieces[beside], members[count] = piece, beside
                count += 1
        at += 1
    return count


@kernel
def join(
    grid: Grid, draft: Draft, scratch: Scratch, members: Integers, limit: float, prize: float, noise: Floats
) -> int:
    """Lays a cheap path from these cells, which are one piece, to another piece, and returns its last cell.

    This is Dijkstra's method over cells and sides of entry, with a prize for each bare silver cell passed.
    Each path carries its own stock. Returns BARE if no path costs less than the limit.
    """
    symbols, steps, fitting, prices, fine = grid
    pieces, _, settled, parents, stocks, keys, items, counts = scratch
    used, tiles, own = draft.sides, draft.tiles, pieces[members[0]]
    counts[0] += 1
    search, size, best, best_key = counts[0], wide(0), BARE, limit
    sources = len(members)
    # A heap item is a state, times four, plus the side by which the path leaves its cell.
    while sources or (size and keys[0] < best_key):
        counts[1] += 1
        if sources:
            sources -= 1
            cell = wide(members[sources])
            key, state, sides, old = 0.0, 4 * cell, wide(used[cell]), wide(tiles[cell])
            parents[state] = BARE
            for tile in range(len(prices)):
                stocks[state, tile] = draft.left[tile]
        else:
            key, item = keys[0], wide(items[0])
            size = drop_first(keys, items, size)
            parent, entry = item >> 2, (item & 3) ^ 1
            cell = (parent >> 2) + steps[item & 3]
            state, sides, old = 4 * cell + entry, used[cell] | 1 << entry, wide(tiles[cell])
            if settled[state] == search:
                continue
            before, looks = parent, _LOOP_CHECK if symbols[cell] == EMPTY else len(pieces)
            while looks and before != BARE and before >> 2 != cell:
                before, looks = parents[before], looks - 1
            if before >> 2 == cell:
                continue
            settled[state], parents[state] = search, parent
            for tile in range(len(prices)):
                stocks[state, tile] = stocks[parent, tile]
            if symbols[parent >> 2] != START:
                was_source = parents[parent] == BARE
                taken = 1 << (item & 3) | (used[parent >> 2] if was_source else 1 << (parent & 3))
                stocks[state, _choose(fitting, stocks[parent], taken, wide(tiles[parent >> 2]))] -= 1
                if was_source:
                    stocks[state, tiles[parent >> 2]] += 1
            if symbols[cell] == SILVER and old == BARE:
                key -= prize
        left = stocks[state]
        is_end = pieces[cell] != own and pieces[cell] != BARE
        for side in range(1 if is_end else 4):
            beside = cell + steps[side]
            if not is_end and (
                sides >> side & 1
                or symbols[beside] == BLOCKED
                or pieces[beside] == own
                or settled[4 * beside + (side ^ 1)] == search
            ):
                continue
            total = key
            if symbols[cell] != START:
                new = _choose(fitting, left, sides if is_end else sides | 1 << side, old)
                if new == BARE:
                    continue
                if new != old:
                    total += prices[new] + (fine if left[new] <= 0 else 0.0)
                    total -= 0.0 if old == BARE else prices[old]
            total += noise[(4 * cell + side + 7919 * search) % len(noise)]
            if total >= best_key:
                continue
            if is_end:
                best, best_key = state, total
            elif size < len(keys):
                size = push(keys, items, size, total, 4 * state + side)
    if best == BARE:
        return BARE

    search = counts[0] = search + 1
    state = best
    while state != BARE:
        if settled[state & ~3] == search:  # the path crosses itself
            return BARE
        settled[state & ~3], state = search, parents[state]
    state, onward = best, 0
    while state != BARE:
        entry = 0 if parents[state] == BARE else 1 << (state & 3)
        lay(grid, draft, state >> 2, used[state >> 2] | entry | onward)
        state, onward = parents[state], 1 << ((state & 3) ^ 1)
    return int(best >> 2)
