"""What is left of a degree once the passed courses, and those that cannot matter, are pruned away."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate

import networkx as nx

from ..errors import InputError
from .counting import Counting
from .model import Course, Degree
from .requisites import IMPOSSIBLE, NOTHING, Requisite, all_of, certain, is_met, named, substituted, without
from .timeline import Timeline
from .words import listing

MAX_BUNDLES = 2000  # in one knot of corequisites


@dataclass(frozen=True)
class Group:
    """Every graduate passes at least so many of these open courses."""

    name: str
    choose: int
    members: tuple[str, ...]
    load: int = 0  # and at least this size of them
    tally: int = -1  # that implies it


@dataclass(frozen=True)
class Bundle:
    """Courses that are taken in one term because each needs the next. Most bundles are one course."""

    keys: tuple[str, ...]
    before: Requisite  # passed in an earlier term
    beside: Requisite  # passed, or taken in the same term

    def is_open(self, passed: Collection[str]) -> bool:
        return is_met(self.before, passed) and is_met(self.beside, passed)


@dataclass(frozen=True)
class Task(Timeline):
    """Requisites and exclusions name open courses only. A strict corequisite has become a corequisite on both
    sides, and a pinned course is required and not to be taken earlier.
    """

    counting: Counting = field(default_factory=Counting)
    due: Mapping[str, int] = field(default_factory=dict)  # a course's last term. It binds the plan alone

    @classmethod
    def of(cls, degree: Degree, prune: bool = True) -> "Task":
        passed = degree.passed
        courses = {
            key: replace(
                course,
                prerequisites=without(course.prerequisites, passed),
                corequisites=without(
                    without(all_of([course.corequisites, *degree.partners.get(key, ())]), [key]), passed
                ),
                strict_corequisites=(),
                excludes=(*degree.exclusions.get(key, ()),),
                required=course.required or course.pinned_term is not None,
                earliest_term=max(course.earliest_term or 0, course.pinned_term or 0) or None,
            )
            for key, course in degree.by_key.items()
            if key not in passed
        }
        due = {key: degree.term_of(c.pinned_term) for key, c in courses.items() if c.pinned_term}
        task = cls(degree, courses, Counting.of(degree), due)
        return task.pruned() if prune else task

    def pruned(self, spared: Collection[str] = ()) -> "Task":
        """Without the courses that lead to no requirement, and those for which enough others do as well."""
        behind = self.graph.reverse(copy=False)
        wanted = [
            key for key, course in self.courses.items() if course.required or key in self.counting.choices
        ]
        if any(self.standing[key] for key in _reached(behind, wanted)):
            wanted = list(self.courses)  # any may supply credits
        outdone = self._outdone(wanted).difference(spared)
        return self.only(_reached(behind, (key for key in wanted if key not in outdone)))

    def _outdone(self, keys: Iterable[str]) -> set[str]:
        """A course is of no use if there are more better ones than a student could count and attempt at once.

        A better one has the same credits, counts in the same ways, is passed as often, and is open as often.
        """
        kinds = defaultdict(list)
        for key in filter(self.size.__getitem__, keys):
            kinds[self.size[key], self.counting.choices.get(key, ())].append(self.courses[key])
        outdone, standing = set(), max(self.standing.values(), default=0)
        for (size, choices), courses in kinds.items():
            gains = {gain for choice in choices for way in choice for gain in way.gains}
            useful = sum(-(-self.counting.tallies[number].need // gain) for number, gain in gains)
            enough, better = useful + -(-standing // size) + self.cap // size, Counter[frozenset[str]]()
            for course in sorted(
                courses, key=lambda c: (-c.pass_probability, not self._is_free(c), bool(c.offered))
            ):
                offered = frozenset(course.offered)
                found = sum(count for own, count in better.items() if not own or (offered and offered <= own))
                if found >= enough and not (course.required or course.term):
                    outdone.add(course.key)
                else:
                    better[offered] += self._is_free(course)
        return outdone

    def _is_free(self, course: Course) -> bool:
        return course.prerequisites == course.corequisites == NOTHING and not (
            course.excludes or self.standing[course.key] or self.release[course.key]
        )

    def only(self, keys: Collection[str]) -> "Task":
        """As if the other courses could not be taken."""

        def kept(requisite: Requisite) -> Requisite:
            return substituted(requisite, lambda key: key if key in keys else IMPOSSIBLE)

        passed = self.degree.passed
        courses = {
            key: replace(
                course,
                prerequisites=kept(course.prerequisites),
                corequisites=kept(course.corequisites),
                excludes=tuple(other for other in course.excludes if other in keys or other in passed),
            )
            for key, course in self.courses.items()
            if key in keys
        }
        due = {key: term for key, term in self.due.items() if key in keys}
        return Task(self.degree, courses, self.counting.among({*courses, *passed}), due)

    @cached_property
    def required(self) -> list[str]:
        return [key for key, course in self.courses.items() if course.required]

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """Those that the requirements imply. They say less, unless the degree has only elective groups."""
        groups, counting = [], self.counting
        for number, (tally, supply) in enumerate(zip(counting.tallies, counting.supply, strict=True)):
            requirement, members = tally.requirement, tuple(filter(self.courses.__contains__, supply))
            had = supply.keys() - self.courses
            short = tally.need - sum(map(supply.__getitem__, had))
            short -= 0 if requirement.in_credits else len(requirement.parts)
            if tally.is_certain and short > 0:
                choose = 1 + sum(
                    s < short for s in accumulate(sorted(map(supply.__getitem__, members))[::-1])
                )
                load = sum(sorted(map(self.size.__getitem__, members))[:choose])
                if requirement.in_credits:
                    load = max(load, self._size_for(requirement.amount - self.degree.credits_of(had)))
                groups.append(Group(requirement.name, choose, members, load, number))
        return tuple(groups)

    def may_graduate(self, passed: Collection[str]) -> bool:
        """If courses counted everywhere at once, and excluded nothing."""
        met = self.counting.may_be_met(lambda key: key in passed or key not in self.courses)
        tallies = zip(self.counting.tallies, met, strict=True)
        return all(key in passed for key in self.required) and all(m for t, m in tallies if t.is_certain)

    @cached_property
    def is_simple(self) -> bool:
        """Whether taking more courses never harms, and no term is too late. Then `may_graduate` is exact."""
        excludes = any(course.excludes for course in self.courses.values())
        return self.counting.is_plain and not excludes and self.last_due is None

    @cached_property
    def last_due(self) -> int | None:
        """The last term that a pin or a deadline names."""
        return max((t for t in (*self.due.values(), self.counting.last_due) if t is not None), default=None)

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
        excluded = (other for key in keys for other in self.courses[key].excludes)
        clash = any(other in keys or other in self.degree.passed for other in excluded)
        return not clash and bool(self.seasons_of(keys))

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
        """Those that a student can pass who takes no others, in an order in which to do so.

        Two of them may exclude each other.
        """
        passed: dict[str, None] = {}
        had = -1
        while had < (had := self.size_of(passed)) and len(passed) < len(self.courses):
            for bundles in self.bundles:
                waiting = [
                    bundle
                    for bundle in bundles
                    if all(key in among and self.standing[key] <= had for key in bundle.keys)
                ]
                while ready := [bundle for bundle in waiting if bundle.is_open(passed)]:
                    passed.update(dict.fromkeys(key for bundle in ready for key in bundle.keys))
                    waiting = [bundle for bundle in waiting if not all(key in passed for key in bundle.keys)]
            if not self.late:
                break
        return list(passed)

    @cached_property
    def late(self) -> list[str]:
        """The courses that wait for credits."""
        return [key for key, size in self.standing.items() if size]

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
