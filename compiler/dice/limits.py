"""Running out of time or memory. The engines turn these into a Result."""

from ..planners.budget import Budget
from .lattice import rough_size
from .space import Space

# Measured, and rounded up.
_BYTES_TO_COMPILE = 100 * 2**20
_BYTES_TO_BUILD_A_NODE = 1500
_BYTES_TO_KEEP_A_NODE = 150
_BYTES_A_ROW = 64
_BYTES_A_STATE = 4


class OutOfTime(Exception):
    """The budget's deadline has passed."""


class TooLarge(Exception):
    """The job cannot fit in memory. The message says by how much."""


def check_time(budget: Budget) -> None:
    if budget.expired():
        raise OutOfTime


def check_memory(space: Space, budget: Budget, *, with_table: bool) -> None:
    open_colors = {space.color.example(state) for state in range(len(space.color))}
    nodes = [rough_size(space.symmetry.palette(categories)) for categories in open_colors]
    needed = _BYTES_TO_COMPILE + max(nodes) * _BYTES_TO_BUILD_A_NODE + sum(nodes) * _BYTES_TO_KEEP_A_NODE
    if with_table:
        needed += space.size * _BYTES_A_STATE + len(space.color) * len(space.lower) * _BYTES_A_ROW
    if needed > (free := budget.free_memory()):
        job = f"solving {space.size:,} states exactly" if with_table else "the partition"
        raise TooLarge(f"{job} needs about {needed >> 20:,} MB more memory, and {free >> 20:,} MB is free")
