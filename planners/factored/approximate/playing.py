"""Episodes in the agent's machine, to measure a policy."""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper, inlined, kernel
from .acting import Agent, act, enter
from .machine import Machine, assign, settle
from .network import Network, scrambled, uniform

Array = Any
FINE, BAD_CHANCE, BAD_VALUE, BAD_REWARD = range(4)
_SUM_TOLERANCE = 1e-6

OPTION = np.dtype([("chance", np.uint32), ("value", np.uint32)], align=True)
VARIABLE = np.dtype(
    [
        *((name, np.float64) for name in ("low", "high")),
        *((name, np.uint32) for name in ("cell", "needed", "first", "end")),
    ],
    align=True,
)
EVENT = np.dtype([("variable", np.int64), ("low", np.float64), ("high", np.float64)], align=True)


class World(NamedTuple):
    variables: Array  # of VARIABLE: the shared draws, then the state
    options: Array  # of OPTION
    events: Array  # of EVENT, one for each feature
    start: Array
    next_state: Array
    reward: int
    ends: int
    discount: float


@inlined
def _drawn(cells: Array, options: Array, variable: Any, key: Any, place: int) -> tuple[int, float]:
    point, total, value = -1.0, 0.0, variable.low
    for line in range(variable.first, variable.end):
        chance = cells[options[line].chance].value
        if chance != 0:
            if point < 0 and chance < 1:
                point = uniform(key, place)
            if total == 0 or point >= total:
                value = cells[options[line].value].value
            total += chance
    if not abs(total - 1) <= _SUM_TOLERANCE:
        return BAD_CHANCE, value
    return FINE if variable.low <= value <= variable.high and value == np.floor(value) else BAD_VALUE, value


@helper
def draw_next(machine: Machine, world: World, key: Any) -> tuple[int, int]:
    """Fills `next_state`, and leaves the reward in its cell. Returns a status, and the variable at fault."""
    draws = len(world.variables) - len(world.start)
    machine.meter[0].work += 2 * len(world.options)
    for place in range(len(world.variables)):
        variable = world.variables[place]
        status, value = _drawn(machine.cells, world.options, variable, key, place)
        if status != FINE and machine.cells[variable.needed].value:
            return status, place
        if place < draws:
            assign(machine, np.uint64(variable.cell), value, False)
            settle(machine)
        else:
            world.next_state[place - draws] = value
    return FINE if abs(machine.cells[world.reward].value) < np.inf else BAD_REWARD, 0


@kernel.using(nogil=True)
def play(
    agent: Agent, world: World, network: Network, manner: int, key: int, first: int, totals: Array
) -> tuple[int, int]:
    """An episode's luck depends on `key` and its number alone. A dead end totals minus infinity."""
    cells = agent.machine.cells
    for episode in range(len(totals)):
        luck, weight, totals[episode] = scrambled(key, first + episode), 1.0, 0
        enter(agent, world.start)
        for step in range(len(network.levels)):
            if cells[world.ends].value:
                break
            if not act(agent, network, step, manner):
                totals[episode] = -np.inf
                break
            status, place = draw_next(agent.machine, world, scrambled(luck, step))
            if status != FINE:
                return status, place
            totals[episode] += weight * cells[world.reward].value
            weight *= world.discount
            enter(agent, world.next_state)
    return FINE, 0
