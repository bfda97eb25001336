"""The lowest and highest values that expressions can take, given those of their inputs."""

from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from .circuit import Circuit, Node
from .interval_kernels import update_bounds

UNDEFINED = (np.inf, -np.inf)


class Intervals:
    """`bounds[row[node]]` is the interval of a node. The caller sets those of inputs, and of `given`."""

    def __init__(self, circuit: Circuit, roots: Iterable[Node], given: Collection[Node] = ()) -> None:
        def arguments(node: Node) -> tuple[Node, ...]:
            return () if node in given else circuit.arguments[node]

        nodes = circuit.below(roots, arguments)
        self.row = {node: place for place, node in enumerate(nodes)}
        self.parts = self.rows(part for node in nodes for part in arguments(node))
        counts = np.array([len(arguments(node)) for node in nodes], np.int64)
        ops = np.array([circuit.ops[node] for node in nodes], np.int64)
        finite = np.array([circuit.finite[node] for node in nodes], np.int64)
        self.graph = np.column_stack([ops, counts.cumsum() - counts, counts.cumsum(), finite])
        self._computed = np.flatnonzero(counts)
        self.bounds = np.tile([-np.inf, np.inf], (len(nodes), 1))
        for node in nodes:
            if (value := circuit.values.get(node)) is not None:
                self.bounds[self.row[node]] = value if value == value else UNDEFINED

    def rows(self, nodes: Iterable[Node]) -> NDArray[np.int64]:
        return np.array([self.row[node] for node in nodes], np.int64)

    def of(self, node: Node) -> tuple[float, float]:
        low, high = self.bounds[self.row[node]].tolist()
        return low, high

    def update(self) -> None:
        update_bounds(self.graph, self.parts, self._computed, 0, len(self._computed), self.bounds)
