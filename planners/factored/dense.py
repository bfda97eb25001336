"""Values for all states, reachable or not, for a task in which a step may lead almost anywhere.

Its chance nodes would not fit. Here they are never stored: each sweep computes them as whole tables.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.threads import even_parts
from .dense_kernels import LEVEL, Tree, average_lists, order_lists
from .forecast import Forecast
from .graph import Graph
from .layout import Floats, Ints
from .relevance import Matters
from .sparse import Progress
from .stepping import Stepper
from .tables import require_memory
from .task import Task

MAX_STATES = 2**24
_VARIABLES_FOR_A_ROW, _ENTRIES_FOR_A_ROW, _ENTRIES_FOR_A_LIST = 2, 500, 30  # that take about as long
_RUNS_A_THREAD = 8


def may_be_dense(task: Task) -> bool:
    sizes = [variable.size for variable in task.states]
    return not task.draws and min(sizes, default=0) > 1 and math.prod(sizes) <= MAX_STATES


class _Lists(Graph):
    """A choice leads to its list, and there are no nodes."""

    def find_nodes(self, keys: Ints, options: Ints, lists: Ints, found: Ints) -> None:
        self.rows += len(found) * (1 + len(self.stepper.listed) // _VARIABLES_FOR_A_ROW)
        found[:] = keys[-1]


class DenseValues:
    """It is asked as SparseValues is. A state's number has a digit for each variable, 0 at its start."""

    relevance = None

    def __init__(self, task: Task, budget: Budget) -> None:
        self.stepper = stepper = Stepper(task, budget, np.inf, lists_all=True)
        self.graph, self._budget = _Lists(stepper, budget, False, np.inf), budget
        self.state_count, self.steps_explored = math.prod(v.size for v in task.states), task.horizon
        self._levels = levels = np.zeros(len(stepper.listed), LEVEL)
        levels["shift"] = [stepper.fields[variable.node].shift for variable in stepper.listed]
        levels["start"] = [variable.start - variable.low for variable in stepper.listed]
        levels["size"] = [variable.size for variable in stepper.listed]
        levels["length"] = self.state_count // levels["size"].cumprod()
        levels["place"] = levels["length"].cumsum() - levels["length"]

    @property
    def states(self) -> Ints:
        return self._packed(range(self.state_count)).T

    def states_by(self, step: int) -> int:
        return self.state_count

    def build(self, progress: Progress, hasty: bool = False) -> None:
        graph, forecast = self.graph, Forecast(self._budget, hasty)

        def batch(numbers: range) -> tuple[Ints, Matters]:
            states = self._packed(numbers)
            return states, Matters.everything(states, 0)

        def take_stock() -> None:
            forecast.update(graph.expanded, graph.size, graph.rows, self.state_count - graph.expanded)
            progress("listing all states", graph.expanded, self.state_count)

        while graph.expanded < self.state_count:
            graph.expand(map(batch, forecast.batches(graph.expanded, self.state_count)), take_stock)
        self._order_lists()
        counts = np.bincount(self._tree.depths)[1:]
        entries = float(counts @ (self._levels["length"][: len(counts)] + _ENTRIES_FOR_A_LIST))
        forecast.check_work(self.steps_explored * entries / _ENTRIES_FOR_A_ROW)

    def back_up(self, step: int, values: Floats, best_actions: NDArray[np.uint32]) -> None:
        """From the values after this step to those before it, in place."""
        options = self.graph.options.keys

        def average(run: tuple[Tree, Tree, Floats]) -> None:
            *walks, averages = run
            stack = np.empty(self._levels["length"].sum())
            for walk in walks:
                average_lists(walk, options, options.view(np.float64), self._levels, values, stack, averages)

        with self.graph.pool() as pool:
            pool.each(average, self._runs)
            choose = partial(self.graph.choose, node_values=self._averages, values=values, best=best_actions)
            pool.each(choose, even_parts(self.state_count, pool.count))

    def _packed(self, numbers: range) -> Ints:
        words, each = (
            np.zeros((self.stepper.states.width, len(numbers)), np.int64),
            np.arange(numbers.start, numbers.stop),
        )
        for variable, level in zip(self.stepper.listed, self._levels, strict=True):
            code = (each // level["length"] + level["start"]) % level["size"]
            words[self.stepper.fields[variable.node].word] |= code << level["shift"]
        return words

    def _order_lists(self) -> None:
        """Choices then lead to places in `_averages`, and the tree is cut into runs for the threads."""
        graph, count, whole = self.graph, len(self.graph.lists), len(self._levels)
        lists = graph.lists.keys[:count, 0]
        graph.lists.forget_keys()
        require_memory(13 * count + 8 * graph.threads * self.state_count, self._budget)
        self._tree = tree = Tree(np.empty(count, np.uint32), np.empty(count, np.uint8))
        places, nodes = np.empty(count, np.uint32), graph.choices.nodes[: graph.choice_count]
        order_lists(lists, whole, np.ones(count, np.uint32), places, tree)
        for part in even_parts(len(nodes), 64):
            nodes[part] = places[nodes[part]]
        self._averages, self._runs = np.zeros(1 + places.max()), []
        path, done = np.zeros(whole + 1, np.int64), 1  # by depth, the last list before a run
        for part in even_parts(count - 1, _RUNS_A_THREAD * graph.threads if graph.threads > 1 else 1):
            run = Tree(*(array[1:][part] for array in tree))
            parents = Tree(*(array[path[1 : run.depths[0]]] for array in tree))
            self._runs.append((parents, run, self._averages[done:]))
            done += int(np.count_nonzero(run.depths == whole))
            for depth in range(1, whole):
                if (at_depth := run.depths[::-1] == depth).any():
                    path[depth] = part.stop - at_depth.argmax()
