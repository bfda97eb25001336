"""The kernel that grows a policy from plans, in the manner of RFF (Teichteil-Königsbuch and others 2010).

It follows the policy from the start, the likeliest states first, and plans from each that has no action.
"""

from ..runtime.heap import drop_first, push
from ..runtime.jit import helper, kernel
from .graph import FINISHED, FULL, FUTILE, GOAL, NONE, ROOT, TIRED, Graph, World, list_rows, locate, row_of
from .plan_search import CAUTIOUS, GAVE_UP, HASTY, HOMING, NO_PLAN, Trail, search
from .rules import DONE, LIMIT
from .table import ABSENT

_SHORT_SEARCH = 200  # explorations of the relaxation


@helper
def _plan(world: World, graph: Graph, trail: Trail, number: int, chance: float) -> int:
    """The cheap searches first. An unlikely state gets little of the work that is left."""
    work, relaxation = world.rules.work, world.relaxation
    short = _SHORT_SEARCH * (len(relaxation.members) + 3 * len(relaxation.literals) + 2 * len(trail.children))
    long = max(5 * short, int(chance * (work[LIMIT] - work[DONE])))
    for guide in range(HOMING if graph.nodes[number].aim != ROOT else CAUTIOUS, HASTY + 1):
        most_work = short if guide == HOMING else long // 3 if guide == CAUTIOUS else long
        found = search(world, graph, trail, number, guide, most_work)
        if found != GAVE_UP:
            return found
    return GAVE_UP


@helper
def _adopt(world: World, graph: Graph, trail: Trail, last: int) -> int:
    """From the end backwards, so that every covered state can reach the goal even if the room runs out."""
    step = trail.steps[last]
    while step.parent != NONE:
        number = locate(world, graph, trail.states.rows[step.parent])
        if number == ABSENT:
            return FULL
        if (
            row_of(graph, number, step.action) == NONE
            and list_rows(world, graph, number, step.action) == FULL
        ):
            return FULL
        node = graph.nodes[number]
        node.follow, node.planned, node.covered, node.visit = step.action, step.action, True, 0
        step = trail.steps[step.parent]
    return FINISHED


@helper
def _queue_successors(graph: Graph, number: int, chance: float, queued: int) -> int:
    row = row_of(graph, number, graph.nodes[number].follow)
    aim, moves = number, 0.0
    for edge in range(graph.starts[row], graph.starts[row + 1]):
        target = graph.targets[edge]
        if target != number:
            moves += graph.chances[edge]
            if number != ROOT and (graph.nodes[target].covered or graph.nodes[target].kind == GOAL):
                aim = target
    for edge in range(graph.starts[row], graph.starts[row + 1]):
        successor = graph.nodes[graph.targets[edge]]
        if successor.visit != graph.counts[0].visit and successor.kind < GOAL and queued < len(graph.keys):
            successor.aim, key = aim, -chance * graph.chances[edge] / moves
            queued = push(graph.keys, graph.items, queued, key, graph.targets[edge])
    return queued


@kernel.using(nogil=True)
def cover(world: World, graph: Graph, trail: Trail, needs_goal: bool) -> int:
    """FINISHED means that no state was left without an action for lack of work."""
    work, ending = world.rules.work, FINISHED
    graph.counts[0].visit += 1
    queued = push(graph.keys, graph.items, 0, -1.0, ROOT)
    while queued:
        chance, number = -graph.keys[0], graph.items[0]
        queued, node = drop_first(graph.keys, graph.items, queued), graph.nodes[number]
        if node.visit == graph.counts[0].visit:
            continue
        if work[DONE] >= work[LIMIT]:
            return TIRED
        if node.follow == NONE:
            found = _plan(world, graph, trail, number, chance)
            if found == GAVE_UP:
                ending = TIRED
            elif found == NO_PLAN and needs_goal:
                node.kind, node.estimated = FUTILE, False
            elif found != NO_PLAN and _adopt(world, graph, trail, found) == FULL:
                return FULL
        node.visit = graph.counts[0].visit
        if node.follow != NONE:
            queued = _queue_successors(graph, number, chance, queued)
    return ending
