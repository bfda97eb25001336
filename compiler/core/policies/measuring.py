"""The choice between summing a policy's value and sampling it."""

from contextlib import suppress
from functools import partial

import numpy as np

from ...errors import LimitError
from ...planners.runtime.budget import Budget
from .asking import Asker, UnsteadyError
from .dynamics import Dynamics, Player, Rows
from .walking import Decisions, Runs, Walk, checked, played, summed, walk_of

_MOST_OWN, _MOST_ASKED = 5_000_000, 1_000_000  # decisions of our policies, and of a function
_MOST_TRANSITIONS = 20_000_000
_TRIAL_EPISODES, _RECORDED = 20, 1000
_NUMBERS_AT_ONCE = 2**22


def walked(
    dynamics: Dynamics, policy: Player | Asker, episodes: int, seed: int, exact: bool, budget: Budget
) -> Walk:
    """Exact if that is wished, the policy has one answer for each state and step, and its states are few."""
    random = np.random.default_rng(seed)
    with suppress(UnsteadyError, LimitError):
        if exact and isinstance(policy, Player):
            return summed(
                dynamics, partial(checked, dynamics, policy.decide), (_MOST_OWN, _MOST_TRANSITIONS), budget
            )
        if exact and isinstance(policy, Asker):
            trial = _sampled(dynamics, policy, _TRIAL_EPISODES, random, budget)
            if policy.is_steady(trial.decisions, random):
                decide = partial(checked, dynamics, policy.decide_twice)
                return summed(dynamics, decide, (_MOST_ASKED, _MOST_TRANSITIONS), budget)
    return _sampled(dynamics, policy, episodes, random, budget)


def outlook(player: Player, state: Rows, step: int, seed: int) -> Walk:
    """A quick measure of our own policy from one state."""
    dynamics, budget = player.dynamics, Budget()
    with suppress(LimitError):
        most = _NUMBERS_AT_ONCE * dynamics.slowness // 8 // dynamics.size, 100_000 * dynamics.slowness
        return summed(dynamics, player.decide, most, budget, state, step)
    starts = state.repeat(
        np.clip(_NUMBERS_AT_ONCE // dynamics.usual_steps // dynamics.size, 30, 4000), axis=0
    )
    runs = played(dynamics, player.decide, starts, step, np.random.default_rng(seed), budget)
    return walk_of(dynamics, runs, [], sampled=True)


def _sampled(
    dynamics: Dynamics, policy: Player | Asker, episodes: int, random: np.random.Generator, budget: Budget
) -> Walk:
    reset = policy.reset if isinstance(policy, Asker) else None
    size, batches = 1 if reset else max(1, min(20_000, _NUMBERS_AT_ONCE // dynamics.size)), []
    decide, decisions, recorded = partial(checked, dynamics, policy.decide), list[Decisions](), 0
    for done in range(0, episodes, size):
        if reset:
            reset()
        count, odds, records = min(size, episodes - done), dynamics.start_chances, done < _RECORDED
        starts = dynamics.start[random.choice(len(odds), count, p=odds / odds.sum())]
        batches.append(played(dynamics, decide, starts, 0, random, budget, 1, decisions if records else None))
        recorded += len(starts) * records
    totals, goals = np.concatenate([runs.totals for runs in batches]), [runs.at_goal for runs in batches]
    runs = Runs(np.full(episodes, 1 / episodes), totals, None if goals[0] is None else np.concatenate(goals))  # type: ignore[arg-type]
    return walk_of(
        dynamics, runs, [d._replace(chances=d.chances / recorded) for d in decisions], sampled=True
    )
