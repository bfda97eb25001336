"""The four metrics of Curricular Analytics (Heileman and others), over one graph of all requisites."""

from collections.abc import Collection

import networkx as nx

from .model import Degree
from .requisites import named

METRICS = ("complexity", "blocking", "delay", "centrality")
Metrics = dict[str, float]


def course_metrics(degree: Degree, keys: Collection[str]) -> dict[str, Metrics]:
    """Among these courses. Lengths count courses, and paths are counted without being listed."""
    graph = _graph(degree, keys)
    order = list(nx.topological_sort(graph))
    into, out_of = _paths(graph, order), _paths(graph.reverse(copy=False), order[::-1])
    metrics = {}
    for key in graph:
        (ways_in, length_in, longest_in), (ways_out, length_out, longest_out) = into[key], out_of[key]
        blocking, delay = len(nx.descendants(graph, key)), longest_in + longest_out - 1
        through = length_in * ways_out + length_out * ways_in - ways_in * ways_out
        metrics[key] = {
            "complexity": round((blocking + delay) * 2 / 3, 1)
            if degree.system == "quarter"
            else blocking + delay,
            "blocking": blocking,
            "delay": delay,
            "centrality": through if longest_in > 1 and longest_out > 1 else 0,
        }
    return metrics


def totals(by_course: dict[str, Metrics]) -> Metrics:
    return {name: round(sum(metrics[name] for metrics in by_course.values()), 1) for name in METRICS}


def _graph(degree: Degree, keys: Collection[str]) -> nx.DiGraph:
    """An edge that would close a cycle, as the second of two mutual corequisites does, is left out."""
    courses = [course for course in degree.courses if course.key in keys]
    edges = [(other, course.key) for course in courses for other in named(course.prerequisites)]
    edges += [(other, course.key) for course in courses[::-1] for other in course.requisites]
    graph = nx.DiGraph()
    graph.add_nodes_from(course.key for course in courses)
    edges = [edge for edge in dict.fromkeys(edges) if edge[0] in keys]
    knot = {
        key: number
        for number, part in enumerate(nx.strongly_connected_components(nx.DiGraph(edges)))
        for key in part
    }
    for tail, head in edges:
        if knot[tail] != knot[head] or not nx.has_path(graph, head, tail):
            graph.add_edge(tail, head)
    return graph


def _paths(graph: nx.DiGraph, order: list[str]) -> dict[str, tuple[int, int, int]]:
    """Of the paths from a source to each course: their number, their summed lengths, and the longest."""
    paths: dict[str, tuple[int, int, int]] = {}
    for key in order:
        counts, lengths, longest = zip(
            *([paths[other] for other in graph.pred[key]] or [(1, 0, 0)]), strict=True
        )
        paths[key] = sum(counts), sum(lengths) + sum(counts), max(longest) + 1
    return paths
