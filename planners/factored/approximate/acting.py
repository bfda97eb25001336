"""Chooses an action by *moves*, each of which changes some action variables from their defaults.

While a rule is broken it takes the best move that comes nearer to keeping it, and then every move that gains.
It may begin with a pair of moves, since two agents may gain together where each alone would lose.
"""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper, inlined, kernel
from ...runtime.lanes import add_product, load, store
from .last_resort import Search, set_any_legal
from .machine import NO_FEATURE, Machine, assign, lend, propagate, restore, settle, undo
from .network import HIDDEN, Network, feature_row, scrambled, start_at, uniform, worth

Array = Any
GREEDY, VENTURE, IDLE, RANDOM = range(4)  # a venture makes its first move at random, and the others greedily
_PASSES = 2  # over all moves, since one move can make another worth while
LEADERS = 8  # the best first moves, which are also tried in pairs

SETTING = np.dtype([("value", np.float64), ("default", np.float64), ("cell", np.uint64)], align=True)
MOVE = np.dtype(
    [
        ("gain", np.float64),
        ("effect", np.float32),
        *((name, np.uint32) for name in ("allowed", "effective")),  # cells: the second implies the first
        *((name, np.uint32) for name in ("first", "end")),  # of its settings
    ],
    align=True,
)


class Agent(NamedTuple):
    machine: Machine
    search: Search
    states: Array  # their cells, as in `features`, `reward` and `violation`
    actions: Array  # of SETTING, one for each variable
    features: Array
    reward: int
    violation: int
    moves: Array  # of MOVE
    settings: Array  # of SETTING, for the moves
    most_moves: int
    leaders: Array  # scratch for the places of moves
    hidden: Array  # for the action so far
    trial: Array  # the same after a move
    output: Array


@helper
def outlook_now(agent: Agent, network: Network, step: int) -> Any:
    """The network's worth for the action that is set, without the level."""
    hidden = start_at(network, step, agent.output)
    for feature in range(len(agent.features)):
        amount = agent.machine.cells[agent.features[feature]].value
        if 1e-12 < abs(amount) < np.inf:
            hidden = add_product(hidden, amount, feature_row(network.weights, feature))
            agent.machine.meter[0].work += 3
    agent.machine.meter[0].work += 20 + len(agent.features) // 2
    store(agent.hidden, 0, hidden)
    return worth(network.scale[0], agent.hidden, agent.output)


@inlined
def _gain(agent: Agent, network: Network, move: Any, partner: Any, before: float, is_last: bool) -> Any:
    """Over the action so far, whose outlook is `before`; minus infinity if the move is not allowed.

    A move alone is its own partner.
    """
    machine, cells = agent.machine, agent.machine.cells
    for place in range(move.first, move.end):
        if cells[agent.settings[place].cell].value != agent.settings[place].default:
            return -np.inf
    reward, broken, gain = cells[agent.reward].value, cells[agent.violation].value, -np.inf
    for place in range(move.first, move.end + (partner.first != move.first)):
        setting = agent.settings[place if place < move.end else partner.first]
        assign(machine, setting.cell, setting.value, True)
    propagate(machine, True)
    if cells[agent.violation].value == 0 or (cells[agent.violation].value < broken and not is_last):
        hidden = load(agent.hidden, 0, HIDDEN)
        for entry in range(machine.meter[0].changes):
            cell = cells[machine.trail[entry].cell]
            if cell.feature != NO_FEATURE:
                amount = _defined(cell.value) - _defined(machine.trail[entry].old)
                hidden = add_product(hidden, amount, feature_row(network.weights, cell.feature))
                machine.meter[0].work += 3
        store(agent.trial, 0, hidden)
        move.effect = agent.trial[0]
        gain = (
            _defined(cells[agent.reward].value)
            - _defined(reward)
            + (worth(network.scale[0], agent.trial, agent.output) - before)
        )
    machine.meter[0].work += 20
    undo(machine)
    return gain


@inlined
def _defined(value: float) -> float:
    """An illegal action, which is only a stage on the way, may have undefined results."""
    return value if abs(value) < np.inf else 0.0


@helper
def _rate(agent: Agent, network: Network, moves: Array, before: float, is_last: bool, manner: int) -> None:
    """A move without effect is passed over, except by random play, which must be that of the floor."""
    for move in moves:
        is_open = agent.machine.cells[move.allowed if manner == RANDOM else move.effective].value != 0
        move.gain = _gain(agent, network, move, move, before, is_last) if is_open else -np.inf
    agent.machine.meter[0].work += len(moves) // 2


@helper
def _lead(moves: Array, leaders: Array) -> int:
    """Lists the best moves that are allowed, and returns how many."""
    count = 0
    for place in range(len(moves)):
        if moves[place].gain > (moves[leaders[-1]].gain if count == len(leaders) else -np.inf):
            count = min(count + 1, len(leaders))
            rank = count - 1
            while rank and moves[leaders[rank - 1]].gain < moves[place].gain:
                leaders[rank], rank = leaders[rank - 1], rank - 1
            leaders[rank] = place
    return count


@helper
def _make_best_pair(agent: Agent, network: Network, before: float) -> bool:
    """If one gains more than any single move. Each move must be of one variable."""
    moves, leaders, settings = agent.moves, agent.leaders, agent.settings
    pair, most = (-1, -1), max(_best(moves)[1], 0.0)
    for rank in range(_lead(moves, leaders)):
        for other in leaders[:rank]:
            move, partner = moves[leaders[rank]], moves[other]
            if settings[move.first].cell != settings[partner.first].cell:
                gain = _gain(agent, network, move, partner, before, True)
                if gain > most:
                    pair, most = (leaders[rank], other), gain
    for place in pair:
        if place >= 0:
            _make(agent, moves[place])
    return pair[0] >= 0


@helper
def _make(agent: Agent, move: Any) -> None:
    for setting in agent.settings[move.first : move.end]:
        lend(agent.machine, setting.cell, setting.value)
    settle(agent.machine)
    move.gain = -np.inf


@helper
def _best(moves: Array) -> tuple[int, float]:
    best, gain = 0, -np.inf
    for place in range(len(moves)):
        if moves[place].gain > gain:
            best, gain = place, moves[place].gain
    return best, gain


@helper
def _overrule(moves: Array, idle_effect: float, may_stop: bool, key: Any, by_effect: bool) -> None:
    """Leaves one allowed move or none, drawn evenly. `by_effect`, moves that do the same count as one."""
    chosen = -1
    best = uniform(key, np.int64(idle_effect * 2.0**20) if by_effect else -1) if may_stop else -1.0
    for place in range(len(moves)):
        move = moves[place]
        lot = uniform(key, np.int64(move.effect * 2.0**20) if by_effect else place)
        if move.gain > -np.inf and lot > best:
            chosen, best = place, lot
        move.gain = -np.inf
    if chosen >= 0:
        moves[chosen].gain = np.inf


@helper
def choose(agent: Agent, network: Network, step: int, manner: int, key: Any) -> Any:
    """Sets the action, from the defaults. Returns its value by the network, or NaN if none is legal."""
    machine, moves, violation = agent.machine, agent.moves, agent.machine.cells[agent.violation]
    before, made, passes = outlook_now(agent, network, step), 0, 0
    while made < agent.most_moves and passes < _PASSES and (manner != IDLE or violation.value != 0):
        at_first, was_legal = made, violation.value == 0
        _rate(agent, network, moves, before, made + 1 == agent.most_moves, manner)
        if manner == RANDOM or (manner == VENTURE and not made):
            _overrule(moves, agent.hidden[0], was_legal, scrambled(key, made), manner == VENTURE)
        elif was_legal and not made and agent.most_moves > 1 and _make_best_pair(agent, network, before):
            before, made = outlook_now(agent, network, step), 2
        rated = -1  # after a move, each gain is out of date, and is renewed when it comes to the top
        while made < agent.most_moves and (violation.value == 0) == was_legal:
            best, gain = _best(moves)
            machine.meter[0].work += len(moves) // 4
            if not gain > (0 if was_legal else -np.inf):
                break
            if made > at_first and best != rated:
                _rate(agent, network, moves[best : best + 1], before, made + 1 == agent.most_moves, manner)
                rated = best
                continue
            _make(agent, moves[best])
            before, made, rated = outlook_now(agent, network, step), made + 1, -1
        passes += _PASSES if made == at_first else was_legal
    if violation.value != 0:
        if not set_any_legal(machine, agent.search, agent.actions) or violation.value != 0:
            return np.nan
        before = outlook_now(agent, network, step)
    return _defined(machine.cells[agent.reward].value) + network.levels[step] + before


@kernel
def enter(agent: Agent, state: Array) -> None:
    for place in range(len(state)):
        assign(agent.machine, np.uint64(agent.states[place]), state[place], False)
    agent.machine.meter[0].work += len(state) // 2
    restore(agent.machine)


@inlined
def act(agent: Agent, network: Network, step: int, manner: int) -> bool:
    """As a policy acts: even at random, the same in the same state and step. False if nothing is legal."""
    key = np.uint64(step)
    if manner == RANDOM:
        for cell in agent.states:
            key = scrambled(key, np.int64(agent.machine.cells[cell].value))
    return not np.isnan(choose(agent, network, step, manner, key))


@kernel
def act_in_each(
    agent: Agent, network: Network, step: int, manner: int, states: Array, actions: Array
) -> bool:
    for row in range(len(states)):
        enter(agent, states[row])
        if not act(agent, network, step, manner):
            return False
        for place in range(len(agent.actions)):
            actions[row, place] = agent.machine.cells[agent.actions[place].cell].value
    return True
