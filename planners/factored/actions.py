"""The legal actions of each state.

A rule that only says when one Boolean action variable may change is that variable's *guard*. The other rules
are searched with interval arithmetic, once for each way in which states differ to them. Guards then filter
what was found.
"""

from collections.abc import Iterator

import numpy as np

from ..runtime.budget import Budget
from .circuit import ONE, ZERO, Node, Op
from .errors import TooLargeError
from .interval_kernels import TOO_MANY, allowed_pairs, resume_search
from .intervals import UNDEFINED, Intervals
from .layout import Ints, Layout
from .programs import Program
from .tables import Table, with_room
from .task import Task

MAX_ACTIONS = 2**21
_MAX_FILTERED = 2**15  # with more candidates than this, guards are searched like any rule
_STEPS_FOR_EACH = 100
_FILTERED_FOR_A_FIND, _PARTS_FOR_A_FIND = 500, 100
_PARTS_AT_ONCE = 10**7  # of rules, that a search evaluates before it looks at the clock and hears Ctrl-C
_PAIRS_AT_ONCE = 2**16


def split_rules(task: Task) -> tuple[dict[Node, Node], list[Node]]:
    """The guards, and the rules that are none."""
    circuit, actions = task.circuit, {action.node: action for action in task.actions}
    conditions: dict[Node, list[Node]] = {}
    others = []
    for rule in task.rules:
        read = [actions[node] for node in circuit.inputs([rule]) if node in actions]
        if len(read) == 1 and circuit.boolean[node := read[0].node]:
            [left], [changed] = (
                circuit.substitute([rule], {node: x}) for x in (read[0].start, 1 - read[0].start)
            )
            if left == ONE:
                conditions.setdefault(node, []).append(changed)
                continue
        others.append(rule)
    return {node: circuit.all(parts) for node, parts in conditions.items()}, others


class LegalActions:
    """An action is a number, and `packed[action]` has its variables."""

    def __init__(self, task: Task, budget: Budget, max_work: float = np.inf) -> None:
        """Work is counted in the actions that a search finds, and they cost more under large rules."""
        self._task, self._budget, self._work_left = task, budget, max_work
        self.layout, states = Layout(task.actions), Layout(task.states)
        self.packed: Ints = np.empty((0, self.layout.width), np.int64)
        self._count = 0
        self._state_fields = {v.node: field for v, field in zip(task.states, states.fields, strict=True)}
        self.guards, others = split_rules(task)
        bans = [
            (task.circuit.negation(self.guards[action.node]), field.word, field.shift)
            for action, field in zip(task.actions, self.layout.fields, strict=True)
            if action.node in self.guards
        ]
        self._bans = Program(task.circuit, self._state_fields, [], bans, self.layout.width)
        self._defaults = self.layout.start()[:, 0].copy()
        self._search_with(others, _MAX_FILTERED if self.guards else MAX_ACTIONS)

    def pairs(self, states: Ints) -> Iterator[tuple[int, int, Ints, Ints]]:
        """For runs of states: the first, how many, and each legal pair's state in the run and action."""
        spans, banned = self._spans_of(states), self._bans.run(states)[1]
        sizes = spans[:, 1] - spans[:, 0]
        self._spend(sizes.sum() / _FILTERED_FOR_A_FIND)
        room, first = max(min(_PAIRS_AT_ONCE, sizes.sum()), sizes.max(initial=0)), 0
        while first < len(spans):
            owners, actions = np.empty((2, room), np.int64)
            run = slice(first, first + _PAIRS_AT_ONCE // 4)
            bans = np.ascontiguousarray(banned[:, run])
            done, count = allowed_pairs(self.packed, spans[run], self._defaults, bans, owners, actions)
            yield first, done, owners[:count], actions[:count]
            first += done

    def _spend(self, work: float) -> None:
        self._budget.check()
        self._work_left -= work
        if self._work_left < 0:
            raise TooLargeError("there are too many legal actions to list")

    def _search_with(self, rules: list[Node], limit: int) -> None:
        self._search = Search(self._task, self.layout, rules, limit)
        self._signature = Program(self._task.circuit, self._state_fields, self._search.given)
        self._signatures = Table(len(self._search.given), self._budget)
        self._spans: Ints = np.empty((0, 2), np.int64)

    def _spans_of(self, states: Ints) -> Ints:
        known = len(self._signatures)
        numbers = self._signatures.numbers(self._signature.run(states)[0].view(np.int64))
        self._spans = with_room(self._spans, len(self._signatures), self._budget)
        for number in range(known, len(self._signatures)):
            each = 1 + self._search.parts_a_path / _PARTS_FOR_A_FIND
            limit = int(min(self._search.limit, 1 + self._work_left / each))
            found = self._search.run(self._signatures.keys[number], self._budget, limit)
            self._spend(each * (limit if found is None else len(found)))
            if found is None:
                if self._search.limit == MAX_ACTIONS:
                    raise TooLargeError(f"a state has over {MAX_ACTIONS:,} actions to consider")
                self._search_with(list(self._task.rules), MAX_ACTIONS)
                return self._spans_of(states)
            first, self._count = self._count, self._count + len(found)
            self.packed = with_room(self.packed, self._count, self._budget)
            self.packed[first : self._count] = found
            self._spans[number] = first, self._count
        return self._spans[numbers]


class Search:
    def __init__(self, task: Task, layout: Layout, rules: list[Node], limit: int) -> None:
        circuit, nodes = task.circuit, [action.node for action in task.actions]
        # The search checks only what it computes, so a rule that is a bare variable becomes a comparison.
        rules = [circuit.less(ZERO, rule) if circuit.ops[rule] is Op.INPUT else rule for rule in rules]
        moving = circuit.readers(rules, nodes)
        still = {*rules, *(part for node in moving for part in circuit.arguments[node])} - moving
        self.given = sorted(still - circuit.values.keys())  # all that the rules read of the state
        self.limit = limit
        self.intervals = intervals = Intervals(circuit, [*rules, *nodes], set(self.given))
        self.given_rows, self._rules = intervals.rows(self.given), intervals.rows(rules)
        self.is_rule = np.isin(np.arange(len(intervals.row)), self._rules)
        parents: dict[Node, list[Node]] = {node: [] for node in moving}
        for node in moving:
            for part in moving.intersection(circuit.arguments[node]):
                parents[part].append(node)
        cones: list[Node] = []
        variables = []
        for action, field in zip(task.actions, layout.fields, strict=True):
            first, row = len(cones), intervals.row[action.node]
            cones += circuit.below(parents[action.node], parents.__getitem__)
            variables.append((row, action.low, action.size, action.start, *field[:2], first, len(cones)))
        self.cones, self.variables = intervals.rows(cones), np.array(variables, np.int64).reshape(-1, 8)
        self.parts_a_path = int(np.diff(intervals.graph[self.cones, 1:3]).sum())  # through all variables
        self._ranges = np.array([(action.low, action.high) for action in task.actions]).reshape(-1, 2)
        self.max_changes = len(nodes) if task.max_changes is None else min(task.max_changes, len(nodes))
        self._found = np.empty((limit, layout.width), np.int64)

    def run(self, signature: Ints, budget: Budget, limit: int) -> Ints | None:
        """None if there are more than `limit` actions, or they are too hard to find."""
        intervals, values = self.intervals, signature.view(np.float64)[:, None]
        intervals.bounds[self.given_rows] = np.where(np.isnan(values), UNDEFINED, values)
        intervals.bounds[self.variables[:, 0]] = self._ranges
        intervals.update()
        if not intervals.bounds[self._rules, 1].all():
            return self._found[:0]
        arrays = (
            intervals.graph,
            intervals.parts,
            intervals.bounds,
            self.is_rule,
            self.cones,
            self.variables,
        )
        tried, current = (
            np.zeros(len(self.variables) + 1, np.int64),
            np.zeros(self._found.shape[1], np.int64),
        )
        steps, reached = 1 + _PARTS_AT_ONCE // (1 + len(intervals.parts)), (0, 0, 0)
        for left in range(_STEPS_FOR_EACH * limit, 0, -steps):
            reached = resume_search(
                *arrays, self.max_changes, min(steps, left), tried, current, self._found[:limit], reached
            )
            count, depth, _ = reached
            if depth < 0:
                return None if count == TOO_MANY else self._found[:count]
            budget.check()
        return None
