"""The function that the course LSINF2275 of UCLouvain asks for, under its own name."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..planners.runtime.budget import Budget
from .layouts import paper_board
from .solving import solve_board

if TYPE_CHECKING:
    from numpy.typing import NDArray


def markovDecision(
    layout: Iterable[int], circle: bool, bonus: bool = False, special: bool = False
) -> "list[NDArray[Any]]":
    """[Expec, Dice]: for squares 1 to 14, the expected turns and the best die (1, 2 or 3).

    With `bonus`, code 4 makes the next throw free. With `special`, there is a die 4, which can move back.
    """
    import numpy as np

    result = solve_board(paper_board(layout, circle, bonus, special), Budget())
    return [np.array(result.turns), np.array(result.dice)]
