"""A small policy as a table of the states that it reaches."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from ...errors import LimitError
from ...files.output import inert
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from ...planners.status import Status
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
    """With a horizon, a row for each step and state. Without one, each decision is listed once."""
    dynamics, seen = player.dynamics, RowIndex()
    is_timed = dynamics.horizon is not None
    most = MAX_ROWS * dynamics.slowness if is_timed else _MOST_DECISIONS
    decisions = summed(dynamics, player.decide, (most, _MOST_TRANSITIONS), Budget()).decisions
    yield ("step", "state", "action", "chance")[: 3 + is_timed]
    for step, states, actions, chances in decisions:
        order, pairs = np.argsort(-chances, kind="stable"), np.hstack([states, actions])
        if not is_timed:
            order = order[seen.find(pairs[order]) < 0]
            seen.numbers(pairs[order])
        if len(seen) > MAX_ROWS:
            raise LimitError(f"the policy makes more than {MAX_ROWS:,} decisions", Status.MEMOUT)
        texts = dynamics.state_texts(states[order]), dynamics.action_texts(actions[order])
        for state, action, chance in zip(*texts, chances[order].tolist(), strict=True):
            yield (step + 1, inert(state), inert(action), f"{chance:.6g}")[: 3 + is_timed]
