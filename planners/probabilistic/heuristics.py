"""Kernels that explore the relaxation from a state.

h^max and LM-cut (Helmert and Domshlak 2009) never exceed the cost of a plan. h^FF only guides greedy search.
"""

from math import inf

from ..runtime.heap import drop_first, push
from ..runtime.jit import helper, inlined, kernel
from .relaxation import Relaxation
from .rules import DONE, Floats, Truths
from .table import Words

_ROUNDING = 1e-12


@inlined
def _offer(task: Relaxation, number: int, distance: float, queued: int) -> int:
    operator = task.operators[number]
    for place in range(operator.end, operator.last):
        literal = task.literals[task.members[place]]
        if distance < literal.distance:
            literal.distance, literal.maker = distance, number
            queued = push(task.keys, task.items, queued, distance, task.members[place])
    return queued


@helper
def _explore(task: Relaxation, holds: Truths, additive: bool) -> float:
    """The goal's distance: h^add under the efforts, or else h^max under the costs that are `left`."""
    queued = 0
    for operator in task.operators:
        operator.waiting, operator.total = operator.end - operator.first, 0.0
    for number in range(len(holds)):
        literal = task.literals[number]
        literal.distance = 0.0 if holds[number] else inf
        if holds[number] and literal.first_reader < literal.end_reader:
            queued = push(task.keys, task.items, queued, 0.0, number)
    while queued:
        distance, nearest = task.keys[0], task.items[0]
        queued, literal = drop_first(task.keys, task.items, queued), task.literals[nearest]
        if distance > literal.distance:
            continue
        for place in range(literal.first_reader, literal.end_reader):
            operator = task.operators[task.readers[place]]
            operator.waiting -= 1
            operator.total += distance
            if not operator.waiting:
                operator.supporter = nearest
                after = (
                    operator.total + operator.effort
                    if additive
                    else distance + task.actions[operator.action].left
                )
                queued = _offer(task, task.readers[place], after, queued)
    task.work[DONE] += len(task.members) + len(task.operators) + 3 * len(holds)
    return task.literals[task.goal].distance  # type: ignore[no-any-return]


@helper
def least_cost(task: Relaxation, holds: Truths, costs: Floats, with_cuts: bool) -> float:
    """LM-cut, or only h^max. Infinite if the goal is out of reach."""
    for action in range(len(costs)):
        task.actions[action].left = costs[action]
    distance = _explore(task, holds, False)
    if distance == inf or not with_cuts:
        return distance
    total = 0.0
    while task.literals[task.goal].distance > 0:
        count, least = _find_cut(task), inf
        for action in task.cut[:count]:
            least = min(least, task.actions[action].left)
        _cheapen(task, count, least)
        total += least
    return max(total, distance)


@helper
def _find_cut(task: Relaxation) -> int:
    """Lists the actions that enter the zone from which the goal is free. Every plan has one of them."""
    task.stack[0], size, done, count = task.goal, 1, 0, 0
    task.literals[task.goal].marked = True
    while done < size:
        literal = task.literals[task.stack[done]]
        done += 1
        for number in task.makers[literal.first_maker : literal.end_maker]:
            operator = task.operators[number]
            supporter = task.literals[operator.supporter]
            if not (operator.waiting or task.actions[operator.action].left or supporter.marked):
                supporter.marked, task.stack[size] = True, operator.supporter
                size += 1
    for member in task.stack[:size]:
        literal = task.literals[member]
        task.work[DONE] += 5 + 3 * (literal.end_maker - literal.first_maker)
        for number in task.makers[literal.first_maker : literal.end_maker]:
            operator = task.operators[number]
            action = task.actions[operator.action]
            if not (operator.waiting or action.marked or task.literals[operator.supporter].marked):
                action.marked, task.cut[count] = True, operator.action
                count += 1
    for member in task.stack[:size]:
        task.literals[member].marked = False
    return count


@inlined
def _offer_again(task: Relaxation, number: int, queued: int) -> int:
    operator = task.operators[number]
    farthest = task.literals[operator.supporter].distance
    for place in range(operator.first, operator.end):
        if task.literals[task.members[place]].distance > farthest:
            operator.supporter, farthest = task.members[place], task.literals[task.members[place]].distance
    task.work[DONE] += 3 + operator.last - operator.first
    return _offer(task, number, farthest + task.actions[operator.action].left, queued)


@helper
def _cheapen(task: Relaxation, count: int, amount: float) -> None:
    """Takes the amount off the actions of the cut, and mends h^max."""
    queued = 0
    for member in task.cut[:count]:
        action = task.actions[member]
        action.left = action.left - amount if action.left > amount * (1 + _ROUNDING) else 0.0
        action.marked = False
        for number in range(action.first_operator, action.end_operator):
            if not task.operators[number].waiting:
                queued = _offer_again(task, number, queued)
    while queued:
        distance, nearest = task.keys[0], task.items[0]
        queued, literal = drop_first(task.keys, task.items, queued), task.literals[nearest]
        if distance == literal.distance:
            task.work[DONE] += 8 + literal.end_reader - literal.first_reader
            for number in task.readers[literal.first_reader : literal.end_reader]:
                if task.operators[number].supporter == nearest and not task.operators[number].waiting:
                    queued = _offer_again(task, number, queued)


@helper
def relaxed_plan(task: Relaxation, holds: Truths) -> tuple[float, int]:
    """h^FF, and the number of actions that can begin its plan, which are listed in `cut`."""
    if _explore(task, holds, True) == inf:
        return inf, 0
    effort, count, size, done = 0.0, 0, 0, 0
    if not holds[task.goal]:
        task.stack[0], size = task.literals[task.goal].maker, 1
    while done < size:
        operator = task.operators[task.stack[done]]
        effort, done = effort + operator.effort, done + 1
        if operator.effort and not operator.total and count < len(task.cut):
            task.cut[count] = operator.action
            count += 1
        for member in task.members[operator.first : operator.end]:
            maker = task.literals[member].maker
            if not (holds[member] or task.operators[maker].marked):
                task.operators[maker].marked, task.stack[size] = True, maker
                size += 1
    for number in task.stack[:size]:
        task.operators[number].marked = False
    return effort, count


@kernel
def forget(task: Relaxation, state: Words, holds: Truths) -> bool:
    """Clears the facts that no run from the state can read again. Returns whether the goal is in reach.

    Every false literal is taken to hold, so clearing a fact cannot bring an operator within reach.
    """
    facts = task.goal // 2
    for literal in range(len(holds)):
        fact = literal >> 1
        if fact < facts:
            holds[literal] = literal & 1 or (state[fact >> 6] >> (fact & 63)) & 1
        else:
            holds[literal] = literal == 2 * facts
    in_reach = _explore(task, holds, True) < inf
    for fact in range(facts):
        if holds[2 * fact]:
            unread, end = task.literals[2 * fact].first_reader, task.literals[2 * fact + 1].end_reader
            while unread < end and task.operators[task.readers[unread]].waiting:
                unread += 1
            if unread == end:
                state[fact >> 6] &= ~(1 << (fact & 63))
    return in_reach
