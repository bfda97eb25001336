"""Solves emitted STRIPS with pyperplan's parser and grounder, which accept nothing but STRIPS."""

import re
from fractions import Fraction

from pyperplan.grounding import ground
from pyperplan.pddl.parser import Parser

from .random_tasks import cheapest


def pyperplan_task(domain, problem):
    parser = Parser(None)
    parser.domInput, parser.probInput = domain, problem
    parsed = parser.parse_problem(parser.parse_domain(read_from_file=False), read_from_file=False)
    return ground(parsed)


def strips_optimum(domain, problem):
    """The optimal cost and plan, or None. Costs are cut out of the text and applied here."""
    values = {term: Fraction(value) for term, value in re.findall(r"\(= (\(.*\)) (\d+)\)", problem)}
    actions = re.findall(
        r"\(:action (\S+)\s+:parameters (.*)(?s:.*?)\(increase \(total-cost\) (.*)\)", domain
    )
    costs = {name: (re.findall(r"\?[\w-]+", parameters), amount) for name, parameters, amount in actions}
    task = pyperplan_task(
        re.sub(r"\(:functions(?s:.*?)\n  \)|\(increase .*", "", domain),
        re.sub(r"\(= .*|\(:metric.*", "", problem),
    )

    def price(name, *objects):
        if "(:metric" not in problem:
            return 1
        variables, amount = costs[name]
        binding = dict(zip(variables, objects, strict=True))
        return (
            int(amount)
            if amount.isdigit()
            else values.get(re.sub(r"\?[\w-]+", lambda v: binding[v[0]], amount))
        )

    steps = [(tuple(operator.name[1:-1].split()), operator) for operator in task.operators]
    priced = [(step, cost, operator) for step, operator in steps if (cost := price(*step)) is not None]

    def successors(state):
        return ((step, cost, op.apply(state)) for step, cost, op in priced if op.applicable(state))

    return cheapest(frozenset(task.initial_state), successors, task.goal_reached)
