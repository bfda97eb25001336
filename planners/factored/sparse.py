"""Values for the states that can be reached, found step by step from the first."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.threads import even_parts
from . import graph_kernels as kernels
from .forecast import HASTY_SUCCESSORS, Forecast
from .graph import Graph
from .layout import Floats, Ints
from .relevance import Matters, Relevance
from .stepping import Stepper
from .tables import Table, require_memory, with_room
from .task import Task

Progress = Callable[[str, float, float | None], None]

_LEAVES_AT_ONCE, _RUNS_A_SWEEP = 2**16, 32


class _Counts(NamedTuple):
    """How much of the graph the first states need."""

    states: int
    nodes: int
    leaves: int


class SparseValues:
    def __init__(self, task: Task, budget: Budget, averaged: bool, prune: bool, max_work: float) -> None:
        self.stepper = Stepper(task, budget, max_work)
        self.graph = Graph(self.stepper, budget, averaged, max_work)
        self._task, self._budget = task, budget
        self.relevance = Relevance(task, self.stepper.legal.guards) if prune else None
        self._states = Table(self.stepper.states.width, budget)
        # A leaf is a node with nothing left to draw. These are the leaves, and the state that each one is.
        self._leaves = [np.empty(0, np.uint32), np.empty(0, np.uint32)]
        self._leaf_count = self._settled = 0
        self._steps: list[_Counts] = []
        self._marks: list[_Counts] = []  # after each batch of states
        self._node_values = np.empty(0)

    @property
    def state_count(self) -> int:
        return len(self._states)

    @property
    def states(self) -> Ints:
        return self._states.keys[: self.state_count]

    @property
    def steps_explored(self) -> int:
        return len(self._steps)

    def states_by(self, step: int) -> int:
        return self._steps[min(step, len(self._steps) - 1)].states

    def numbers(self, states: Ints, add: bool = False) -> Ints:
        return self._states.numbers(states & self._matters(states).now, add)

    def build(self, progress: Progress, hasty: bool = False) -> None:
        graph, horizon = self.graph, self._task.horizon
        self.numbers(self.stepper.states.start(), add=True)
        forecast = Forecast(self._budget, hasty)
        if hasty:
            graph.most_successors = HASTY_SUCCESSORS
        for step in range(horizon):
            if graph.expanded == len(self._states):
                break
            self._explore(step, forecast, progress)
        graph.nodes.forget_keys()

    def _explore(self, step: int, forecast: Forecast, progress: Progress) -> None:
        graph, horizon, last = self.graph, self._task.horizon, len(self._states)
        steps_left = horizon - 1 - step

        def batch(numbers: range) -> tuple[Ints, Matters]:
            states = self._states.words(numbers.start, numbers.stop)
            matters = self._matters(states)
            return states, matters._replace(next=matters.next * bool(steps_left))

        def take_stock() -> None:
            if steps_left:
                self._settle_leaves()
            self._marks.append(_Counts(graph.expanded, len(graph.nodes), self._leaf_count))
            reached = len(self._states) if steps_left > 1 else last if steps_left else graph.expanded
            forecast.update(graph.expanded, graph.size, graph.rows, reached - graph.expanded)
            progress(f"exploring step {step + 1} of {horizon}", graph.expanded, len(self._states))

        while graph.expanded < last:
            graph.expand(map(batch, forecast.batches(graph.expanded, last)), take_stock)
        self._steps.append(_Counts(last, len(graph.nodes), self._leaf_count))

    def back_up(self, step: int, values: Floats, best_actions: NDArray[np.uint32]) -> None:
        """From the values after this step to those before it, in place."""
        graph, counts = self.graph, self._steps[min(step, len(self._steps) - 1)]
        if len(self._node_values) != len(graph.nodes):
            require_memory(8 * len(graph.nodes), self._budget)
            self._node_values = np.zeros(len(graph.nodes))
        nodes, (leaves, states) = self._node_values, self._leaves

        def copy(part: slice) -> None:
            kernels.copy_values(leaves[part], states[part], values, nodes)

        with graph.pool() as pool:
            pool.each(copy, even_parts(counts.leaves, pool.count))
            # States can choose as soon as the nodes that were made before them have their values.
            marks = [mark for mark in self._marks if mark.states < counts.states] if pool.count > 1 else []
            ends, choosing = [_Counts(0, 0, 0), *marks[:: 1 + len(marks) // _RUNS_A_SWEEP], counts], []
            for before, after in pairwise(ends):
                kernels.average_nodes(before.nodes, after.nodes, graph.edges, nodes)
                states_run = slice(before.states, after.states)
                job = partial(graph.choose, states_run, nodes, values, best_actions)
                choosing.append(pool.submit(job).result if marks else job)
            for finish in choosing:
                finish()

    def _matters(self, states: Ints) -> Matters:
        if self.relevance:
            return self.relevance.of(states)
        return Matters.everything(states, len(self._task.draws))

    def _settle_leaves(self) -> None:
        keys, count = self.graph.nodes.keys, len(self.graph.nodes)
        fresh = self._settled + np.flatnonzero(keys[self._settled : count, -1] == 0)
        self._settled = count
        for first in range(0, len(fresh), _LEAVES_AT_ONCE):
            self.graph.check_limits()
            leaves = fresh[first : first + _LEAVES_AT_ONCE]
            states = self.numbers(np.ascontiguousarray(keys[leaves, :-1].T), add=True)
            part = slice(self._leaf_count, self._leaf_count + len(leaves))
            self._leaves = [with_room(array, part.stop, self._budget) for array in self._leaves]
            self._leaves[0][part], self._leaves[1][part], self._leaf_count = leaves, states, part.stop
