"""What `planc next` says of a policy's move, in every domain that has dynamics."""

from typing import Any, NamedTuple

import numpy as np

from ..policy import Policy
from ..result import Status, json_ready
from .dynamics import Rows
from .lookahead import alternatives
from .measuring import outlook


class Move(NamedTuple):
    action: Any  # as the dynamics name it; None if the episode is over
    keys: dict[str, Any]  # value, stderr, status, alternatives and legal_actions
    worth: str  # the value, and how sure it is
    others: str  # the alternatives as a paragraph to append, or nothing
    goal_probability: float | None


def move_in(
    policy: Policy[Any], state: Rows, step: int, seed: int, own: Rows | None = None, with_goal: bool = False
) -> Move:
    """The figures are the solve's at the start, and elsewhere the table's, or else they are measured."""
    player, summary = policy.player, policy.summary
    dynamics = player.dynamics
    if step == dynamics.horizon or dynamics.ended(state)[0]:
        keys = {"value": 0.0, "stderr": None, "status": Status.OPTIMAL}
        arrived = dynamics.at_goal(state)
        goal = None if arrived is None else float(arrived[0])
        return Move(None, {**keys, "alternatives": [], "legal_actions": 0}, _worth(keys), "", goal)
    found = alternatives(player, state, step, seed, own)
    optima = player.optima(state, step)
    is_known = optima is not None and not np.isnan(optima[0])
    at_start = not step and np.array_equal(state, dynamics.start)
    walk = outlook(player, state, step, seed) if with_goal or not (at_start or is_known) else None
    if at_start:
        keys = {"value": summary["value"], "stderr": summary["stderr"], "status": Status(summary["status"])}
    elif optima is not None and is_known:
        keys = {"value": float(optima[0]), "stderr": None, "status": Status.OPTIMAL}
    else:
        assert walk
        keys = {"value": walk.value, "stderr": walk.stderr, "status": Status.FEASIBLE}
    others = found.text and f"\n\n{found.text}"
    goal = None if walk is None else walk.goal_probability
    return Move(found.action, {**keys, **json_ready(found.keys)}, _worth(keys), others, goal)


def _worth(keys: dict[str, Any]) -> str:
    if keys["value"] is None:
        return "none, since the goal is out of reach"
    if keys["status"] is Status.OPTIMAL:
        return f"{keys['value'] + 0.0:.4f}, the optimum, proven"
    how = "" if keys["stderr"] is None else f", simulated (standard error {keys['stderr']:.4f})"
    return f"{keys['value'] + 0.0:.4f} under this policy{how}"
