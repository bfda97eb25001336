import math
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from planc.files.source import Source
from planc.loading import load_source
from planc.pddl.facts import Facts
from planc.pddl.formulas import Literal


def read(text, **keywords):
    return load_source(Source("own.ppddl", text), **keywords)


def cheapest_plan(task):
    """The optimal cost of a classical Task with constant costs, by Dijkstra's algorithm."""
    ties, done = count(), set()
    queue = [(Fraction(0), next(ties), frozenset(task.init))]
    while queue:
        cost, _, state = heappop(queue)
        if state in done:
            continue
        done.add(state)
        facts = Facts(task, state, task.axioms)
        if facts.holds(task.goal, {}):
            return cost
        for action in task.actions:
            for binding in facts.solutions(action.parameters, action.precondition):
                changes = [
                    effect.change.bound(inner)
                    for effect in action.effects
                    for inner in facts.solutions(effect.variables, effect.condition, binding)
                ]
                made = {change for change in changes if isinstance(change, Literal)}
                after = state - {fact.opposite for fact in made} | {fact for fact in made if fact.positive}
                price = sum(change.amount for change in changes if not isinstance(change, Literal))
                heappush(queue, (cost + price, next(ties), after))
    return math.inf
