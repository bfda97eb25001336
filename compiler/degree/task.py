"""What is left of a degree once the passed courses, and those that cannot matter, are pruned away."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx

from ..errors import InputError
from .model import Course, Degree
from .requisites import IMPOSSIBLE, Requisite, all_of, certain, is_met, named, substituted, without
from .words import listing

MAX_BUNDLES = 2000  # in one knot of corequisites
_FINEST = 10_000  # parts of a credit


@dataclass(frozen=True)
class Group:
    name: str
    choose: int  # still to pass
    members: tuple[str, ...]


@dataclass(frozen=True)
class Bundle:
    """Courses that are taken in one term because each needs the next. Most bundles are one course."""

    keys: tuple[str, ...]
    before: Requisite  # passed in an earlier term
    beside: Requisite  # passed, or taken in the same term

    def is_open(self, passed: Collection[str]) -> bool:
        return is_met(self.before, passed) and is_met(self.beside, passed)


@dataclass(frozen=True)
class Task:
    """Requisites name open courses only. A strict corequisite has become a corequisite on both sides."""

    degree: Degree
    courses: Mapping[str, Course]
    groups: tuple[Group, ...]

    @classmethod
    def of(cls, degree: Degree, prune: bool = True) -> "Task":
        passed = degree.passed
        partners: dict[str, list[str]] = {course.key: [] for course in degree.courses}
        for course in degree.courses:
            for other in course.strict_corequisites:
                partners[course.key].append(other)
                partners[other].append(course.key)
        courses = {
            key: replace(
                course,
                prerequisites=without(course.prerequisites, passed),
                corequisites=without(without(all_of([course.corequisites, *partners[key]]), [key]), passed),
                strict_corequisites=(),
            )
            for key, course in degree.by_key.items()
            if key not in passed
        }
        groups = (
            Group(
                name,
                degree.choose[name] - len(passed & {*members}),
                (*filter(courses.__contains__, members),),
            )
            for name, members in degree.members.items()
        )
        task = cls(degree, courses, tuple(group for group in groups if group.choose > 0))
        return task.pruned() if prune else task

    def pruned(self) -> "Task":
        """Without the courses that lead to no requirement."""
        wanted = [*self.required, *(key for group in self.groups for key in group.members)]
        return self.only(_reached(self.graph.reverse(copy=False), wanted))

    def only(self, keys: Collection[str]) -> "Task":
        """As if the other courses could not be taken."""

        def kept(requisite: Requisite) -> Requisite:
            return substituted(requisite, lambda key: key if key in keys else IMPOSSIBLE)

        courses = {
            key: replace(
                course, prerequisites=kept(course.prerequisites), corequisites=kept(course.corequisites)
            )
            for key, course in self.courses.items()
            if key in keys
        }
        groups = (
            replace(group, members=(*filter(courses.__contains__, group.members),)) for group in self.groups
        )
        return Task(self.degree, courses, tuple(groups))

    @cached_property
    def required(self) -> list[str]:
        return [key for key, course in self.courses.items() if course.required]

    def graduates(self, passed: Collection[str]) -> bool:
        return all(key in passed for key in self.required) and all(
            sum(key in passed for key in group.members) >= group.choose for group in self.groups
        )

    def cost_of(self, keys: Iterable[str]) -> float:
        return math.fsum(self.courses[key].expected_credits for key in keys)

    @cached_property
    def _unit(self) -> int:
        credits = (round(course.credits * _FINEST) for course in self.courses.values())
        return math.gcd(*credits) or round(self.degree.credits * _FINEST)

    @cached_property
    def size(self) -> dict[str, int]:
        """Credits, as whole numbers of the largest unit that measures them all."""
        return {key: round(course.credits * _FINEST) // self._unit for key, course in self.courses.items()}

    @cached_property
    def cap(self) -> int:
        return round(self.degree.credits * _FINEST) // self._unit

    def size_of(self, keys: Iterable[str]) -> int:
        return sum(self.size[key] for key in keys)

    @cached_property
    def period(self) -> int:
        """After how many terms the offers repeat."""
        seasons = range(len(self.degree.seasons))
        always = all(self.offers(key, term) for key in self.courses for term in seasons)
        return 1 if always else len(seasons)

    def offers(self, key: str, term: int) -> bool:
        return self.degree.offers(self.courses[key], term)

    def seasons_of(self, keys: Collection[str]) -> list[int]:
        """The terms of the first period that offer all of these."""
        return [term for term in range(self.period) if all(self.offers(key, term) for key in keys)]

    @cached_property
    def graph(self) -> nx.DiGraph:
        """An edge from each requisite to the course that names it."""
        graph = nx.DiGraph()
        graph.add_nodes_from(self.courses)
        graph.add_edges_from(
            (other, key) for key, course in self.courses.items() for other in course.requisites
        )
        return graph

    @cached_property
    def stages(self) -> list[list[str]]:
        """The courses, requisites first. Those that name each other in a circle share a stage."""
        place = {key: number for number, key in enumerate(self.courses)}
        knots = nx.condensation(self.graph)
        members = {knot: sorted(keys, key=place.__getitem__) for knot, keys in knots.nodes(data="members")}
        order = nx.lexicographical_topological_sort(knots, key=lambda knot: place[members[knot][0]])
        return [members[knot] for knot in order]

    @cached_property
    def bundles(self) -> list[list[Bundle]]:
        """Those of each stage that fit into some term. Every legal term is made up of such bundles."""
        return [
            [self._bundle(keys) for keys in self._together(stage) if self._fits(keys)]
            for stage in self.stages
        ]

    def _bundle(self, keys: tuple[str, ...]) -> Bundle:
        courses = [self.courses[key] for key in keys]
        beside = without(all_of(course.corequisites for course in courses), keys)
        return Bundle(keys, all_of(course.prerequisites for course in courses), beside)

    def _fits(self, keys: Collection[str]) -> bool:
        return self.size_of(keys) <= self.cap and bool(self.seasons_of(keys))

    def _together(self, stage: list[str]) -> Iterator[tuple[str, ...]]:
        if len(stage) == 1:
            yield (stage[0],)
            return
        possible = nx.DiGraph({key: named(self.courses[key].corequisites) for key in stage}).subgraph(stage)
        unit = {key: keys for keys in self.inseparable(stage) for key in keys}
        knot = {key: keys for keys in nx.strongly_connected_components(possible) for key in keys}
        found = list(dict.fromkeys(unit[key] for key in stage))
        seen = set(found)
        for keys in found:  # grows as it is read
            yield tuple(key for key in stage if key in keys)
            for other in (
                other for key in stage if key in keys for other in possible[key] if other in knot[key]
            ):
                if (larger := keys | unit[other]) not in seen and self._fits(larger):
                    seen.add(larger)
                    found.append(larger)
            if len(found) > len(stage) + MAX_BUNDLES:
                names = listing((self.degree.labels[key] for key in stage), 4)
                message = (
                    f"expected at most {MAX_BUNDLES:,} ways to combine corequisites, found more among {names}"
                )
                raise InputError(message, self.degree.name, self.courses[stage[0]].line)

    def inseparable(self, keys: Collection[str]) -> list[frozenset[str]]:
        """These courses, split into the sets that must be begun in one term."""
        bound = nx.DiGraph({key: certain(self.courses[key].corequisites) for key in keys}).subgraph(keys)
        return [frozenset(part) for part in nx.strongly_connected_components(bound)]

    def reachable(self, among: Collection[str]) -> list[str]:
        """Those that a student can pass who takes no others, in an order in which to do so."""
        passed: dict[str, None] = {}
        for bundles in self.bundles:
            waiting = [bundle for bundle in bundles if all(key in among for key in bundle.keys)]
            while ready := [bundle for bundle in waiting if bundle.is_open(passed)]:
                passed.update(dict.fromkeys(key for bundle in ready for key in bundle.keys))
                waiting = [bundle for bundle in waiting if not all(key in passed for key in bundle.keys)]
        return list(passed)

    @cached_property
    def to_attempt(self) -> frozenset[str]:
        """The courses that every graduate has taken."""
        needs = {
            key: certain(all_of([course.prerequisites, course.corequisites]))
            for key, course in self.courses.items()
        }
        return _reached(nx.DiGraph(needs), self._unavoidable)

    @cached_property
    def to_pass(self) -> frozenset[str]:
        """The courses that every graduate has passed. A corequisite need only be taken."""
        before = (other for key in self.to_attempt for other in certain(self.courses[key].prerequisites))
        return frozenset((*self._unavoidable, *before))

    @property
    def _unavoidable(self) -> list[str]:
        whole = (group.members for group in self.groups if group.choose == len(group.members))
        return [*self.required, *(key for members in whole for key in members)]


def _reached(graph: nx.DiGraph, sources: Iterable[str]) -> frozenset[str]:
    return frozenset(key for layer in nx.bfs_layers(graph, list(dict.fromkeys(sources))) for key in layer)
