"""The prerequisite DAG, by the names of the courses."""

from collections.abc import Iterable, Mapping, Sequence

import networkx as nx

from ..errors import InputError

Prerequisites = Mapping[str, Sequence[str]]  # of each course
_ROOT = ()  # cannot be a course's name


def needs_graph(prerequisites: Prerequisites) -> "nx.DiGraph":
    """An edge leads from each course to each of its prerequisites."""
    return nx.DiGraph(dict(prerequisites))


def depth_first_order(prerequisites: Prerequisites) -> list[str]:
    """Prerequisites first, and close to the course that needs them, which keeps the search narrow."""
    graph = needs_graph(prerequisites)
    if not nx.is_directed_acyclic_graph(graph):
        raise InputError(f"expected no prerequisite cycle, found {_a_cycle(graph)}")
    graph.add_edges_from([(_ROOT, name) for name, dependants in graph.in_degree if not dependants])
    return list(nx.dfs_postorder_nodes(graph, _ROOT))[:-1] if prerequisites else []


def with_ancestors(names: Iterable[str], prerequisites: Prerequisites) -> set[str]:
    graph = needs_graph(prerequisites)
    graph.add_node(_ROOT)
    graph.add_edges_from((_ROOT, name) for name in names)
    return set(nx.descendants(graph, _ROOT))


def _a_cycle(graph: "nx.DiGraph") -> str:
    names = [name for name, _ in nx.find_cycle(graph)][::-1]
    listed = names if len(names) <= 20 else [*names[:20], "..."]
    return " -> ".join([*listed, names[0]])
