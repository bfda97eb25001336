"""The stages that the cursor of the classical task visits, in order."""

from typing import NamedTuple

import networkx as nx

from ..counting import Choice
from ..task import Bundle, Task


class Taking(NamedTuple):
    keys: list[str]
    bundles: list[Bundle]
    countings: int  # the stages that follow for these courses, which skipping them skips too


class Counting(NamedTuple):
    key: str
    choice: Choice
    is_had: bool  # by whoever gets to this stage


class Closing(NamedTuple):
    tally: int


Stage = Taking | Counting | Closing


def route(task: Task) -> list[Stage]:
    """Each course is taken and then counted, and each requirement is closed after its last course.

    Elective groups have no stages, since their courses are counted as they are taken.
    """
    groups, counting, knots = len(task.degree.choose), task.counting, _knots(task)
    order = [key for keys, _ in knots for key in keys]
    before, *after = ([Closing(n) for n in some if n >= groups] for some in counting.closings(order))
    closings = dict(zip(order, after, strict=True))
    stages: list[Stage] = [*before]
    for keys, bundles in knots:
        countings = [
            Counting(key, choice, len(bundles) <= 1)
            for key in keys
            for choice in counting.choices.get(key, ())
            if choice[0].places[0] >= groups
        ]
        stages += [Taking(keys, bundles, len(countings))] * bool(bundles)
        stages += [*countings, *(closing for key in keys for closing in closings[key])]
    return stages


def _knots(task: Task) -> list[tuple[list[str], list[Bundle]]]:
    """Requisites first, and else by requirement. A passed course has no bundle.

    The courses that class standing holds up form one last knot, within which they come in any order.
    """
    knots = list(zip(task.stages, task.bundles, strict=True))
    knots += [([key], []) for key in task.counting.choices if key not in task.courses]
    if task.degree.requirements:
        ranks = dict.fromkeys(task.courses, len(task.counting.order))
        ranks |= {key: rank for rank, key in enumerate(task.counting.order)}
        for keys in reversed(task.stages):
            ranks |= dict.fromkeys(
                keys, min(ranks[other] for key in keys for other in (key, *task.graph[key]))
            )
        knots.sort(key=lambda knot: ranks[knot[0][0]])
    if not (held := {key for layer in nx.bfs_layers(task.graph, task.late) for key in layer}):
        return knots
    late = [knot for knot in knots if knot[0][0] in held]
    last = [key for keys, _ in late for key in keys], [bundle for _, bundles in late for bundle in bundles]
    return [*(knot for knot in knots if knot[0][0] not in held), last]
