"""The states that have been met, and the actions listed in them. Node 0 is before the start."""

from typing import NamedTuple

import numpy as np

from ..runtime.jit import helper, kernel
from ..runtime.references import by_reference
from .dynamics import TOO_MANY, list_applicable, list_outcomes, unpack
from .heuristics import forget
from .relaxation import Relaxation
from .rules import DONE, Floats, Numbers, Records, Rules, Scratch, record
from .table import ABSENT, Table, Words, find, insert, new_table

ROOT, NONE = 0, -1
# The kinds of node. One that is OPEN has rows only for the actions of plans. One that is TOO_WIDE stays so,
# since an action has too many outcomes to list. In one that is FUTILE, it is proven best to stop.
OPEN, EXPANDED, TOO_WIDE, GOAL, FUTILE = range(5)
# How a kernel ended.
FINISHED, TIRED, FULL = range(3)

NODE = record(
    "kind first_row end_row "
    "hope choice planned "  # the action of the optimistic policy, of the best real one, and of a plan
    "follow aim "  # for replanning: the action to follow, and a covered node that should be near
    "visit",  # the number of the latest walk that came here
    "estimate least_steps worth slack",
    "estimated covered",
)
_COUNTS = record("rows edges visit")


@by_reference
class Graph(NamedTuple):
    """A row is an action in a node. Its outcomes are the edges from `starts[row]` to `starts[row + 1]`."""

    states: Table
    nodes: Records
    actions: Numbers
    starts: Numbers
    targets: Numbers
    chances: Floats
    costs: Floats  # times the chance
    keys: Floats  # a heap with room for every edge
    items: Words
    counts: Records


@by_reference
class World(NamedTuple):
    rules: Rules
    scratch: Scratch
    relaxation: Relaxation
    forgets: bool  # whether states drop the facts that cannot be read again


def new_graph(nodes: int, edges: int, width: int) -> Graph:
    return Graph(
        states=new_table(nodes, width),
        nodes=np.zeros(nodes, NODE),
        actions=np.empty(edges, np.int32),
        starts=np.zeros(edges + 1, np.int32),
        targets=np.empty(edges, np.int32),
        chances=np.empty(edges),
        costs=np.empty(edges),
        keys=np.empty(edges + 1),
        items=np.empty(edges + 1, np.int64),
        counts=np.zeros(1, _COUNTS),
    )


@helper
def locate(world: World, graph: Graph, state: Words) -> int:
    """The state's node, which is made if need be, or ABSENT if there is no room."""
    world.rules.work[DONE] += 40 + 2 * len(state)
    number = find(graph.states, state)
    if number != ABSENT:
        return number
    if world.forgets:
        forget(world.relaxation, state, world.scratch.holds_after)
    known = graph.states.size[0]
    number = insert(graph.states, state)
    if number == known:
        node = graph.nodes[number]
        node.hope = node.choice = node.planned = node.follow = node.aim = NONE
        if unpack(world.rules, state, world.scratch.holds_after):
            node.kind = GOAL
        elif world.rules.has_horizon and not state[-1]:
            node.kind = FUTILE
    return number


@helper
def _append_row(world: World, graph: Graph, state: Words, action: int) -> int:
    count, counts = list_outcomes(world.rules, world.scratch, state, action), graph.counts[0]
    if count == TOO_MANY:
        return TIRED
    if counts.edges + count > len(graph.targets):
        return FULL
    successors = world.scratch.successors
    for outcome in range(count):
        edge = counts.edges + outcome
        graph.targets[edge] = locate(world, graph, successors.table.rows[outcome])
        graph.chances[edge], graph.costs[edge] = successors.chances[outcome], successors.costs[outcome]
        if graph.targets[edge] == ABSENT:
            return FULL
    counts.edges += count
    graph.actions[counts.rows], graph.starts[counts.rows + 1] = action, counts.edges
    counts.rows += 1
    return FINISHED


@kernel
def list_rows(world: World, graph: Graph, number: int, action: int) -> int:
    """Gives the node a row for this action too, or for all if it is NONE. A failure changes no row."""
    node, counts, state = graph.nodes[number], graph.counts[0], graph.states.rows[number]
    wanted, first = world.scratch.applicable, counts.rows
    unpack(world.rules, state, world.scratch.holds)
    if action == NONE:
        count = list_applicable(world.rules, world.scratch.holds, wanted)
    else:
        count, wanted[0] = 1 + node.end_row - node.first_row, action
        for place in range(1, count):
            wanted[place] = graph.actions[node.first_row + place - 1]
    for place in range(count):
        ending = _append_row(world, graph, state, wanted[place])
        if ending != FINISHED:
            counts.rows, counts.edges = first, graph.starts[first]
            return ending
    node.first_row, node.end_row = first, counts.rows
    return FINISHED


@helper
def row_of(graph: Graph, number: int, action: int) -> int:
    for row in range(graph.nodes[number].first_row, graph.nodes[number].end_row):
        if graph.actions[row] == action:
            return row
    return NONE


@kernel
def rows_of(graph: Graph, actions: Numbers, rows: Numbers) -> None:
    for number in range(len(actions)):
        rows[number] = row_of(graph, number, actions[number])
