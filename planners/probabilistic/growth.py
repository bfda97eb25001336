"""The kernel that expands the states most likely to matter to the optimum.

A row's slack is how much worse it looks than its node's best. Nodes are expanded in the order of the least
total slack on a way to them, so first come those that the optimistic policy reaches. The order affects only
the speed: every bound comes from solving the graph.
"""

from math import inf
from typing import NamedTuple

from ..runtime.heap import drop_first, push
from ..runtime.jit import helper, kernel
from ..runtime.references import by_reference
from .dynamics import unpack
from .graph import (
    EXPANDED,
    FINISHED,
    FULL,
    FUTILE,
    GOAL,
    NONE,
    OPEN,
    ROOT,
    TIRED,
    TOO_WIDE,
    Graph,
    World,
    list_rows,
)
from .heuristics import least_cost
from .rules import DONE, LIMIT, Floats
from .table import ABSENT, Words, copy, find

_ROUNDING = 1e-9
_NEAR_STEPS = 3


@by_reference
class Outlook(NamedTuple):
    """How a state is estimated, from below."""

    costs: Floats  # by action
    steps: Floats  # 1 for each action
    with_cuts: bool
    gain: float  # the most that one action gains, where gains count; then `costs` are not used
    at_goal: float
    at_stop: float  # where the chance comes first, this is only a price for ordering the nodes
    stops_early: bool  # whether a dear goal is a reason to stop
    least_slack: float


@helper
def _copy_estimate(graph: Graph, number: int, twin: Words) -> bool:
    """From a node that differs only by a few steps, if one has it."""
    node = graph.nodes[number]
    copy(graph.states.rows[number], twin)
    for steps in range(twin[-1] - _NEAR_STEPS, twin[-1] + _NEAR_STEPS + 1):
        twin[-1] = steps
        other = find(graph.states, twin)
        if other != ABSENT and graph.nodes[other].least_steps:
            node.estimate, node.least_steps = graph.nodes[other].estimate, graph.nodes[other].least_steps
            return True
    return False


@helper
def _estimate(world: World, graph: Graph, outlook: Outlook, number: int) -> None:
    node, state, holds = graph.nodes[number], graph.states.rows[number], world.scratch.holds_after
    node.estimated, has_horizon = True, world.rules.has_horizon
    if node.kind == OPEN and outlook.gain:
        node.estimate = min(outlook.at_goal, 0.0) - (outlook.gain * state[-1] if has_horizon else 0.0)
    elif node.kind == OPEN:
        if not (has_horizon and _copy_estimate(graph, number, world.scratch.words[0, : len(state)])):
            unpack(world.rules, state, holds)
            node.estimate = outlook.at_goal + least_cost(
                world.relaxation, holds, outlook.costs, outlook.with_cuts
            )
            if has_horizon:
                node.least_steps = least_cost(world.relaxation, holds, outlook.steps, True)
        is_late = has_horizon and node.least_steps > state[-1] + _ROUNDING
        if node.estimate == inf or is_late or (outlook.stops_early and node.estimate >= outlook.at_stop):
            node.kind = FUTILE
    node.worth = (
        outlook.at_goal if node.kind == GOAL else outlook.at_stop if node.kind == FUTILE else node.estimate
    )


@helper
def _slack(graph: Graph, number: int, row: int) -> float:
    total = leaving = 0.0
    for edge in range(graph.starts[row], graph.starts[row + 1]):
        total += graph.costs[edge]
        if graph.targets[edge] != number:
            total += graph.chances[edge] * graph.nodes[graph.targets[edge]].worth
            leaving += graph.chances[edge]
    return max(0.0, total / leaving - graph.nodes[number].worth) if leaving else 0.0


@helper
def _queue_successors(graph: Graph, number: int, least_slack: float, queued: int) -> int:
    node = graph.nodes[number]
    for row in range(node.first_row, node.end_row):
        slack = node.slack
        if graph.actions[row] != node.hope:
            slack += least_slack + _slack(graph, number, row)
        for target in graph.targets[graph.starts[row] : graph.starts[row + 1]]:
            successor = graph.nodes[target]
            if successor.kind <= EXPANDED and (successor.visit != node.visit or slack < successor.slack):
                successor.visit, successor.slack = node.visit, slack
                queued = push(graph.keys, graph.items, queued, slack, target)
    return queued


@kernel.using(nogil=True)
def grow(world: World, graph: Graph, outlook: Outlook) -> int:
    """FINISHED means that no state is left to expand."""
    work, root = world.rules.work, graph.nodes[ROOT]
    graph.counts[0].visit += 1
    root.visit, root.slack = graph.counts[0].visit, 0.0
    queued = push(graph.keys, graph.items, 0, 0.0, ROOT)
    while queued:
        slack, number = graph.keys[0], graph.items[0]
        queued, node = drop_first(graph.keys, graph.items, queued), graph.nodes[number]
        if slack > node.slack:
            continue
        if work[DONE] >= work[LIMIT]:
            return TIRED
        if node.kind == OPEN:
            ending = list_rows(world, graph, number, NONE)
            if ending == FULL:
                return FULL
            node.kind = EXPANDED if ending == FINISHED else TOO_WIDE
        if node.kind == EXPANDED:
            for target in graph.targets[graph.starts[node.first_row] : graph.starts[node.end_row]]:
                if not graph.nodes[target].estimated:
                    if work[DONE] >= work[LIMIT]:
                        return TIRED
                    _estimate(world, graph, outlook, target)
            queued = _queue_successors(graph, number, outlook.least_slack, queued)
    return FINISHED
