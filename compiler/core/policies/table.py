"""A small policy as a table of the states that it reaches."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from ...errors import LimitError
from ...files.output import inert
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from .dynamics import Player
from .walking import summed

MAX_ROWS = 200_000
_MOST_DECISIONS, _MOST_TRANSITIONS = 5_000_000, 20_000_000


def policy_csv(player: Player) -> str:
    text = io.StringIO()
    try:
        csv.writer(text, lineterminator="\n").writerows(_rows(player))
    except LimitError as error:
        message = (
            f"{player.dynamics.name}: too large for a table, since {error}: save it under another ending"
        )
        raise LimitError(message, error.status) from None
    return text.getvalue()


def _rows(player: Player) -> Iterator[tuple[object, ...]]:
    """With a horizon, a row for each step and state. Without one, the policy does not depend on the step."""
    dynamics = player.dynamics
    most = MAX_ROWS if dynamics.horizon is not None else _MOST_DECISIONS
    decisions = summed(
        dynamics, player.decide, dynamics.start, 0, (most, _MOST_TRANSITIONS), Budget()
    ).decisions
    yield ("state", "action") if dynamics.horizon is None else ("step", "state", "action", "chance")
    seen = RowIndex()
    for step, states, actions, chances in decisions:
        order = np.argsort(-chances, kind="stable")
        if dynamics.horizon is None:
            order = order[seen.find(states[order]) < 0]
            seen.numbers(states[order])
        texts = dynamics.state_texts(states[order]), dynamics.action_texts(actions[order])
        for state, action, chance in zip(*texts, chances[order].tolist(), strict=True):
            cells = inert(state), inert(action)
            yield cells if dynamics.horizon is None else (step + 1, *cells, f"{chance:.6g}")
