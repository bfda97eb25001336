"""A task in flat arrays, for the kernels.

A state is a row of words with a bit for each fact, and with a horizon a last word for the steps left.
Literals are numbered anew: those of the facts, then one that always holds, the goal, and the disjunctions.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.references import by_reference
from .table import Table, Words, new_table
from .task import Action, Branch, Change, Task

Records = Any  # an array of one of the record types, whose fields a kernel reads as attributes
Floats = NDArray[np.float64]
Numbers = NDArray[np.int32]
Truths = NDArray[np.bool_]

START = 0  # the action that draws the first state
UNSTARTED = 0  # the fact that holds only before that
MAX_OUTCOMES = 2**17  # of one action in one state
CHECK_EVERY = 2**11  # actions, between two looks at the clock


def record(integers: str, floats: str = "", truths: str = "") -> np.dtype[Any]:
    kinds = ((integers, np.int32), (floats, np.float64), (truths, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `first` and `end` enclose the condition in `Rules.literals`. A change's own literals follow its condition.
_ACTION = record("first end first_draw end_draw first_change end_change")
_DRAW = record("first_branch end_branch")
_BRANCH = record("first_change end_change", "chance")
_CHANGE = record("first end last", "cost")
_CLAUSE = record("first end head")


@by_reference
class Rules(NamedTuple):
    facts: int
    has_horizon: bool
    literals: Numbers
    actions: Records
    draws: Records
    branches: Records
    changes: Records
    clauses: Records
    watcher_starts: Numbers  # each action but START is listed under one literal of its precondition
    watchers: Numbers
    work: Words  # what has been done, and where the running kernel is to stop


DONE, LIMIT = 0, 1  # in `work`


@by_reference
class Outcomes(NamedTuple):
    """Distinct rows, each with its chance, and its cost times that chance."""

    table: Table
    chances: Floats
    costs: Floats


@by_reference
class Scratch(NamedTuple):
    holds: Truths  # by literal, in the state that actions are applied to
    holds_after: Truths  # in one of its successors
    applicable: Numbers
    words: Words  # three rows that are two states wide
    before: Outcomes  # these two hold the facts added, and then those deleted
    after: Outcomes
    successors: Outcomes


def grouped(keys: Sequence[int] | Numbers, items: Numbers, count: int) -> tuple[Numbers, Numbers]:
    """Where the items of each key start, and the items in that order."""
    keys = np.asarray(keys, np.int32)
    starts = np.concatenate(([0], np.cumsum(np.bincount(keys, minlength=count)))).astype(np.int32)
    return starts, items[np.argsort(keys, kind="stable")]


def pack(task: Task, facts: Sequence[int], actions: Sequence[int], horizon: bool, budget: Budget) -> Rules:
    """With only these facts and actions, each numbered from 1 in that order."""
    packer = _Packer(task, facts)
    started = (Branch(1.0, (Change((), (2 * task.facts + 1,)),)),)
    packer.add(Action((), (started, *task.start)))
    for count, number in enumerate(actions):
        if not count % CHECK_EVERY:
            budget.check()
        packer.add(task.actions[number])
    for head, conditions in [
        *enumerate(task.disjunctions, packer.always + 2),
        (packer.always + 1, task.goal),
    ]:
        kept = (each for each in conditions if all(literal in packer.renamed for literal in each))
        packer.clauses += [(*packer.place(condition), head) for condition in kept]
    literals, rows = np.array(packer.literals, np.int32), np.array(packer.actions, _ACTION)
    watchers = _watchers(literals, rows, packer.always + 2 + len(task.disjunctions), packer.always)
    return Rules(
        len(facts) + 1,
        horizon,
        literals,
        rows,
        np.array(packer.draws, _DRAW),
        np.array(packer.branches, _BRANCH),
        np.array(packer.changes, _CHANGE),
        np.array(packer.clauses, _CLAUSE),
        *watchers,
        np.zeros(2, np.int64),
    )


class _Packer:
    def __init__(self, task: Task, facts: Sequence[int]) -> None:
        self.always = 2 * (len(facts) + 1)
        self.renamed = {
            2 * old + no: 2 * new + no for new, old in enumerate([task.facts, *facts]) for no in (0, 1)
        }
        self.renamed |= {~number: self.always + 2 + number for number in range(len(task.disjunctions))}
        self.literals: list[int] = []
        self.actions: list[tuple[int, ...]] = []
        self.draws: list[tuple[int, ...]] = []
        self.branches: list[tuple[float, ...]] = []
        self.changes: list[tuple[float, ...]] = []
        self.clauses: list[tuple[int, ...]] = []

    def place(self, literals: Iterable[int]) -> tuple[int, int]:
        first, renamed = len(self.literals), self.renamed
        self.literals += [renamed[literal] for literal in literals if literal in renamed]
        return first, len(self.literals)

    def add(self, action: Action) -> None:
        first_draw, first_change = len(self.draws), len(self.changes)
        for draw in action.draws:
            self.draws.append((len(self.branches), len(self.branches) + len(draw)))
            for chance, changes in draw:
                self.branches.append((len(self.changes), len(self.changes) + len(changes), chance))
                self.changes += [
                    (*self.place(c.condition), self.place(c.literals)[1], c.cost) for c in changes
                ]
        ranges = first_draw, len(self.draws), first_change, len(self.changes)
        self.actions.append((*self.place(action.precondition), *ranges))


def spread(firsts: Numbers, ends: Numbers) -> tuple[Numbers, Numbers]:
    """For each place in these ranges, the number of its range, and the place."""
    counts = ends - firsts
    owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    places = np.arange(len(owners)) + (ends - np.cumsum(counts))[owners]
    return owners, places.astype(np.int32)


def _watchers(literals: Numbers, actions: Records, count: int, always: int) -> tuple[Numbers, Numbers]:
    """A true literal that few actions need is the least likely to hold."""
    owners, places = spread(actions["first"], actions["end"])
    needed = literals[places]
    commonness = np.bincount(needed, minlength=count)[needed] + len(actions) * (needed & 1)
    order = np.lexsort((commonness, owners))
    watching, firsts = np.unique(owners[order], return_index=True)
    watched = np.full(len(actions), always, np.int32)
    watched[watching] = needed[order[firsts]]
    return grouped(watched[1:], np.arange(1, len(actions), dtype=np.int32), count)


def state_width(rules: Rules) -> int:
    return -(-rules.facts // 64) + rules.has_horizon


def new_scratch(rules: Rules) -> Scratch:
    width, literals = state_width(rules), len(rules.watcher_starts) - 1
    owners, _ = spread(rules.actions["first_draw"], rules.actions["end_draw"])
    bits = np.bincount(owners, np.log2(rules.draws["end_branch"] - rules.draws["first_branch"])).max()
    most = math.ceil(2 ** min(bits, math.log2(MAX_OUTCOMES)))

    def outcomes(words: int) -> Outcomes:
        return Outcomes(new_table(most, words), np.empty(most), np.empty(most))

    truths = np.zeros(literals, np.bool_), np.zeros(literals, np.bool_)
    lists = np.empty(len(rules.actions), np.int32), np.zeros((3, 2 * width), np.int64)
    return Scratch(*truths, *lists, outcomes(2 * width), outcomes(2 * width), outcomes(width))
