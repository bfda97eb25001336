"""What a policy earns: summed over all the states that it reaches, or sampled."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, LimitError
from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..estimate import Estimate
from .dynamics import Branches, Decide, Dynamics, Flags, Floats, Ints, Rows
from .transitions import Transitions

# Without a horizon, runs are followed until so little of them is left, or none has ended for so many steps.
_NEGLIGIBLE, _PATIENCE = 1e-15, 1000


class Decisions(NamedTuple):
    step: int
    states: Rows
    actions: Rows
    chances: Floats  # of being in each state at that step


class Runs(NamedTuple):
    """Episodes, or groups of them that end alike. The total of one that never ends may be infinite."""

    chances: Floats
    totals: Floats
    at_goal: Flags | None


class Walk(NamedTuple):
    value: float | None  # None where only runs that reach a goal count, and none does
    stderr: float | None  # None where nothing was sampled
    goal_probability: float | None
    decisions: list[Decisions]


def summed(
    dynamics: Dynamics,
    decide: Decide,
    most: tuple[int, int],
    budget: Budget,
    state: Rows | None = None,
    first_step: int = 0,
) -> Walk:
    """Exact, from the start or from `state`. LimitError if decisions or transitions are more than `most`."""
    most = most[0] // dynamics.slowness, most[1] // dynamics.slowness
    graph, decisions, room = Transitions(dynamics, most[1], budget), list[Decisions](), most[0]
    states = graph.states.numbers(dynamics.start if state is None else state)
    chances: Any = dynamics.start_chances if state is None else np.ones(1)
    earned: Any = np.zeros(len(states))  # on the way to each state, times its chance
    finished, drift, quiet = list[tuple[Floats, Floats, Ints]](), 0.0, 0
    for step in _steps(dynamics, first_step):
        budget.check()
        over = dynamics.ended(graph.states.rows[states])
        finished.append((chances[over], earned[over] / chances[over], states[over]))
        quiet = 0 if chances[over].sum() > _NEGLIGIBLE * chances.sum() / _PATIENCE else quiet + 1
        states, chances, earned = states[~over], chances[~over], earned[~over]
        if not len(states) or (
            dynamics.horizon is None and (chances.sum() < _NEGLIGIBLE or quiet > _PATIENCE)
        ):
            break
        room -= len(states)
        if room < (0 if dynamics.horizon is None else len(states) * (dynamics.horizon - step - 1) / 4):
            raise LimitError(f"the policy makes more than {most[0]:,} decisions", Status.MEMOUT)
        rows, known = graph.states.rows[states], len(graph.pairs)
        actions = decide(rows, step)
        decisions.append(Decisions(step, rows, actions, chances))
        owners, after, odds, payoffs = graph.outcomes(graph.pair_numbers(states, actions))
        flows, quiet = chances[owners] * odds, quiet * (known == len(graph.pairs))
        paid = flows * payoffs * dynamics.discount ** (step - first_step)
        chances, earned = np.bincount(after, flows), np.bincount(after, earned[owners] * odds + paid)
        states = np.flatnonzero(chances)
        chances, earned, drift = chances[states], earned[states], drift * (quiet > _PATIENCE / 2) + paid.sum()
    endless = dynamics.horizon is None and quiet > _PATIENCE and abs(drift) > _NEGLIGIBLE * _PATIENCE
    finished.append((chances, earned / chances + (math.copysign(math.inf, drift) if endless else 0), states))
    chances, totals, states = map(np.concatenate, zip(*finished, strict=True))
    ends = graph.states.rows[states]
    return walk_of(dynamics, Runs(chances, totals + dynamics.final(ends), dynamics.at_goal(ends)), decisions)


def played(
    dynamics: Dynamics,
    decide: Decide,
    starts: Rows,
    first_step: int,
    random: np.random.Generator,
    budget: Budget,
    twins: int = 1,
    decisions: list[Decisions] | None = None,
) -> Runs:
    """An episode from each start. They come in `twins` equal blocks, which all have the same luck."""
    states, playing, totals = starts.copy(), np.arange(len(starts)), np.zeros(len(starts))
    block, quiet, settled = len(starts) // twins, 0, totals.copy()
    for step in _steps(dynamics, first_step):
        budget.check()
        going_on = ~dynamics.ended(states[playing])
        playing, quiet = playing[going_on], quiet + 1 if going_on.all() else 0
        if not len(playing):
            break
        if dynamics.horizon is None and quiet == _PATIENCE // 2:
            settled = totals.copy()
        if dynamics.horizon is None and quiet > _PATIENCE:
            drifting = playing[totals[playing] != settled[playing]]
            totals[drifting] = np.copysign(np.inf, (totals - settled)[drifting])
            break
        rows = states[playing]
        actions = decide(rows, step)
        if decisions is not None:
            decisions.append(Decisions(step, rows, actions, np.ones(len(rows))))
        branches = Branches(len(rows), partial(_luck, random, block, playing % block))
        payoffs, states[playing] = dynamics.step(rows, actions, branches)
        totals[playing] += payoffs * dynamics.discount ** (step - first_step)
    return Runs(
        np.full(len(starts), 1 / len(starts)), totals + dynamics.final(states), dynamics.at_goal(states)
    )


def _luck(random: np.random.Generator, episodes: int, wanted: Ints, draws: int) -> Floats:
    return random.random((episodes, draws))[wanted]


def walk_of(dynamics: Dynamics, runs: Runs, decisions: list[Decisions], sampled: bool = False) -> Walk:
    goal = None if runs.at_goal is None else min(1.0, float(runs.chances[runs.at_goal].sum()))
    counted = runs.at_goal if dynamics.counts_only_goals else np.ones(len(runs.totals), np.bool_)
    chances, totals = runs.chances[counted], runs.totals[counted]
    if not len(totals):
        return Walk(None, math.inf if sampled else None, goal, decisions)
    value = float(np.sum(chances * totals) / chances.sum()) + 0.0
    stderr = Estimate.of(totals).stderr if math.isfinite(value) else math.inf
    return Walk(value, stderr if sampled else None, goal, decisions)


def checked(dynamics: Dynamics, decide: Decide, states: Rows, step: int) -> Rows:
    actions = decide(states, step)
    for place in np.flatnonzero(~dynamics.legal(states, actions))[:1]:
        state, action = states[place : place + 1], actions[place : place + 1]
        why = dynamics.why_illegal(state, action)
        found = f"'{dynamics.action_texts(action)[0]}'{why and f' ({why})'}"
        raise mistake_in(dynamics, state, step, f"expected a legal action, found {found}")
    return actions


def mistake_in(dynamics: Dynamics, state: Rows, step: int, message: str) -> InputError:
    where = f"after {step} step(s), in the state: {dynamics.state_texts(state)[0]}"
    return InputError(f"{message}, {where}", dynamics.name)


def _steps(dynamics: Dynamics, first: int) -> Iterator[int]:
    return count(first) if dynamics.horizon is None else iter(range(first, dynamics.horizon))
