"""One step of a task, for many rows at once. A row is a packed state, action and shared draws."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from ..runtime.budget import Budget
from .actions import LegalActions
from .circuit import ONE, ZERO, Node
from .errors import UndefinedError
from .layout import Field, Flags, Floats, Ints, Layout
from .listing_kernels import Outcomes, list_outcomes, settle_chances
from .programs import Program
from .relevance import needed_draws
from .task import Task, Variable


class Stepper:
    """`transition` gives the reward, unless `sure_reward` does, and the options of those in `listed`.

    For each option in a variable's `spans`, `lines` say where its chance and its value are. The other state
    variables are truth values that are certain, and it gives them packed, with a spare word at the end.
    """

    def __init__(self, task: Task, budget: Budget, max_work: float, lists_all: bool = False) -> None:
        self.task, self.lists_all, circuit = task, lists_all, task.circuit
        self.states, self.legal, draws = (
            Layout(task.states),
            LegalActions(task, budget, max_work),
            Layout(task.draws),
        )
        self.fields: dict[Node, Field] = {}
        self._width = 0
        for layout in (self.states, self.legal.layout, draws):
            for variable, field in zip(layout.variables, layout.fields, strict=True):
                self.fields[variable.node] = field._replace(word=field.word + self._width)
            self._width += layout.width if layout.fields or layout is not draws else 0
        certain = {v.node: v.options[0][1] for v in task.states if not lists_all and self._is_certain_bit(v)}
        self.listed = _drawing_order(task, [v for v in task.states if v.node not in certain])
        self.spans = list(pairwise(accumulate((len(v.options) for v in self.listed), initial=0)))
        wanted = [node for variable in self.listed for node in variable.expressions]
        # A reward that reads no shared draw is not computed again for each of their outcomes.
        is_apart = task.draws and circuit.inputs([task.reward]).isdisjoint(draw.node for draw in task.draws)
        self.sure_reward = Program(circuit, self.fields, [task.reward]) if is_apart else None
        reward = ZERO if is_apart else task.reward
        numbers = {node: line for line, node in enumerate(dict.fromkeys([reward, *wanted]))}
        self.lines = np.array([numbers[node] for node in wanted], np.int64).reshape(-1, 2)
        bits = [(value, *self.fields[node][:2]) for node, value in certain.items()]
        self.transition = Program(circuit, self.fields, list(numbers), bits, self.states.width + 1)
        self._ends = Program(circuit, self.fields, [task.ends])
        self._draws = [
            Program(circuit, self.fields, [needed, *(chance for chance, _ in draw.options)])
            for draw, needed in zip(task.draws, needed_draws(task, in_turn=True), strict=True)
        ]

    def ended(self, states: Ints) -> Flags:
        if self.task.ends == ZERO:
            return np.zeros(states.shape[1], np.bool_)
        return np.asarray(self._ends.run(states)[0][0] != 0)

    def rows(self, states: Ints, owners: Ints, actions: Ints) -> Ints:
        rows = np.zeros((self._width, len(owners)), np.int64)
        rows[: len(states)] = states.take(owners, axis=1)
        rows[len(states) : len(states) + self.legal.layout.width] = self.legal.packed.take(actions, axis=0).T
        return rows

    def draw_chances(self, place: int, rows: Ints, matters: Flags | None = None) -> Floats:
        """A line for each option of a shared draw. Where nothing reads it, its first option is certain."""
        numbers = self._draws[place].run(rows)[0]
        if matters is not None:
            numbers[0] *= matters
        if (wrong := settle_chances(numbers[0], numbers[1:])) >= 0:
            raise self.bad_chances(self.task.draws[place], rows[:, wrong])
        return numbers[1:]

    def draw_bits(self, place: int) -> tuple[int, Ints]:
        """A shared draw's word in a row, and what each of its options sets there."""
        draw, values = self.task.draws[place], self.task.circuit.values
        field = self.fields[draw.node]
        return field.word, np.array([int(values[x]) - field.low for _, x in draw.options]) << field.shift

    def with_draw(self, place: int, before: Outcomes, matters: Flags) -> Outcomes:
        """A row for each outcome of one more shared draw. `matters` is by origin."""
        chances = self.draw_chances(place, before.rows, matters[before.origins])
        word, bits = self.draw_bits(place)
        count = np.count_nonzero(chances != 0)
        after = Outcomes(np.empty((self._width, count), np.int64), np.empty(count, np.int64), np.empty(count))
        list_outcomes(before, chances, bits, word, after)
        return after

    def check_rewards(self, rewards: Floats, rows: Ints) -> None:
        if not (finite := np.isfinite(rewards)).all():
            where = self._values([self.task.reward], rows[:, finite.argmin()])
            raise UndefinedError("expected a finite number, found none", None, where)

    def bad_chances(self, variable: Variable, row: Ints) -> UndefinedError:
        message = "expected chances from 0 to 1 that sum to 1, found others"
        return UndefinedError(message, variable.name or None, self._values(variable.expressions, row))

    def bad_value(self, variable: Variable, row: Ints) -> UndefinedError:
        kind = "true or false" if self.task.circuit.boolean[variable.node] else "a whole number within 2^50"
        where = self._values(variable.expressions, row)
        return UndefinedError(f"expected {kind}, found another value", variable.name, where)

    def _values(self, expressions: Iterable[Node], row: Ints) -> dict[str, int]:
        read = self.task.circuit.inputs(expressions)
        variables = [v for v in (*self.task.states, *self.task.actions) if v.node in read]
        return {v.name: int(self.fields[v.node].read(row)) for v in variables}

    def _is_certain_bit(self, variable: Variable) -> bool:
        if len(variable.options) != 1 or (variable.low, variable.high) != (0, 1):
            return False
        [(chance, value)] = variable.options
        return chance == ONE and self.task.circuit.boolean[value]


def _drawing_order(task: Task, variables: Sequence[Variable]) -> list[Variable]:
    """The variable that is drawn last comes first.

    A partly drawn state is shared by all that agree on the chances of what is left. So those should depend on
    as little as possible: each next variable is the one that adds the fewest new parents.
    """
    states = {variable.node for variable in task.states}
    parents = {v.node: task.circuit.inputs(v.expressions) & states for v in variables}
    left, order = list(variables), []
    while left:
        best = min(left, key=lambda variable: len(parents[variable.node]))
        left.remove(best)
        order.append(best)
        for variable in left:
            parents[variable.node] -= parents[best.node]
    return order
