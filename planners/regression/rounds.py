"""The order in which classes are regressed. It is the same for every representation."""

from collections.abc import Callable, Collection

from ..errors import InputError
from .task import Task
from .verdict import Verdict
from .watch import Watch

# Regresses the classes with these verdicts by one ply, and returns the verdicts of the positions so settled.
# An unsettled position is settled by a move into such a class if its mover takes that at once, or else if all
# its moves lead into classes regressed by now, and none into a better one.
Round = Callable[[Collection[Verdict]], set[Verdict]]


def regress_in_rounds(task: Task, regress: Round, watch: Watch) -> None:
    """Breadth first from the goals, until a round settles nothing.

    In a zero-sum game the highest stakes go first, so that a win found is one that cannot be bettered. What
    stays unsettled is endless: no agent can force a win, and the drawn play need never stop.
    """
    finals = {Verdict(rewards, 0) for rewards in task.outcomes}
    if not task.zero_sum:
        while settled := regress(finals):
            watch.report(f"regressing, {len(finals)} verdicts known")
            finals |= settled
        return
    for stake in sorted({abs(verdict.rewards[0]) for verdict in finals}, reverse=True):
        frontier = {verdict for verdict in finals if abs(verdict.rewards[0]) == stake}
        plies = 0
        while frontier:
            plies += 1
            watch.report(f"regressing {'wins' if stake else 'draws'}, {plies} plies from the end")
            frontier = regress(frontier)


def cycle_without_value() -> InputError:
    """With shared interests and cycles, perfect play need not exist."""
    return InputError("expected rewards that add up to 0 in a game with cycles, found other rewards")
