"""A board as a Steiner problem: a node for each cell and side of entry, an arc for each way to go on.

A cell's site is its number in reading order, from 0. An arc's kind is the mask of the sides that it uses.
"""

from collections import deque

import numpy as np

from ..planners.runtime.budget import Budget
from ..planners.steiner.ascent import ascend
from ..planners.steiner.graph import MAX_HEADS, NOWHERE, ROOT, Floats, Hypergraph, Integers
from .board import BLOCKED, GOLD, SILVER, START, Board
from .geometry import OPPOSITE, SIDE_NAMES, STEPS, Cell

_NO_TILE = 16  # the kind of the arcs between the root and the first tiles
_NO_ENTRY = 0  # the side of entry of the first tile, on a board without a start
_Arcs = tuple[Integers, Integers, Integers]  # tails, heads and kinds


def site_of(board: Board, cell: Cell) -> int:
    return (cell[0] - 1) * board.width + cell[1] - 1


def cell_at(board: Board, site: int) -> Cell:
    return site // board.width + 1, site % board.width + 1


def hypergraph_of(board: Board) -> Hypergraph:
    """Its trees are the layouts without dead ends, among which is an optimal one."""
    symbols = np.array(list("".join(board.grid)))
    is_free, is_target = ~np.isin(symbols, (BLOCKED, START)), np.isin(symbols, (GOLD, SILVER))
    behind = {side: _neighbours(board, side) for side in SIDE_NAMES}
    entered = {
        side: np.flatnonzero(is_free & (sites != NOWHERE) & (symbols[sites] != BLOCKED))
        for side, sites in behind.items()
    }
    entered[_NO_ENTRY] = np.array([site_of(board, cell) for cell in board.first_cells], dtype=int)
    nodes, count = {}, ROOT + 1
    for side, sites in entered.items():
        nodes[side] = np.full(len(symbols) + 1, NOWHERE, dtype=np.int32)  # the last entry is NOWHERE's
        nodes[side][sites] = np.arange(count, count + len(sites))
        count += len(sites)

    arcs = []
    fits = _part_costs(board)
    for entry, sites in entered.items():
        for exits in range(16):
            if exits & entry or np.isinf(fits[entry | exits]).all():
                continue
            heads = np.full((len(sites), MAX_HEADS), NOWHERE, dtype=np.int32)
            possible = np.ones(len(sites), dtype=bool) if exits else is_target[sites]
            for slot, side in enumerate(side for side in SIDE_NAMES if side & exits):
                heads[:, slot] = nodes[OPPOSITE[side]][behind[side][sites]]
                possible &= heads[:, slot] != NOWHERE
            kinds = np.full(possible.sum(), entry | exits, dtype=np.int8)
            arcs.append((nodes[entry][sites[possible]], heads[possible], kinds))

    firsts = nodes[_NO_ENTRY][entered[_NO_ENTRY]].tolist()
    for side in SIDE_NAMES:
        firsts += nodes[side][entered[side][symbols[behind[side][entered[side]]] == START]].tolist()
    from_root, hubs = _hubs(firsts, count, several=START in symbols)
    tails, heads, kinds = (np.concatenate(column) for column in zip(from_root, *arcs, strict=True))
    order = np.argsort(tails, kind="stable")
    sites = np.concatenate(([NOWHERE], *entered.values(), np.full(hubs, NOWHERE)))
    targets = np.append(np.where(is_target, np.cumsum(is_target) - 1, NOWHERE), NOWHERE)
    return Hypergraph(
        tails=tails[order],
        heads=heads[order],
        kinds=kinds[order],
        sites=sites.astype(np.int32),
        targets=targets[sites].astype(np.int32),
        debts=np.where(symbols[is_target] == GOLD, np.inf, board.debt),
        part_costs=fits,
        stock=np.array([*board.usable_stock.values(), hubs + 1], dtype=float),
    )


def first_prices(board: Board, graph: Hypergraph) -> Floats:
    """If any silver cell can be first, that needs a price, or each would seem to be reached for free."""
    prices = np.zeros(len(graph.stock))
    if len(board.first_cells) > 1:
        prices[-1] = 2 * min(board.debt, round(graph.typical_cost * (board.height + board.width)))
    return prices


def plain_bound(board: Board, budget: Budget) -> float:
    """A lower bound that needs no numba."""
    graph = hypergraph_of(board)
    prices = first_prices(board, graph)
    return float(ascend(graph, prices, budget, plain=True).paid.sum() - prices @ graph.stock)


def _neighbours(board: Board, side: int) -> Integers:
    numbers = np.arange(board.height * board.width).reshape(board.height, board.width)
    down, right = STEPS[side]
    framed = np.pad(numbers, 1, constant_values=NOWHERE)
    return framed[1 + down :, 1 + right :][: board.height, : board.width].ravel()


def _part_costs(board: Board) -> Floats:
    """The parts are the tiles in stock, and last a free one for the arcs that lay no tile."""
    costs = np.full((_NO_TILE + 1, len(board.stock) + 1), np.inf)
    for part, tile in enumerate(board.stock):
        costs[[sides for sides in range(16) if int(tile, 16) & sides == sides], part] = board.costs[tile]
    costs[_NO_TILE, -1] = 0
    return costs


def _hubs(firsts: list[int], number: int, several: bool) -> tuple[_Arcs, int]:
    """Arcs by which the root reaches any one of the first nodes, or any several, and the new nodes' count."""
    queue, arcs = deque(firsts), list[tuple[int, tuple[int, ...]]]()
    hubs = max(0, len(firsts) - 1) if several else 0
    for hub in range(number, number + hubs):
        left, right = queue.popleft(), queue.popleft()
        arcs += [(hub, (left,)), (hub, (right,)), (hub, (left, right))]
        queue.append(hub)
    arcs += [(ROOT, ()), *((ROOT, (top,)) for top in queue)]
    tails = np.array([tail for tail, _ in arcs], dtype=np.int32)
    heads = np.array([[*heads, *[NOWHERE] * (MAX_HEADS - len(heads))] for _, heads in arcs], dtype=np.int32)
    return (tails, heads, np.full(len(arcs), _NO_TILE, dtype=np.int8)), hubs
