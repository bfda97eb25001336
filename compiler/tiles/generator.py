"""Random boards that have a solution."""

import random
from collections import Counter

from ..errors import InputError
from ..files.rendering import render
from .board import BLOCKED, DEFAULT_COSTS, EMPTY, GOLD, MAX_CELLS, SILVER, START
from .geometry import OPPOSITE, SIDE_NAMES, TILES, Cell, beside
from .toml_reader import FORMAT_VERSION

# Close to the stock of the five published boards.
_STOCK_PER_36_CELLS = dict.fromkeys("3C", 3) | dict.fromkeys("569A", 2) | dict.fromkeys("7BDEF", 1)


def generate_board(
    width: int, height: int, gold: int, silver: int, blocked: int, start: bool, seed: int
) -> str:
    """A board as TOML. A random tree stays unblocked, and the stock can lay its paths to the gold."""
    _check(width, height, gold, silver, blocked, start)
    rng = random.Random(seed)
    rows = [[(row, column) for column in range(1, width + 1)] for row in range(1, height + 1)]
    root = rng.choice(rng.choice(rows))
    parent_sides = _spanning_tree(root, {cell for row in rows for cell in row}, rng)
    _prune_leaves(parent_sides, blocked, rng)
    cells = [root, *rng.sample(list(parent_sides), len(parent_sides))]
    symbols = dict.fromkeys(cells, EMPTY) | dict(zip(cells, GOLD * gold + SILVER * silver, strict=False))
    if start:
        symbols[root] = START
    needed = _tiles_to_reach(cells[:gold], parent_sides)
    scale = max(1, round(width * height / 36))
    return render(
        "tiles/board.toml.j2",
        options=f"--size {width}x{height} --gold {gold} --silver {silver} --blocked {blocked}"
        f"{'' if start else ' --no-start'} --seed {seed}",
        version=FORMAT_VERSION,
        rows=[[symbols.get(cell, BLOCKED) for cell in row] for row in rows],
        stock={tile: max(needed[tile], scale * _STOCK_PER_36_CELLS[tile]) for tile in TILES},
    )


def _check(width: int, height: int, gold: int, silver: int, blocked: int, start: bool) -> None:
    if min(width, height) < 1 or width * height > MAX_CELLS:
        raise InputError(f"expected a board of 1 to {MAX_CELLS:,} cells, found {width}x{height}")
    for what, count, least in (("gold", gold, int(start)), ("silver", silver, 0), ("blocked", blocked, 0)):
        if count < least:
            raise InputError(f"expected {least} or more {what} cells, found {count}")
    if (marked := gold + silver + blocked) > width * height:
        raise InputError(f"expected at most {width * height} gold, silver and blocked cells, found {marked}")
    if blocked == width * height:
        raise InputError("expected a cell that is not blocked, found none")


def _spanning_tree(root: Cell, cells: set[Cell], rng: random.Random) -> dict[Cell, int]:
    """The side that faces the parent, for every cell but the root."""
    parent_sides: dict[Cell, int] = {}
    frontier = [(root, side) for side in SIDE_NAMES]
    while frontier:
        parent, side = frontier.pop(rng.randrange(len(frontier)))
        cell = beside(parent, side)
        if cell in cells and cell != root and cell not in parent_sides:
            parent_sides[cell] = OPPOSITE[side]
            frontier += [(cell, side) for side in SIDE_NAMES]
    return parent_sides


def _prune_leaves(parent_sides: dict[Cell, int], count: int, rng: random.Random) -> None:
    children = Counter(beside(cell, side) for cell, side in parent_sides.items())
    leaves = [cell for cell in parent_sides if not children[cell]]
    for _ in range(count):
        leaf = leaves.pop(rng.randrange(len(leaves)))
        parent = beside(leaf, parent_sides.pop(leaf))
        children[parent] -= 1
        if not children[parent] and parent in parent_sides:
            leaves.append(parent)


def _tiles_to_reach(targets: list[Cell], parent_sides: dict[Cell, int]) -> Counter[str]:
    masks = dict.fromkeys(targets, 0)
    for cell in targets:
        while cell in parent_sides and not masks[cell] & (side := parent_sides[cell]):
            masks[cell] |= side
            cell = beside(cell, side)
            masks[cell] = masks.get(cell, 0) | OPPOSITE[side]
    cheapest_first = sorted(TILES, key=DEFAULT_COSTS.__getitem__)
    return Counter(
        next(tile for tile in cheapest_first if int(tile, 16) & mask == mask) for mask in masks.values()
    )
