"""Cells, sides and tiles. A tile's name is the hexadecimal mask of its open sides."""

from typing import NamedTuple

Cell = tuple[int, int]  # row and column, counted from 1 at the top left

RIGHT, LEFT, DOWN, UP = 1, 2, 4, 8
SIDE_NAMES = {RIGHT: "right", LEFT: "left", DOWN: "down", UP: "up"}
OPPOSITE = {RIGHT: LEFT, LEFT: RIGHT, DOWN: UP, UP: DOWN}
STEPS = {RIGHT: (0, 1), LEFT: (0, -1), DOWN: (1, 0), UP: (-1, 0)}

TILES = tuple("35679ABCDEF")
START_TILE = "F"
OPEN_SIDES = {tile: tuple(side for side in SIDE_NAMES if int(tile, 16) & side) for tile in TILES}


class Placement(NamedTuple):
    cell: Cell
    tile: str


def beside(cell: Cell, side: int) -> Cell:
    down, right = STEPS[side]
    return cell[0] + down, cell[1] + right


def in_words(cell: Cell) -> str:
    return f"row {cell[0]}, column {cell[1]}"
