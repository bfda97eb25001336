"""Whether a solve fits in memory."""

from ..planners.runtime.budget import Budget
from ..planners.runtime.exhaustion import out_of_memory
from .lattice import rough_size
from .space import Space

# Measured, and rounded up.
_BYTES_TO_COMPILE = 100 * 2**20
_BYTES_A_NODE_WHILE_BUILDING = 700
_BYTES_A_NODE_OF_A_LATTICE = 130
_BYTES_A_NODE_OF_A_ROUND = 30
_BYTES_A_ROW = 64
_BYTES_A_STATE = 4


def check_memory(space: Space, budget: Budget, *, with_table: bool) -> None:
    open_colors = {space.color.example(state) for state in range(len(space.color))}
    palettes = [space.symmetry.palette(categories) for categories in open_colors]
    needed = max(map(rough_size, palettes)) * _BYTES_A_NODE_WHILE_BUILDING
    needed += sum(map(rough_size, set(palettes))) * _BYTES_A_NODE_OF_A_LATTICE
    needed += sum(map(rough_size, palettes)) * _BYTES_A_NODE_OF_A_ROUND
    if with_table:
        needed += space.size * _BYTES_A_STATE + len(space.color) * len(space.lower) * _BYTES_A_ROW
    else:
        needed *= 2  # the parts have lattices of their own
    needed += _BYTES_TO_COMPILE
    if needed > (free := budget.free_memory()):
        job = f"solving {space.size:,} states exactly" if with_table else "the partition"
        raise out_of_memory(
            f"{job} needs about {needed >> 20:,} MB more memory, and {free >> 20:,} MB is free"
        )
