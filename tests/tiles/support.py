"""Boards, and a solver that shares no code with planc."""

import tomllib

from hypothesis import strategies as st

from planc.tiles import Board
from planc.tiles.generator import generate_board

# Carini and Monteleone, "Planning & Reasoning" (2023/2024), the table "Tests - Other".
PUBLISHED_OPTIMA = {"tiles/01": 44, "tiles/02": 36, "tiles/03": 34, "tiles/04": 38, "tiles/05": 40}
TILES = "35679ABCDEF"
MEETINGS = ((1, 2, 0, 1), (2, 1, 0, -1), (4, 8, 1, 0), (8, 4, -1, 0))


def board(grid, stock, **keywords):
    """board("O.G/..S", "335") has two rows, two tiles 3 and one tile 5."""
    return Board(grid=grid.split("/"), stock={tile: stock.count(tile) for tile in stock}, **keywords)


def generated(side, gold, silver, seed=0):
    table = tomllib.loads(generate_board(side, side, gold, silver, 0, True, seed))
    return Board(grid=table["grid"], stock=table["tiles"])


def brute_force(board):
    """The least cost over every sequence of legal moves, or None."""
    cells = {(r, c): symbol for r, row in enumerate(board.grid) for c, symbol in enumerate(row)}
    first = frozenset((cell, "F") for cell, symbol in cells.items() if symbol == "O")
    seen, stack, costs = {first}, [first], []
    while stack:
        state = stack.pop()
        placed, bought = dict(state), [tile for _, tile in state - first]
        bare = {cell: symbol for cell, symbol in cells.items() if cell not in placed and symbol != "#"}
        if "G" not in bare.values():
            costs.append(sum(map(board.costs.get, bought)) + board.debt * list(bare.values()).count("S"))
        for r, c in bare:
            joined = sum(
                own for own, facing, dr, dc in MEETINGS if int(placed.get((r + dr, c + dc), "0"), 16) & facing
            )
            for tile, count in board.stock.items():
                if bought.count(tile) < count and (not placed or int(tile, 16) & joined):
                    following = state | {((r, c), tile)}
                    if following not in seen:
                        seen.add(following)
                        stack.append(following)
    return min(costs, default=None)


def random_board(rng, start=None):
    height, width = rng.choice([(1, 4), (2, 2), (2, 3), (3, 2), (2, 4), (3, 3)])
    cells = rng.choices(rng.choice(["....GGSS#", "...SS#", "..GS"]), k=height * width)
    starts = rng.choice([0, 1, 1, 2]) if start is None else start
    for index in rng.sample(range(len(cells)), starts):
        cells[index] = "O"
    grid = "/".join("".join(cells[row * width : (row + 1) * width]) for row in range(height))
    stock = "".join(rng.choices(TILES, k=rng.randint(3, 6))) + rng.choice(["", "", rng.choice(TILES) * 9])
    costs = {tile: rng.choice([0, 1, 3, 7, 20]) for tile in rng.choice(["", TILES])}
    return board(grid, stock, costs=costs, debt=rng.choice([0, 4, 15, 40]))


def tiny_boards(start=None):
    return st.randoms(use_true_random=True).map(lambda rng: random_board(rng, start))
