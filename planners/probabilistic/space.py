"""The graph of one solve: it gets more room as it fills, and its kernels stop at a limit."""

from collections.abc import Callable

from ..runtime.budget import Budget
from ..runtime.exhaustion import out_of_memory
from ..runtime.threads import Threads, wait_for_any
from .graph import EXPANDED, FULL, NODE, ROOT, TIRED, Graph, list_rows, new_graph
from .model import Model, too_many_outcomes
from .rules import DONE, LIMIT, START, Records
from .table import Words, insert, refill

_FIRST_NODES, _FIRST_EDGES, _MOST_EDGES = 2**12, 2**15, 2**30
_NODE_BYTES, _EDGE_BYTES = NODE.itemsize + 120, 60  # with what solving the graph takes


class Space:
    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self.graph = new_graph(_FIRST_NODES, _FIRST_EDGES, model.width)
        insert(self.graph.states, model.before_start())
        self.plan(model.before_start(), START)
        self.graph.nodes["kind"][ROOT] = EXPANDED

    @property
    def size(self) -> int:
        return int(self.graph.states.size[0])

    @property
    def nodes(self) -> Records:
        return self.graph.nodes[: self.size]

    def plan(self, state: Words, action: int) -> None:
        """Makes this the planned action in a state that the graph has."""
        number = insert(self.graph.states, state)
        while (ending := list_rows(self._model.world, self.graph, number, action)) == FULL:
            self._enlarge()
        if ending == TIRED:
            raise too_many_outcomes()
        self.graph.nodes["planned"][number] = action

    def run(self, step: Callable[[Graph], int], work: float, budget: Budget) -> int:
        """Runs a kernel for so much work. It has a thread of its own, so that this one can stop it."""
        meter = self._model.rules.work
        meter[LIMIT] = meter[DONE] + int(work)
        while True:
            with Threads(1) as pool:
                try:
                    job = pool.submit(step, self.graph)
                    wait_for_any([job], budget.check)
                except BaseException:
                    meter[LIMIT] = 0
                    raise
            if (ending := job.result()) != FULL:
                return ending
            self._enlarge()

    def _enlarge(self) -> None:
        old, size, width = self.graph, self.size, self._model.width
        nodes, edges = len(old.nodes), len(old.targets)
        nodes, edges = (2 * nodes, edges) if size == nodes else (nodes, 2 * edges)
        needed = nodes * (_NODE_BYTES + 8 * width) + edges * _EDGE_BYTES
        if edges > _MOST_EDGES or 0.75 * needed > self._budget.free_memory():
            raise out_of_memory(f"more than {size:,} states do not fit into memory")
        self.graph = new = new_graph(nodes, edges, width)
        refill(new.states, old.states.rows[:size])
        new.nodes[:size], new.counts[:] = old.nodes[:size], old.counts
        used = old.counts[0]["edges"] + 1
        for name in ("actions", "starts", "targets", "chances", "costs"):
            kept = getattr(old, name)[:used]
            getattr(new, name)[: len(kept)] = kept
