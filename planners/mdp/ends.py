"""Where episodes end. A state is absorbing if it only loops on itself and pays nothing."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ..errors import InputError, expected_one_of, shown
from .arrays import Arrays, Floats, Mask, compact_csr, starts
from .checks import warn
from .description import Description
from .loops import lasting_rows

Absorbing = Literal["end", "dead end"]
_MUST_END = "episodes must end, unless you give a discount or a horizon"


def settle_ends(parts: Description, absorbing: Absorbing | None, must_end: bool) -> Description:
    """Makes ends of the absorbing states if the user says so, or if the model needs ends and has no other."""
    if absorbing not in (None, "end", "dead end"):
        raise InputError(expected_one_of("a meaning for absorbing", str(absorbing), ("end", "dead end")))
    if absorbing == "dead end":
        return replace(parts, loose_ends=False)
    if (absorbing is None and not must_end) or not (found := _absorbing_states(parts)).any():
        return parts
    if absorbing == "end":
        return _ending_at(parts, found)
    if not parts.names_goals and np.diff(parts.transitions.indptr).all():
        return replace(_ending_at(parts, found), loose_ends=True)
    warn(
        f"{_some(parts, found)} only loops on itself and pays nothing, and is taken as a dead end, to be "
        "avoided at any price: give absorbing='end' if episodes may end there, or absorbing='dead end'"
    )
    return parts


def _absorbing_states(parts: Description) -> Mask:
    first, matrix = parts.first, parts.transitions
    size, entry_starts = len(first) - 1, matrix.indptr[first]
    found: Mask = ~np.logical_or.reduceat(parts.payoffs != 0, first[:-1]) & (np.diff(entry_starts) > 0)
    if found.any():
        owners = np.repeat(np.arange(size, dtype=np.int32), np.diff(entry_starts))
        lively = (matrix.indices != owners) & (matrix.indices < len(parts.states))
        if parts.outcome_payoffs is not None:
            lively |= parts.outcome_payoffs != 0
        found[owners[lively]] = False
        # A dead end that has no actions is stored as a loop too.
        found[[state for state in np.flatnonzero(found) if parts.actions[first[state]] is None]] = False
    return found


def _ending_at(parts: Description, ends: Mask) -> Description:
    """The ends keep their actions, which lead nowhere, so that a policy still names one for every state."""
    matrix = parts.transitions
    lengths, going_on = np.diff(matrix.indptr), np.repeat(~ends, np.diff(parts.first))
    kept = np.repeat(going_on, lengths)
    return replace(
        parts,
        transitions=compact_csr(
            matrix.data[kept], matrix.indices[kept], starts(lengths * going_on), len(ends)
        ),
        outcome_payoffs=None if parts.outcome_payoffs is None else parts.outcome_payoffs[kept],
    )


def check_some_end(parts: Description, model: Arrays) -> None:
    """For a model with neither a discount nor a horizon."""
    if len(model.goals):
        return
    if not parts.names_goals:
        raise InputError("the model has no state at which an episode ends: give a discount or a horizon")
    warn("is_goal accepts none of the states that can be reached, so every value is infinite")


def warn_of_endless_play(parts: Description, model: Arrays, costs: Floats, error: float) -> None:
    """Says where the best policy that ends may differ from the best total, which other solvers seek."""
    warn_of_stranded(parts, np.isinf(costs))
    if not parts.loose_ends:
        return
    losing = (error < costs) & (costs < np.inf)
    free = lasting_rows(model, np.flatnonzero((model.costs == 0) & losing[model.owners]))
    if len(free):
        looping = np.bincount(model.owners[free]) > 0
        warn(f"{_some(parts, looping)} would do better to loop for ever and pay nothing: {_MUST_END}")


def warn_of_stranded(parts: Description, stranded: Mask) -> None:
    if parts.loose_ends and stranded.any():
        warn(
            f"{_some(parts, stranded)} may never reach an end, which counts as an infinite loss: {_MUST_END}"
        )


def _some(parts: Description, states: Mask) -> str:
    others = np.count_nonzero(states) - 1
    return f"state {shown(parts.states[int(states.argmax())])}" + f" (like {others:,} more)" * bool(others)
