"""What an action is worth if one of our policies plays on after it, and so what other actions would lose."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import LimitError
from ...files.text_table import text_table
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from .dynamics import Branches, Dynamics, Floats, Player, Rows
from .transitions import Transitions
from .walking import played

_MOST_OUTCOMES = 300_000
_WORK = 3_500_000  # in the unit of `Dynamics.size`; a fraction of a second
_FEWEST_EPISODES, _MOST_EPISODES = 8, 2000
_MOST_RIVALS, _MOST_SIMULATED, _MOST_SHOWN = 5000, 8, 8


class Losses(NamedTuple):
    losses: Floats  # of each action, against the first
    stderrs: Floats | None  # None where all is exact
    goal_losses: Floats | None = None  # where the chance of the goal comes first


def losses(
    player: Player, state: Rows, step: int, actions: Rows, seed: int, work: float = _WORK
) -> Losses | None:
    """Exact if the outcomes are few and their optima known. None if even a small sample is too much work."""
    dynamics, states = player.dynamics, state.repeat(len(actions), axis=0)
    if player.solved_values:
        if (solved := player.solved_values(states, actions)) is None:
            return None
        goal_losses, gaps = (solved[0] - solved).T
        return Losses(dynamics.sign * gaps + 0.0, None, goal_losses if dynamics.counts_only_goals else None)
    if (values := exact_values(player, states, step, actions, _MOST_OUTCOMES)) is not None:
        return Losses(dynamics.sign * (values[0] - values) + 0.0, None)
    steps = dynamics.usual_steps if dynamics.horizon is None else dynamics.horizon - step
    episodes = int(min(_MOST_EPISODES, work / (dynamics.size * steps * len(actions))))
    if episodes < _FEWEST_EPISODES:
        return None
    random, twins = np.random.default_rng([seed, 1]), len(actions)

    def decide(rows: Rows, now: int) -> Rows:
        return actions.repeat(episodes, axis=0) if now == step else player.decide(rows, now)

    branches = Branches(twins * episodes, lambda draws: np.tile(random.random((episodes, draws)), (twins, 1)))
    starts = states.repeat(episodes, axis=0)
    payoffs, after = dynamics.step(starts, decide(starts, step), branches)
    if (later := _optima(player, after, step + 1)) is None:
        later = played(dynamics, player.decide, after, step + 1, random, Budget(), twins).totals
    totals = (payoffs + dynamics.discount * later).reshape(twins, episodes)
    with np.errstate(invalid="ignore"):  # a run into a dead end is worth minus infinity
        gaps = dynamics.sign * (totals[0] - totals)
        return Losses(gaps.mean(axis=1) + 0.0, gaps.std(axis=1, ddof=1) / episodes**0.5)


def exact_values(player: Player, states: Rows, step: int, actions: Rows, most: int) -> Floats | None:
    """Of each action in its state, with optimal play after it."""
    if player.optima(states[:1], step) is None:
        return None
    graph = Transitions(player.dynamics, most, Budget())
    try:
        owners, after, chances, payoffs = graph.outcomes(
            graph.pair_numbers(graph.states.numbers(states), actions)
        )
    except LimitError:
        return None
    reached, kinds = np.unique(after, return_inverse=True)
    if (later := _optima(player, graph.states.rows[reached], step + 1)) is None:
        return None
    totals = chances * (payoffs + player.dynamics.discount * later[kinds])
    return np.bincount(owners, totals, len(states)).astype(np.float64)


def _optima(player: Player, states: Rows, step: int) -> Floats | None:
    values, going_on = np.zeros(len(states)), ~player.dynamics.ended(states)
    if step == player.dynamics.horizon or not going_on.any():
        return values
    known = player.optima(states[going_on], step)
    if known is None or np.isnan(known).any():
        return None
    values[going_on] = known
    return values


class Alternatives(NamedTuple):
    """The policy's action in one state, and the others by what they would lose."""

    action: Any  # as named by the dynamics
    keys: dict[str, Any]
    text: str


def alternatives(player: Player, state: Rows, step: int, seed: int, own: Rows | None = None) -> Alternatives:
    """`own` is the policy's action, if it has been asked already."""
    dynamics = player.dynamics
    own = player.decide(state, step) if own is None else own
    actions, legal = _rivals(dynamics, state, own)
    found = losses(player, state, step, actions, seed)
    while found is None and not player.solved_values and len(actions) > 2:
        actions = actions[: max(2, len(actions) // 4)]
        found = losses(player, state, step, actions, seed)
    compared = len(actions) if found else 1
    if found and found.stderrs is not None and len(actions) > 1 + _MOST_SIMULATED:
        # Fresh episodes for the most promising, which may only have been lucky.
        actions = actions[[0, *(1 + np.argsort(found.losses[1:], kind="stable")[:_MOST_SIMULATED])]]
        found = losses(player, state, step, actions, seed + 1)
    own_name, *names = dynamics.named_actions(actions)
    others = sorted(_others(names, found), key=_rank) if found else []
    keys = {"alternatives": others, "legal_actions": legal}
    return Alternatives(
        own_name, keys, _text(partial(dynamics.instead_text, own_name), others, legal, compared)
    )


def _others(names: list[Any], found: Losses) -> Iterator[dict[str, Any]]:
    """Costs are not compared where the chances of the goal differ."""
    for place, name in enumerate(names, 1):
        stderr = None if found.stderrs is None else float(found.stderrs[place])
        other = {"action": name, "loss": round(float(found.losses[place]), 9) + 0.0, "stderr": stderr}
        if found.goal_losses is not None:
            less = round(float(found.goal_losses[place]), 9) + 0.0
            other |= {"goal_probability_loss": less, "loss": None if less else other["loss"]}
        yield other


def _rank(other: dict[str, Any]) -> tuple[float, float]:
    return other.get("goal_probability_loss", 0), other["loss"] or 0


def _rivals(dynamics: Dynamics, state: Rows, own: Rows) -> tuple[Rows, int | None]:
    """`own` and then other legal actions, the most similar first; and how many are legal, if known."""
    try:
        others, legal = (listed := dynamics.actions(state, _MOST_RIVALS)[1]), len(listed)
    except LimitError:
        near = dynamics.neighbours(state, own)[:_MOST_RIVALS]
        others, legal = near[dynamics.legal(state.repeat(len(near), axis=0), near)], None
    index = RowIndex(own)
    index.numbers(others)
    return index.rows[np.argsort(np.bitwise_count(index.rows ^ own).sum(axis=1), kind="stable")], legal


def _text(
    instead: Callable[[Any], str], others: list[dict[str, Any]], legal: int | None, compared: int
) -> str:
    if not others:
        return "" if legal == 1 else "The other actions take too long to compare."
    rows = [
        (
            loss_text(other["loss"], other["stderr"], other.get("goal_probability_loss")),
            instead(other["action"]),
        )
        for other in others[:_MOST_SHOWN]
    ]
    lines = [text_table(("would lose", "instead"), rows, "><")]
    if len(others) > _MOST_SHOWN:
        lines.append(f"and {len(others) - _MOST_SHOWN:,} more that lose at least as much (see --json)")
    if others[0]["stderr"] is not None:
        lines.append("These are simulated, with their standard errors.")
    if _rank(others[0]) < (0, 0):
        lines.append("A loss below 0 is a gain.")
    if legal != len(others) + 1:
        total = "which are too many to list" if legal is None else f"of which there are {legal - 1:,}"
        lines.append(f"Compared were {compared - 1:,} of the other legal actions, {total}.")
    return "\n".join(lines)


def loss_text(loss: float | None, stderr: float | None, goal_loss: float | None) -> str:
    if goal_loss:
        return f"{goal_loss:.4g} in the chance of the goal"
    if loss is None or not np.isfinite(loss):
        return "everything"
    return f"{loss:.4f}" + ("" if stderr is None else f" ± {stderr:.4f}")
