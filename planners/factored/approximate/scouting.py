"""Where a walk begins.

A *trunk* is a whole episode. A *branch* ventures another action in a state of the last trunks, and is short.
Some branches begin at a *stake*: a state whose value is far from the usual, where a wrong choice costs most.
A reward may lie at the end of a chain of actions that chance would never play. So a scout also keeps a
*landmark* for each value that a variable has taken, with a state that has it, and sets out from rare ones.
"""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper
from .acting import Agent
from .network import scrambled, uniform

Array = Any
LATEST_STATES = 256  # that are kept of trunks, and of stakes
_MOST_RIVALS = 4  # of a landmark that is drawn: the least visited one is taken
_REPLACED_IF_EARLY, _REPLACED_IF_LATE = 0.2, 0.02  # the chance that a landmark takes a new state
_MOST_DELAY = 1.5  # times the steps that it took to reach a landmark, which may have been with luck
_SURE_STAKE = 10  # times the network's scale. From 1 up to this, a state is kept by lot.
_BRANCHES_AT_STAKES, _USES_OF_A_STAKE = 0.3, 16

LANDMARK = np.dtype([(name, np.int64) for name in ("step", "visits")], align=True)
WALK = np.dtype(
    [
        *((name, np.int64) for name in ("step", "end")),
        ("head_start", np.int64),  # how many steps earlier than its landmark was reached the walk began
        *((name, np.int64) for name in ("known", "trunk_states", "stakes", "stakes_used")),  # counts
        *((name, np.float64) for name in ("daring", "largest_reward")),
        *((name, np.float64) for name in ("gained", "most_gained")),  # positive rewards: in this walk, in any
        *((name, np.float64) for name in ("estimate", "luck")),  # of the last action, and of its draws
        *((name, np.float64) for name in ("luck_squared", "luck_times_surprise")),  # running sums
        *((name, np.bool_) for name in ("is_open", "has_moved")),  # open: the last sample awaits its outcome
        *((name, np.bool_) for name in ("is_trunk", "must_venture", "was_sure")),
    ],
    align=True,
)


class Scout(NamedTuple):
    landmarks: Array  # of LANDMARK, by the hash of a variable and a value; then trunks, then stakes
    states: Array  # [landmark, variable]
    known: Array  # the landmarks that have a state
    walk: Array  # one WALK: the one that is under way
    estimates: Array  # [sample]: the network's for it
    traces: Array  # [sample]: the share of its surprise that goes back to the sample before


class Habits(NamedTuple):
    trunks: float  # their share of the walks
    branches: float  # the same. The other walks begin at a landmark.
    branch_steps: int
    landmark_steps: int
    daring: float  # the mean share of ventures among the actions
    discount: float
    trace: float  # the lambda of Q(lambda)


@helper
def set_out(scout: Scout, habits: Habits, horizon: int, key: Any) -> Any:
    """Begins a walk, and returns the row of its first state, or -1 for the task's own."""
    walk, kind = scout.walk[0], uniform(key, -2)
    walk.daring, walk.is_open = habits.daring * 3 * uniform(key, 0) ** 2, False
    walk.gained, walk.head_start = 0.0, 0
    walk.is_trunk, walk.must_venture = kind < habits.trunks or not walk.known, False
    if walk.is_trunk:
        walk.step, walk.end = 0, horizon
        return -1
    if kind < habits.trunks + habits.branches:
        first, count = len(scout.known), walk.trunk_states
        if uniform(key, 9) < _BRANCHES_AT_STAKES and walk.stakes_used < _USES_OF_A_STAKE * walk.stakes:
            first, count, walk.stakes_used = first + LATEST_STATES, walk.stakes, walk.stakes_used + 1
        row = first + np.int64(uniform(key, 1) * min(count, LATEST_STATES))
        walk.step, walk.must_venture = scout.landmarks[row].step, True
        walk.end = walk.step + habits.branch_steps
        return row
    chosen = scout.known[np.int64(uniform(key, 2) * walk.known)]
    for turn in range(np.int64(_MOST_RIVALS * uniform(key, 3))):
        other = scout.known[np.int64(uniform(key, 5 + turn) * walk.known)]
        chosen = other if scout.landmarks[other].visits < scout.landmarks[chosen].visits else chosen
    landmark = scout.landmarks[chosen]
    landmark.visits += 1
    # With more time than it took to get here, a reward further on can still be found.
    walk.step = min(np.int64(landmark.step * _MOST_DELAY * min(2 * uniform(key, 4), 1.0)), horizon - 1)
    walk.end, walk.daring = walk.step + habits.landmark_steps, 6 * walk.daring
    walk.head_start = landmark.step - walk.step
    return chosen


@helper
def note_state(scout: Scout, agent: Agent, stake: float, key: Any) -> None:
    """Keeps the state that the walk is in, if branches may begin there."""
    walk = scout.walk[0]
    if walk.is_trunk:
        _keep(scout, agent, len(scout.known) + walk.trunk_states % LATEST_STATES)
        walk.trunk_states += 1
    if not walk.must_venture and stake > max(1.0, _SURE_STAKE * uniform(key, 8)):
        _keep(scout, agent, len(scout.known) + LATEST_STATES + walk.stakes % LATEST_STATES)
        walk.stakes += 1


@helper
def _keep(scout: Scout, agent: Agent, row: int) -> None:
    scout.landmarks[row].step = scout.walk[0].step
    for place in range(len(agent.states)):
        scout.states[row, place] = agent.machine.cells[agent.states[place]].value


@helper
def note_landmarks(scout: Scout, agent: Agent, state: Array, key: Any) -> None:
    """For the variables that a step has just changed, in coming to `state`."""
    walk = scout.walk[0]
    walk.has_moved, step = False, walk.step + walk.head_start
    for place in range(len(state)):
        if state[place] == agent.machine.cells[agent.states[place]].value:
            continue
        number = np.int64(
            scrambled(scrambled(place, 0), np.int64(state[place])) % np.uint64(len(scout.known))
        )
        landmark, walk.has_moved = scout.landmarks[number], True
        landmark.visits += 1
        if landmark.visits == 1:
            scout.known[walk.known] = number
            walk.known += 1
        chance = _REPLACED_IF_EARLY if step <= landmark.step else _REPLACED_IF_LATE
        if landmark.visits == 1 or uniform(key, place) < chance:
            landmark.step = step
            for other in range(len(state)):
                scout.states[number, other] = state[other]
