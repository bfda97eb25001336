"""Greedy search for a plan from a state to the goal, or to a state that the policy covers already.

The plan may pick each action's outcome. It pays for unlikely ones, and for dead ends among the others.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from ..runtime.heap import drop_first, push
from ..runtime.jit import helper, inlined
from ..runtime.references import by_reference
from .dynamics import list_applicable, list_outcomes, unpack
from .graph import FUTILE, NONE, Graph, World
from .heuristics import forget, relaxed_plan
from .rules import DONE, LIMIT, Floats, Numbers, Records, record
from .table import ABSENT, Table, Words, clear, find, insert, new_table

# What guides a search: the facts that differ from a near state, or h^FF.
HOMING, CAUTIOUS, HASTY = range(3)
GAVE_UP, NO_PLAN = -1, -2

_STEP = record("parent action", "distance penalty", "arrived visited")
_ALL, _PREFERRED = 0, 1  # the two queues
_VISIT = 0  # in place of an action, which START never is here
_RISK, _THRIFT = 300.0, 0.5  # the steps that a sure dead end is worth, and the weight of the steps taken
_BOOST = 100  # turns of the preferred queue after progress
_MOST_WORDS, _MOST_STATES, _MOST_QUEUED = 2**24, 2**19, 2**22


@by_reference
class Trail(NamedTuple):
    """A queue's item is a state's number and an action, in one word."""

    states: Table
    steps: Records
    keys: Floats
    items: Words
    queued: Words
    children: Numbers
    pushes: Words  # one number; negative once something had to be left out


def new_trail(width: int, outcomes: int) -> Trail:
    states = min(_MOST_STATES, _MOST_WORDS // width)
    queues = np.empty((2, _MOST_QUEUED)), np.empty((2, _MOST_QUEUED), np.int64), np.zeros(2, np.int64)
    lists = np.empty(outcomes, np.int32), np.zeros(1, np.int64)
    return Trail(new_table(states, width), np.zeros(states, _STEP), *queues, *lists)


@helper
def _queue(trail: Trail, queue: int, number: int, action: int) -> None:
    step = trail.steps[number]
    if trail.queued[queue] == _MOST_QUEUED:
        trail.pushes[0] = -(2**62)
        return
    trail.pushes[0] += 1
    key = step.distance + step.penalty + 1e-9 * max(trail.pushes[0], 0)  # of equals, the first come
    item = number << 32 | action
    trail.queued[queue] = push(trail.keys[queue], trail.items[queue], trail.queued[queue], key, item)


@inlined
def _differences(one: Words, other: Words, words: int) -> int:
    count = 0
    for word in range(words):
        bits = one[word] ^ other[word]
        while bits:
            bits, count = bits & (bits - 1), count + 1
    return count


@helper
def _meet(world: World, graph: Graph, trail: Trail, state: Words, guide: int, aim: int) -> int:
    """The state's number in the trail. A new one is judged: a dead end is infinitely far."""
    if world.forgets:
        forget(world.relaxation, state, world.scratch.holds_after)
    known = trail.states.size[0]
    number = insert(trail.states, state)
    world.rules.work[DONE] += 60 + 4 * len(state)
    if number != known:
        return number
    step, node = trail.steps[number], find(graph.states, state)
    step.arrived = unpack(world.rules, state, world.scratch.holds_after)
    step.arrived |= node != ABSENT and graph.nodes[node].covered
    step.penalty, step.visited = inf, False
    if step.arrived:
        step.distance = 0.0
    elif (node != ABSENT and graph.nodes[node].kind == FUTILE) or (world.rules.has_horizon and not state[-1]):
        step.distance = inf
    elif guide == HOMING:
        step.distance = _differences(state, graph.states.rows[aim], len(state) - world.rules.has_horizon)
    else:
        step.distance = relaxed_plan(world.relaxation, world.scratch.holds_after)[0]
    return number


@helper
def _visit(world: World, trail: Trail, number: int, guide: int) -> None:
    """Queues the actions of the state that `scratch.holds` describes."""
    applicable = world.scratch.applicable
    count = list_applicable(world.rules, world.scratch.holds, applicable)
    world.rules.work[DONE] += 10 * count
    for action in applicable[:count]:
        _queue(trail, _ALL, number, action)
    if guide >= CAUTIOUS:
        for action in world.relaxation.cut[: relaxed_plan(world.relaxation, world.scratch.holds)[1]]:
            _queue(trail, _PREFERRED, number, action)


@helper
def _try_action(
    world: World, graph: Graph, trail: Trail, number: int, action: int, guide: int, aim: int
) -> None:
    successors, parent = world.scratch.successors, trail.steps[number]
    risk = moves = arrivals = 0.0
    count = list_outcomes(world.rules, world.scratch, trail.states.rows[number], action)
    for outcome in range(count):
        trail.children[outcome] = child = _meet(
            world, graph, trail, successors.table.rows[outcome], guide, aim
        )
        if child == ABSENT or world.rules.work[DONE] >= world.rules.work[LIMIT]:
            count = -1
            break
        moves += successors.chances[outcome] * (child != number)
        arrivals += successors.chances[outcome] * trail.steps[child].arrived
        risk += successors.chances[outcome] * (trail.steps[child].distance == inf)
    if count < 0:
        trail.pushes[0] = -(2**62)
    for outcome in range(count):
        child, step = trail.children[outcome], trail.steps[trail.children[outcome]]
        penalty = parent.penalty
        if child != number and guide != HASTY:
            luck = max(0.0, log(moves / (arrivals if step.arrived else successors.chances[outcome])))
            penalty += _RISK * risk / moves + _THRIFT * (world.relaxation.actions[action].effort + luck)
        if step.distance < inf and not step.visited and penalty < step.penalty:
            step.parent, step.action, step.penalty = number, action, penalty
            _queue(trail, _ALL, child, _VISIT)
            _queue(trail, _PREFERRED, child, _VISIT)


@helper
def search(world: World, graph: Graph, trail: Trail, start: int, guide: int, most_work: int) -> int:
    """The number of the plan's last state in the trail, GAVE_UP, or NO_PLAN if there is proven to be none."""
    work, aim = world.rules.work, graph.nodes[start].aim
    clear(trail.states)
    trail.queued[_ALL] = trail.queued[_PREFERRED] = trail.pushes[0] = 0
    first = trail.steps[_meet(world, graph, trail, graph.states.rows[start], guide, aim)]
    first.parent, first.penalty = NONE, 0.0
    if first.distance < inf:
        _queue(trail, _ALL, 0, _VISIT)
    nearest, credit, end = inf, 0, work[DONE] + most_work
    while trail.queued[_ALL]:
        if work[DONE] >= min(end, work[LIMIT]):
            return GAVE_UP
        # The preferred queue may not run into a risk while the other has safe ways left.
        is_open = trail.queued[_PREFERRED] and trail.keys[_PREFERRED, 0] < trail.keys[_ALL, 0] + _RISK / 30
        queue = _PREFERRED if is_open and credit >= 0 else _ALL
        credit = credit - 1 if queue == _PREFERRED else max(credit, 0)
        number, action = trail.items[queue, 0] >> 32, trail.items[queue, 0] & 0xFFFFFFFF
        trail.queued[queue] = drop_first(trail.keys[queue], trail.items[queue], trail.queued[queue])
        step = trail.steps[number]
        if step.arrived:
            return number  # type: ignore[no-any-return]
        unpack(world.rules, trail.states.rows[number], world.scratch.holds)
        if action != _VISIT:
            _try_action(world, graph, trail, number, action, guide, aim)
        elif not step.visited:
            step.visited = True
            _visit(world, trail, number, guide)
            if step.distance < nearest:
                nearest, credit = step.distance, credit + _BOOST
    return GAVE_UP if trail.pushes[0] < 0 else NO_PLAN
