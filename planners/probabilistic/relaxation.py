"""The classical task in which the agent picks each outcome and nothing is ever made false.

Each change of each action is an operator, and so is each clause. An action that changes nothing with chance
q is repeated until it does, so it costs c / (1 - q), where c is the least that it can cost.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.references import by_reference
from .rules import START, Floats, Numbers, Records, Rules, grouped, record, spread
from .table import Words

# An operator needs `members[first:end]` and makes `members[end:last]` true. `effort` guides greedy search.
_OPERATOR = record("first end last action waiting supporter", "effort total", "marked")
_LITERAL = record("first_reader end_reader first_maker end_maker maker", "distance", "marked")
_ACTION = record("first_operator end_operator", "effort left", "marked")


@by_reference
class Relaxation(NamedTuple):
    """With the scratch of its kernels. The clauses belong to a last action, which costs nothing."""

    goal: int
    members: Numbers
    operators: Records
    literals: Records
    actions: Records
    readers: Numbers
    makers: Numbers
    keys: Floats
    items: Words
    stack: Numbers
    cut: Numbers
    work: Words


def least_costs(rules: Rules, as_steps: bool) -> Floats:
    """By action. No policy that takes it spends less, on average, until the state changes."""
    tries = 1 / _chance_of_change(rules)
    if as_steps:
        return np.append(tries, 0.0)
    branches, changes = rules.branches, rules.changes
    sure = np.where(changes["first"] == changes["end"], changes["cost"], 0).clip(0)
    of_branch = np.bincount(_owners(branches, "change"), sure, len(branches))
    of_draw = np.minimum.reduceat(of_branch, rules.draws["first_branch"])
    return np.append(tries * np.bincount(_owners(rules.actions, "draw"), of_draw, len(tries)), 0.0)


def _owners(records: Records, part: str) -> Numbers:
    return spread(records[f"first_{part}"], records[f"end_{part}"])[0]


def _chance_of_change(rules: Rules) -> Floats:
    """At most this, in any state."""
    branches, changes = rules.branches, rules.changes
    moves = np.bincount(_owners(branches, "change"), changes["last"] - changes["end"], len(branches)) > 0
    of_draw = np.add.reduceat(branches["chance"] * moves, rules.draws["first_branch"]).clip(0, 1)
    with np.errstate(divide="ignore"):
        idle = np.bincount(_owners(rules.actions, "draw"), np.log1p(-of_draw), len(rules.actions))
    return np.where(idle == 0, 1.0, -np.expm1(idle))


def relax(rules: Rules) -> Relaxation:
    always, count = 2 * rules.facts, len(rules.watcher_starts) - 1
    first_change = rules.actions[START]["end_change"]
    changes, owners = rules.changes[first_change:], _owners(rules.actions, "change")[first_change:]
    clauses, total = rules.clauses, len(changes) + len(rules.clauses)

    def listed(ranges: Records, first: str, end: str, offset: int = 0) -> tuple[Numbers, Numbers]:
        operators, places = spread(ranges[first], ranges[end])
        return operators + offset, rules.literals[places]

    needs = [listed(rules.actions[owners], "first", "end"), listed(changes, "first", "end")]
    needs.append(listed(clauses, "first", "end", len(changes)))
    free = np.setdiff1d(np.arange(total, dtype=np.int32), np.concatenate([each for each, _ in needs]))
    readers, read = map(
        np.concatenate, zip(*needs, (free, np.full(len(free), always, np.int32)), strict=True)
    )
    makes = listed(changes, "end", "last"), (np.arange(len(changes), total, dtype=np.int32), clauses["head"])
    makers, made = map(np.concatenate, zip(*makes, strict=True))
    is_read = np.isin(made, np.append(read, always + 1))
    makers, made = makers[is_read], made[is_read]

    operators, literals = np.zeros(total, _OPERATOR), np.zeros(count, _LITERAL)
    starts, members = grouped(
        np.concatenate((2 * readers, 2 * makers + 1)), np.concatenate((read, made)), 2 * total
    )
    operators["first"], operators["end"], operators["last"] = starts[:-1:2], starts[1::2], starts[2::2]
    operators["action"] = np.append(owners, np.full(len(clauses), len(rules.actions)))
    efforts = _action_efforts(rules)
    operators["effort"][: len(changes)] = _efforts(rules, owners, efforts)
    lists = []
    for name, keys, items in (("reader", read, readers), ("maker", made, makers)):
        starts, items = grouped(keys, items, count)
        literals[f"first_{name}"], literals[f"end_{name}"] = starts[:-1], starts[1:]
        lists.append(items)
    actions = np.zeros(len(rules.actions) + 1, _ACTION)
    starts = np.searchsorted(operators["action"], np.arange(len(actions) + 1)).astype(np.int32)
    actions["first_operator"], actions["end_operator"], actions["effort"] = starts[:-1], starts[1:], efforts
    # An operator is applied once for each of its needs at most, and once when its cost falls.
    room = count + int((operators["end"] - operators["first"] + 1) @ (operators["last"] - operators["end"]))
    scratch = (
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(count + total, np.int32),
        np.empty(len(actions), np.int32),
    )
    return Relaxation(
        always + 1, members, operators, literals, actions, lists[0], lists[1], *scratch, rules.work
    )


def _efforts(rules: Rules, owners: Numbers, of_actions: Floats) -> Floats:
    """More for an outcome that is unlikely among those that change the state."""
    chances = rules.branches["chance"][_owners(rules.branches, "change")][
        rules.actions[START]["end_change"] :
    ]
    efforts: Floats = of_actions[owners] - np.log((chances / _chance_of_change(rules)[owners]).clip(1e-9, 1))
    return efforts


def _action_efforts(rules: Rules) -> Floats:
    """They grow slowly with the cost, since greedy search loses its way where costs differ widely."""
    costs = least_costs(rules, as_steps=False)
    efforts: Floats = 0.3 + np.log1p(costs / (costs[costs > 0].min() if costs.any() else 1))
    return efforts
