"""Walks through the task that gather samples for the network."""

from typing import Any

import numpy as np

from ...runtime.jit import helper, inlined, kernel
from ...runtime.lanes import add_product, spread, store
from .acting import GREEDY, VENTURE, Agent, choose, enter
from .machine import restore
from .network import HIDDEN, Network, Samples, feature_row, scrambled, uniform, worth_of_shift
from .playing import FINE, World, draw_next
from .scouting import Habits, Scout, note_landmarks, note_state, set_out

Array = Any
_SURE_TRACE = 0.95  # across a step in which nothing was left to chance
_MOST_HOPE = 1.3  # times what any walk has really gained
_MEMORY = 0.9998


@kernel.using(nogil=True)
def explore(
    agent: Agent,
    world: World,
    network: Network,
    scout: Scout,
    habits: Habits,
    samples: Samples,
    slot: int,
    key: int,
    most_work: int,
) -> None:
    """Fills a slot. A sample's target is what followed its action, by Watkins's Q(lambda)."""
    walk, meter, horizon = scout.walk[0], agent.machine.meter[0], len(network.levels)
    targets, count, last_work = samples.targets[slot], 0, meter.work + most_work
    for turn in range(4 * len(targets), -1, -1):
        dice, best = scrambled(key, turn), 0.0
        is_over = walk.step == horizon or agent.machine.cells[world.ends].value != 0
        if not is_over:
            best = choose(agent, network, walk.step, GREEDY, dice)
        if walk.is_open:
            outcome = targets[count - 1] + habits.discount * _credible(walk, best)
            targets[count - 1] = _target(walk, outcome, horizon)
        is_full = samples.starts[slot, count] + len(agent.features) > samples.features.shape[1]
        if is_full or count == len(targets) or meter.work > last_work or not turn:
            break
        if is_over or np.isnan(best) or walk.step >= walk.end:
            landmark = set_out(scout, habits, horizon, dice)
            enter(agent, world.start if landmark < 0 else scout.states[landmark])
        elif walk.is_open and not walk.has_moved and uniform(dice, 0) < 0.5 and _is_stuck(agent.moves):
            walk.step, walk.is_open = walk.step + np.int64(uniform(dice, 1) * (horizon - walk.step)), False
            restore(agent.machine)
        else:
            stake = abs(_credible(walk, best) - network.levels[walk.step]) / network.scale[0]
            note_state(scout, agent, stake, dice)
            trace = walk.is_open * (_SURE_TRACE if walk.was_sure else habits.trace)
            if walk.must_venture or uniform(dice, 2) < walk.daring:
                walk.must_venture, trace = False, 0.0
                restore(agent.machine)
                best = choose(agent, network, walk.step, VENTURE, scrambled(dice, 3))
            _record(agent, samples, slot, count, walk.step)
            scout.traces[count] = trace
            targets[count] = _step(agent, world, network, scout, _credible(walk, best), scrambled(dice, 4))
            scout.estimates[count] = walk.estimate
            count += walk.is_open
    restore(agent.machine)
    samples.sizes[slot], walk.is_open = count, False
    for sample in range(count - 1, 0, -1):
        carried = habits.discount * scout.traces[sample] * (targets[sample] - scout.estimates[sample])
        targets[sample - 1] = _plausible(walk, targets[sample - 1] + carried, horizon)


@helper
def _is_stuck(moves: Array) -> bool:
    """No move makes any difference, so the walk may as well skip some steps."""
    for move in moves:  # noqa: SIM110
        if move.gain != 0 and move.gain > -np.inf:
            return False
    return True


@inlined
def _step(agent: Agent, world: World, network: Network, scout: Scout, value: float, key: Any) -> Any:
    """Takes the action that is set. Returns the part of the reward that the agent did not foresee."""
    walk, foreseen = scout.walk[0], agent.machine.cells[agent.reward].value
    walk.is_open = draw_next(agent.machine, world, key)[0] == FINE and not np.isnan(value + foreseen)
    if not walk.is_open:  # a walk can outlast the horizon, so the task need not be at fault
        walk.step = len(network.levels)
        return 0.0
    reward = agent.machine.cells[world.reward].value
    walk.estimate, walk.gained = value - foreseen, walk.gained + max(reward, 0.0)
    walk.most_gained = max(walk.most_gained, walk.gained)
    walk.luck, walk.was_sure = _luck(agent, world, network)
    walk.step, walk.largest_reward = walk.step + 1, max(walk.largest_reward, abs(reward))
    note_landmarks(scout, agent, world.next_state, scrambled(key, -2))
    enter(agent, world.next_state)
    return reward - foreseen


@inlined
def _luck(agent: Agent, world: World, network: Network) -> Any:
    """What the draws added to the action's worth, and whether there were none.

    Its mean is 0, and a target without it is less noisy.
    """
    shift, is_sure = spread(0, HIDDEN), len(world.variables) == len(world.start)
    for feature in range(len(agent.features)):
        chance, event = agent.machine.cells[agent.features[feature]].value, world.events[feature]
        if 0 < chance < 1 and event.variable >= 0:
            happened = event.low <= world.next_state[event.variable] <= event.high
            is_sure = False
            shift = add_product(shift, happened - chance, feature_row(network.weights, feature))
    store(agent.trial, 0, shift)
    return worth_of_shift(network.scale[0], agent.hidden, agent.output, agent.trial), is_sure


@helper
def _target(walk: Any, outcome: float, horizon: int) -> Any:
    """Less the share of the luck that has lately shown in outcomes. A dead end, NaN, is the worst."""
    if np.isnan(outcome):
        return _plausible(walk, -np.inf, horizon)
    share = min(max(walk.luck_times_surprise / (walk.luck_squared + 1e-300), 0.0), 1.0)
    walk.luck_squared = _MEMORY * walk.luck_squared + walk.luck * walk.luck + 1e-200
    walk.luck_times_surprise = (
        _MEMORY * walk.luck_times_surprise + walk.luck * (outcome - walk.estimate) + 1e-200
    )
    return _plausible(walk, outcome - share * walk.luck, horizon)


@helper
def _credible(walk: Any, value: float) -> Any:
    """Choosing the best action seeks out the network's overestimates, which would feed on themselves."""
    most = _MOST_HOPE * walk.most_gained
    return most if value > most else value


@helper
def _plausible(walk: Any, target: float, horizon: int) -> Any:
    most = 2 * horizon * walk.largest_reward + 1
    return min(max(target, -most), most)


@inlined
def _record(agent: Agent, samples: Samples, slot: int, sample: int, step: int) -> None:
    entry = np.uint64(samples.starts[slot, sample])
    for feature in range(len(agent.features)):
        amount = agent.machine.cells[agent.features[feature]].value
        if 1e-12 < abs(amount) < np.inf:
            samples.features[slot, entry], samples.amounts[slot, entry] = feature, amount
            entry += np.uint64(1)
    samples.starts[slot, sample + 1], samples.steps[slot, sample] = entry, step
