"""What the exact solver's policy costs, from its distribution of states in each semester."""

import numpy as np

from ...planners.runtime.effort import Effort
from ..mdp.process import Flags, Floats, Process
from ..policies.sampled_cost import Evaluation
from .policy import ExactPolicy

_NEGLIGIBLE = 1e-12
_SECONDS_PER_STATE = 1e-5
_SECONDS_PER_ACTION = 1e-8
_MOST_STATES = 4000  # in one semester, unless there is time for more and a gap to narrow
_MOST_STATES_AT_LEISURE = 50_000
_MOST_STATES_WHEN_LATE = 400
_MOST_SECONDS = 30
_FULL_SEMESTERS = 25  # that the time must last for


def unfold(policy: ExactPolicy, random: np.random.Generator, effort: Effort) -> Evaluation:
    """The policy costs the solver's upper bound, less what it saves on that in each state that it meets.

    Where states are many, the least likely are thinned out. The others stand in for them in the estimate,
    but not in the proven bound. An expired budget only thins them sooner.
    """
    process, solver, effort = policy.process, policy.solver, effort.capped(_MOST_SECONDS)
    pace = _SECONDS_PER_STATE + _SECONDS_PER_ACTION * solver.actions
    affordable = 0 if solver.solved else effort.remaining() / (pace * _FULL_SEMESTERS)
    widest = np.clip(affordable, _MOST_STATES, _MOST_STATES_AT_LEISURE)
    live, tried = np.ones((process.size, 1), dtype=bool), np.zeros((process.size, 1), dtype=bool)
    masses: Floats = np.ones((2, 1))  # each state's chance: estimated without bias, and at least
    saved, failed = np.zeros(2), 0.0
    for left in range(process.horizon, 0, -1):
        chosen, savings = policy.choose_and_save(live, tried, left)
        effort.spend(pace * len(savings))
        goes_on = chosen.any(axis=0)
        saved += np.sum(masses * savings, axis=1)
        failed += float(masses[0, ~goes_on].sum())
        live, tried, masses = _outcomes(process, live, tried, masses * goes_on, chosen)
        mass = masses[0] * live.any(axis=0)
        most = _MOST_STATES_WHEN_LATE if effort.expired() else widest
        if np.count_nonzero(mass > _NEGLIGIBLE) > most:
            least = mass.sum() / most
            mass = np.where(mass > least, mass, least * (random.random(len(mass)) * least < mass))
        masses[0], followed = mass, mass > _NEGLIGIBLE
        live, tried, masses = live[:, followed], tried[:, followed], masses[:, followed]
        if not followed.any():
            break
    cost, worst = (solver.upper - saved * (not solver.solved)).tolist()
    return Evaluation(policy, min(cost, worst), None, worst, max(0.0, float(1 - failed - masses[0].sum())))


def _outcomes(
    process: Process, live: Flags, tried: Flags, masses: Floats, chosen: Flags
) -> tuple[Flags, Flags, Floats]:
    """The distinct states a semester later, and their chances."""
    origins, after = np.arange(masses.shape[1]), live
    for course in np.flatnonzero(chosen.any(axis=1)).tolist():
        takers = np.flatnonzero(chosen[course, origins])
        passing = masses[:, takers] * process.chances(live, course, origins[takers])
        masses[:, takers] -= passing
        passers = after[:, takers]
        passers[course] = False
        origins, after, masses = (
            np.append(origins, origins[takers]),
            np.hstack([after, passers]),
            np.hstack([masses, passing]),
        )
    process.drop_dead(after)
    tried = (tried | chosen)[:, origins] & after & (process.first_fee != process.retake_fee)[:, None]
    packed = np.ascontiguousarray(np.packbits(np.vstack([after, tried]), axis=0).T)
    _, firsts, inverse = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
    return after[:, firsts], tried[:, firsts], np.array([np.bincount(inverse, row) for row in masses], float)
