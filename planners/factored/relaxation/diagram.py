"""One step of a part of a task, as a graph of choices and chances over the states that the part can reach.

The agent first chooses the values of the outside variables that the step asks for. Then come the shared
draws, and then the part's own variables. Paths that leave the same expressions meet again.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..circuit import ZERO, Node
from .kernels import Graph
from .residuals import NO_VARIABLE, Mask, Residuals

Literal = tuple[int, int]  # a variable, and the code of one of its values
FORBIDDEN = -1e30  # stands for minus infinity, which would spoil the arithmetic
_SUM_TOLERANCE = 1e-6
_NOWHERE, _NO_COLUMN = 0, 0

_Spread = tuple[tuple[int, float], ...]  # the codes that a variable may get, in its field, and their chances
_Edge = tuple[int, int, float, float]  # target, column, reward, chance. The target of state n is -1 - n.


class Part(NamedTuple):
    tracked: Mask = 0  # state variables that move as in the task
    chosen: Mask = 0  # variables to which the agent gives a value in every step, needed or not
    owned: Mask = 0  # those of either kind whose values the other parts buy from this one
    terms: tuple[Node, ...] = ()  # of the reward
    rule: Node = 1
    draws: bool = True  # whether shared draws are left to chance, and not to the agent


class Diagram(NamedTuple):
    graph: Graph
    literals: list[Literal]  # of the columns from 1 on. A tracked or chosen variable has none for code 0.


class OverflowingError(Exception):
    """The diagram has more edges than it may."""


class _Open(NamedTuple):
    """What is still to be evaluated in a step."""

    terms: tuple[Node, ...]
    nexts: tuple[Node, ...]  # the chances and values of the tracked variables
    draws: tuple[tuple[int, tuple[Node, ...]], ...]  # with their chances
    rule: Node
    unread: Mask


class DiagramBuilder:
    def __init__(
        self, residuals: Residuals, part: Part, most_edges: float, spend: Callable[[int], None]
    ) -> None:
        """`spend` is told of the work, and may end it by raising."""
        self._residuals, self._part, self._room, self._spend = residuals, part, most_edges, spend
        self._tracked = list(residuals.members(part.tracked))
        self._states: dict[int, int] = {}  # from their codes to their numbers
        self._columns: dict[Literal, int] = {}
        self._known: dict[object, int] = {}
        self._spreads: dict[tuple[int, tuple[Node, ...]], _Spread] = {}
        self._waiting: list[tuple[int, _Open, Mask]] = []
        # Each node's rank is above those of its targets. Node 0 is nowhere, and worth nothing.
        self._ranks, self._chooses = [0], [False]
        self._edges: list[list[_Edge]] = [[]]

    def build(self, horizon: int) -> Diagram:
        residuals, part = self._residuals, self._part
        variables = residuals.variables
        nexts = tuple(node for variable in self._tracked for node in variables[variable].expressions)
        drawn = range(residuals.first_draw, len(variables)) if part.draws else ()
        draws = tuple((draw, tuple(variables[draw].expressions[::2])) for draw in drawn)
        step = self._trimmed(_Open(part.terms, nexts, draws, part.rule, part.chosen))[0]
        self._state(sum(self._code(variable, variables[variable].start) for variable in self._tracked))
        entries: list[int] = []
        for _ in range(horizon):
            if len(entries) == len(self._states):
                break
            entries += [self._entry(step, state) for state in list(self._states)[len(entries) :]]
        return Diagram(self._graph(entries), list(self._columns))

    def _entry(self, step: _Open, state: int) -> int:
        residuals = self._residuals
        target, reward = self._after(step, self._part.tracked, state) or (_NOWHERE, FORBIDDEN)
        edges = [(target, _NO_COLUMN, reward, 1.0)]
        for variable in self._tracked:
            if code := (state & residuals.fields[variable]) >> residuals.shifts[variable]:
                edges.append((_NOWHERE, self._column(variable, code), 0.0, 1.0))
        while self._waiting:
            self._expand(*self._waiting.pop())
        return self._node(2**62, edges)

    def _after(self, step: _Open, mask: Mask, codes: int) -> tuple[int, float] | None:
        """Where these values lead, and the reward that they settle. None if they break the rule."""
        residuals = self._residuals
        reads, constants = residuals.reads, residuals.circuit.values

        def given(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
            return tuple([residuals.given(x, mask, codes) if reads[x] & mask else x for x in nodes])

        self._spend(30 + len(step.nexts) // 2 + len(step.terms))
        if (rule := residuals.given(step.rule, mask, codes)) == ZERO:
            return None
        terms = given(step.terms)
        # A step whose reward is undefined cannot happen in a task that has a value.
        reward = sum(constants[x] for x in terms if x in constants and math.isfinite(constants[x]))
        draws = tuple((draw, given(chances)) for draw, chances in step.draws)
        terms = tuple(term for term in terms if term not in constants)
        step, live = self._trimmed(_Open(terms, given(step.nexts), draws, rule, step.unread & ~mask))
        if step.rule == ZERO:
            return None
        if (node := self._known.get(step)) is None:
            if live:
                node = self._node(len(self._tracked) + live.bit_count(), [])
                self._waiting.append((node, step, live))
            else:
                node = self._outcomes(step.nexts)
            self._known[step] = node
        return node, reward

    def _trimmed(self, step: _Open) -> tuple[_Open, Mask]:
        """Without the draws that nothing reads, and with a rule that asks for no further variable."""
        residuals, draws = self._residuals, []
        live = residuals.read_by(step.terms) | residuals.read_by(step.nexts) | step.unread
        for draw, chances in reversed(step.draws):
            if live & residuals.fields[draw]:
                draws.append((draw, chances))
                live |= residuals.read_by(chances)
        rule = residuals.relaxed(step.rule, ~live)
        return _Open(step.terms, step.nexts, tuple(draws[::-1]), rule, step.unread), live

    def _expand(self, node: int, step: _Open, live: Mask) -> None:
        residuals = self._residuals
        asked = (*step.terms, *step.nexts, *(chance for _, chances in step.draws for chance in chances))
        variable = next((v for v in map(residuals.leading.__getitem__, asked) if v != NO_VARIABLE), None)
        variable = next(residuals.members(live)) if variable is None else variable
        field, shift = residuals.fields[variable], residuals.shifts[variable]
        if step.draws and step.draws[0][0] == variable:
            spread = self._spread(variable, step.draws[0][1], residuals.variables[variable].expressions[1::2])
        else:
            self._chooses[node], size = True, residuals.variables[variable].size
            if size > self._room:
                raise OverflowingError
            spread = tuple((code << shift, 1.0) for code in range(size))
        edges = []
        for codes, chance in spread:
            if found := self._after(step, field, codes):
                is_priced = variable < residuals.first_draw and (codes or not field & self._part.chosen)
                column = self._column(variable, codes >> shift) if is_priced else _NO_COLUMN
                edges.append((found[0], column, found[1], chance))
        self._fill(node, edges or [(_NOWHERE, _NO_COLUMN, FORBIDDEN, 1.0)])

    def _outcomes(self, nexts: tuple[Node, ...]) -> int:
        certain, uncertain, first = 0, [], 0
        for variable in self._tracked:
            last = first + 2 * len(self._residuals.variables[variable].options)
            key = variable, nexts[first:last]
            if (spread := self._spreads.get(key)) is None:
                spread = self._spreads[key] = self._spread(variable, key[1][::2], key[1][1::2])
            if len(spread) == 1:
                certain |= spread[0][0]
            else:
                uncertain.append(spread)
            first = last
        if 2 ** len(uncertain) > self._room + len(self._states):
            raise OverflowingError
        self._spend(3 * len(self._tracked))
        return self._drawn(certain, tuple(uncertain))

    def _drawn(self, codes: int, spreads: tuple[_Spread, ...]) -> int:
        if not spreads:
            return self._state(codes)
        if (node := self._known.get((codes, spreads))) is None:
            self._spend(15)
            edges = [(self._drawn(codes | code, spreads[1:]), _NO_COLUMN, 0.0, p) for code, p in spreads[0]]
            node = self._known[codes, spreads] = self._node(len(spreads), edges)
        return node

    def _spread(self, variable: int, chances: Sequence[Node], values: Sequence[Node]) -> _Spread:
        constants, spread = self._residuals.circuit.values, dict[int, float]()
        for chance, value in zip(chances, values, strict=True):
            if chance != ZERO:
                code = self._code(variable, constants[value])
                spread[code] = spread.get(code, 0.0) + constants[chance]
        total = sum(spread.values())
        if not abs(total - 1) <= _SUM_TOLERANCE or min(spread.values()) < 0:
            return ((0, 1.0),)  # undefined, so only the relaxation comes here, and any outcome will do
        return tuple((code, chance / total) for code, chance in spread.items())

    def _code(self, variable: int, value: float) -> int:
        """Only the relaxation leaves a variable's range, so any value will do there."""
        known = self._residuals.variables[variable]
        inside = known.high if value > known.high else value if value > known.low else known.low
        return int(inside - known.low) << self._residuals.shifts[variable]

    def _state(self, codes: int) -> int:
        return -1 - self._states.setdefault(codes, len(self._states))

    def _column(self, variable: int, code: int) -> int:
        return self._columns.setdefault((variable, code), len(self._columns) + 1)

    def _node(self, rank: int, edges: list[_Edge]) -> int:
        self._ranks.append(rank)
        self._chooses.append(False)
        self._edges.append([])
        self._fill(len(self._edges) - 1, edges)
        return len(self._edges) - 1

    def _fill(self, node: int, edges: list[_Edge]) -> None:
        self._edges[node] = edges
        self._room -= len(edges)
        if self._room < 0:
            raise OverflowingError

    def _graph(self, entries: list[int]) -> Graph:
        """States that are first reached at the horizon have no entry, and lead nowhere."""
        order = np.argsort(self._ranks, kind="stable")
        slots = np.zeros(len(order) + len(self._states), np.uint32)
        slots[order] = len(entries) + np.arange(len(order))
        slots[len(order) :] = np.minimum(np.arange(len(self._states)), len(entries))[::-1]
        edges = np.array([edge for node in order.tolist() for edge in self._edges[node]])
        counts = [0, *(len(self._edges[node]) for node in order.tolist())]
        return Graph(
            len(entries),
            np.cumsum(counts).astype(np.uint32),
            np.array(self._chooses)[order],
            slots[edges[:, 0].astype(np.int64)],
            edges[:, 1].astype(np.uint32),
            edges[:, 2].copy(),
            edges[:, 3].copy(),
        )
