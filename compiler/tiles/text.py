"""A layout in box-drawing characters."""

from .board import BLOCKED, EMPTY, Board
from .geometry import LEFT, OPEN_SIDES, RIGHT, TILES, Cell
from .rules import Layout

_GLYPHS = dict(zip(TILES, "─┌┐┬└┘┴│├┤┼", strict=True))
_MAX_SHOWN_CELLS = 10_000


def describe_layout(layout: Layout) -> str:
    used = ", ".join(f"{tile} x{count}" for tile, count in sorted(layout.used.items()))
    return "\n".join([*_map_lines(layout), "", *cost_lines(layout), *([f"used: {used}"] if used else [])])


def _map_lines(layout: Layout) -> list[str]:
    board = layout.board
    if len(board.symbols) > _MAX_SHOWN_CELLS:
        return ["The board is too large to print: planc draw makes a picture, and --json lists the tiles."]
    margin = len(str(board.height))
    lines = [" " * margin + "".join(f"{column:>4}" for column in range(1, board.width + 1))]
    for row in range(1, board.height + 1):
        cells = (
            _cell(board, (row, column), layout.tiles.get((row, column)))
            for column in range(1, board.width + 1)
        )
        lines.append(f"{row:>{margin}} {''.join(cells)}".rstrip())
    return lines


def cost_lines(layout: Layout) -> list[str]:
    debts = layout.cost - layout.tile_cost
    return [
        f"tiles: {len(layout.placements)}, costing {layout.tile_cost}",
        f"silver: {layout.silver_taken} taken, {layout.debts_paid} left, costing {debts}",
    ]


def _cell(board: Board, cell: Cell, tile: str | None) -> str:
    """Four characters, with the tile in the third and the cell's letter just before it."""
    symbol = board.symbols[cell]
    if tile is None:
        return {EMPTY: "  · ", BLOCKED: " ###"}.get(symbol, f"  {symbol} ")
    left, right = ("─" if side in OPEN_SIDES[tile] else " " for side in (LEFT, RIGHT))
    return left + (left if symbol == EMPTY else symbol) + _GLYPHS[tile] + right
