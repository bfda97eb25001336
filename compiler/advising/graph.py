"""The prerequisite DAG: order and pruning."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import networkx as nx

from ..errors import InputError
from .model import Course, Curriculum

_ROOT = ()  # cannot be a course's name


def needs_graph(courses: Iterable[Course]) -> "nx.DiGraph":
    """An edge leads from each course to each of its prerequisites."""
    return nx.DiGraph({course.name: course.prerequisites for course in courses})


def depth_first_order(courses: Sequence[Course]) -> list[str]:
    """Prerequisites first, and close to the course that needs them, which keeps the search narrow."""
    graph = needs_graph(courses)
    if not nx.is_directed_acyclic_graph(graph):
        raise InputError(f"expected no prerequisite cycle, found {_a_cycle(graph)}")
    graph.add_edges_from([(_ROOT, name) for name, dependants in graph.in_degree if not dependants])
    return list(nx.dfs_postorder_nodes(graph, _ROOT))[:-1] if courses else []


def relevant_names(curriculum: Curriculum) -> set[str]:
    """The required courses and their ancestors: no other course changes any chance that matters.

    A passed course is kept if it counts towards another, but its own prerequisites no longer matter.
    """
    graph = needs_graph(course for course in curriculum.courses if not course.passed)
    required = [course.name for course in curriculum.courses if course.required]
    graph.add_node(_ROOT)
    graph.add_edges_from((_ROOT, name) for name in required)
    return set(nx.descendants(graph, _ROOT))


def prune(curriculum: Curriculum) -> Curriculum:
    relevant = relevant_names(curriculum)
    kept = [course for course in curriculum.courses if course.name in relevant]
    courses = tuple(replace(course, prerequisites=()) if course.passed else course for course in kept)
    return replace(curriculum, courses=courses)


def _a_cycle(graph: "nx.DiGraph") -> str:
    names = [name for name, _ in nx.find_cycle(graph)][::-1]
    listed = names if len(names) <= 20 else [*names[:20], "..."]
    return " -> ".join([*listed, names[0]])
