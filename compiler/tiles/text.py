"""A layout in box-drawing characters."""

from .board import BLOCKED, EMPTY, Board
from .geometry import LEFT, OPEN_SIDES, RIGHT, TILES, Cell
from .rules import Layout

_GLYPHS = dict(zip(TILES, "─┌┐┬└┘┴│├┤┼", strict=True))


def describe_layout(layout: Layout) -> str:
    board = layout.board
    margin = len(str(board.height))
    lines = [" " * margin + "".join(f"{column:>4}" for column in range(1, board.width + 1))]
    for row in range(1, board.height + 1):
        cells = (
            _cell(board, (row, column), layout.tiles.get((row, column)))
            for column in range(1, board.width + 1)
        )
        lines.append(f"{row:>{margin}} {''.join(cells)}".rstrip())
    used = ", ".join(f"{tile} x{count}" for tile, count in sorted(layout.used.items()))
    return "\n".join([*lines, "", *cost_lines(layout), *([f"used: {used}"] if used else [])])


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
