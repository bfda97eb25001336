"""The built-in games. They are automata and nothing more."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from ..errors import InputError, shown
from ..planners.numbers import whole_number
from ..planners.regression.automaton import Ending, Transition, Value
from .model import Game

MAX_SIDE = 20
MAX_PUZZLE_SIDE = 6
MAX_HEAPS = 20
MAX_STONES = 60
EMPTY = "."
_SIDES = [("x", "o"), ("o", "x")]  # who moves, and who waits

Cell = tuple[int, int]  # column and row, from 1


def connect_four(width: int = 7, height: int = 6, connect: int = 4) -> Game:
    """A move is a column, from 1. The cell c3r1 is the bottom of column 3."""
    whole_number(width, "a width", 1, MAX_SIDE)
    whole_number(height, "a height", 1, MAX_SIDE)
    whole_number(connect, "a run length", 1, MAX_SIDE)
    columns, rows = range(1, width + 1), range(1, height + 1)
    # The middle columns are in most lines. With them first, diagrams are a third smaller.
    middle_first = sorted(columns, key=lambda column: abs(2 * column - width - 1))
    cells = {(column, row): f"c{column}r{row}" for column in middle_first for row in rows}
    transitions = [
        Transition(
            column,
            _turn(agent),
            _turn(other),
            pre={cells[column, row]: EMPTY} | ({cells[column, row - 1]: ("x", "o")} if row > 1 else {}),
            post={cells[column, row]: agent},
        )
        for (agent, other), column, row in product(_SIDES, columns, rows)
    ]
    return _line_game(
        cells,
        connect,
        name=f"connect-four {width}x{height}" + (f", runs of {connect}" if connect != 4 else ""),
        transitions=transitions,
        board=[[cells[column, row] for column in columns] for row in reversed(rows)],
        caption=" ".join(str(column % 10) for column in columns),
    )


def tic_tac_toe() -> Game:
    """A move is a cell: 1 to 9, row by row."""
    cells = {(index % 3 + 1, index // 3 + 1): f"cell{index + 1}" for index in range(9)}
    transitions = [
        Transition(move, _turn(agent), _turn(other), pre={cell: EMPTY}, post={cell: agent})
        for (agent, other), (move, cell) in product(_SIDES, enumerate(cells.values(), 1))
    ]
    return _line_game(
        cells,
        3,
        name="tic-tac-toe",
        transitions=transitions,
        board=[[cells[column, row] for column in (1, 2, 3)] for row in (1, 2, 3)],
        caption="The cells are 1 to 9, row by row.",
    )


def nim(heaps: Sequence[int] = (3, 4, 5)) -> Game:
    """Who takes the last stone wins. The move 2:3 takes 3 stones from heap 2."""
    whole_number(len(heaps), "a number of heaps", 1, MAX_HEAPS)
    for stones in heaps:
        whole_number(stones, "a heap", 0, MAX_STONES)
    sizes = {f"heap{number}": stones for number, stones in enumerate(heaps, 1)}
    turns = [("first", "second"), ("second", "first")]
    return Game(
        name=f"nim {','.join(map(str, heaps))}",
        variables={heap: range(stones + 1) for heap, stones in sizes.items()},
        initial=sizes,
        transitions=[
            Transition(f"{number}:{taken}", _turn(agent), _turn(other), {heap: left}, {heap: left - taken})
            for (agent, other), (number, heap) in product(turns, enumerate(sizes, 1))
            for taken in range(1, sizes[heap] + 1)
            for left in range(taken, sizes[heap] + 1)
        ],
        stuck={_turn(agent): _win(other) for agent, other in turns},
        caption="The move 2:3 takes 3 stones from heap 2.",
        **_duel("first", "second"),
    )


def sliding_puzzle(width: int = 3, height: int = 3, tiles: Sequence[int] | None = None) -> Game:
    """A move is the tile to slide. `tiles` go row by row, with 0 for the gap; the goal is 1, 2, ..., gap."""
    whole_number(width, "a width", 2, MAX_PUZZLE_SIDE)
    whole_number(height, "a height", 2, MAX_PUZZLE_SIDE)
    count = width * height
    tiles = _reversed_tiles(count) if tiles is None else tiles
    for tile in tiles:
        whole_number(tile, "a tile", 0, count - 1)
    if sorted(tiles) != list(range(count)):
        raise InputError(f"expected the tiles 0 to {count - 1} once each, found {shown(list(tiles))}")
    cells = {
        (column, row): f"c{column}r{row}" for row in range(1, height + 1) for column in range(1, width + 1)
    }
    solved: list[Value] = [*range(1, count), EMPTY]
    return Game(
        name=f"sliding-puzzle {width}x{height}",
        agents=["solver"],
        variables=dict.fromkeys(cells.values(), solved),
        initial={cell: tile or EMPTY for cell, tile in zip(cells.values(), tiles, strict=True)},
        states={"sliding": "solver"},
        start="sliding",
        goals={"solved": {"solver": 1}},
        transitions=[
            Transition(tile, "sliding", "sliding", {cell: tile, gap: EMPTY}, {cell: EMPTY, gap: tile})
            for tile in range(1, count)
            for ((column, row), cell), ((gap_column, gap_row), gap) in product(cells.items(), repeat=2)
            if abs(column - gap_column) + abs(row - gap_row) == 1
        ],
        endings=[Ending("sliding", "solved", dict(zip(cells.values(), solved, strict=True)))],
        board=[[cells[column, row] for column in range(1, width + 1)] for row in range(1, height + 1)],
    )


def _reversed_tiles(count: int) -> list[int]:
    """Falling, with the last two exchanged if that is needed for an even, and so solvable, permutation."""
    odd = (count - 1) * (count - 2) // 2 % 2
    return [*range(count - 1, 2, -1), *((1, 2) if odd else (2, 1)), 0]


def _line_game(cells: dict[Cell, str], run: int, **fields: Any) -> Game:
    """x and o fill cells in turn, until one has a run. A full board has no move, which is a draw."""
    return Game(
        variables=dict.fromkeys(cells.values(), (EMPTY, "x", "o")),
        initial=dict.fromkeys(cells.values(), EMPTY),
        endings=[
            Ending(_turn(other), _win(agent), dict.fromkeys(line, agent))
            for (agent, other), line in product(_SIDES, dict.fromkeys(_lines(cells, run)))
        ],
        **_duel("x", "o"),
        **fields,
    )


def _lines(cells: dict[Cell, str], run: int) -> Iterator[tuple[str, ...]]:
    for (column, row), (right, up) in product(cells, [(1, 0), (0, 1), (1, 1), (1, -1)]):
        line = [(column + step * right, row + step * up) for step in range(run)]
        if line[-1] in cells:
            yield tuple(cells[cell] for cell in line)


def _duel(first: str, second: str) -> dict[str, Any]:
    return {
        "agents": [first, second],
        "states": {_turn(first): first, _turn(second): second},
        "start": _turn(first),
        "goals": {_win(first): {first: 1, second: -1}, _win(second): {first: -1, second: 1}},
    }


def _turn(agent: str) -> str:
    return f"{agent} to move"


def _win(agent: str) -> str:
    return f"{agent} wins"
