"""The requisites on which a plan rests. Of several alternatives, it is the one that the plan meets first."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from ..model import Degree
from ..requisites import AnyOf, Requisite, best_way, named
from ..rules import Terms

KINDS = ("prerequisite", "corequisite", "strict corequisite")


class Link(NamedTuple):
    source: str
    target: str
    kind: str


def links_of(degree: Degree, terms: Terms, with_passed: bool = False) -> list[Link]:
    """Two courses have one link in each direction at most."""
    planned = {key: term for term, keys in enumerate(terms) for key in keys}
    placed = dict.fromkeys(degree.passed, -1) | planned
    links: dict[tuple[str, str], Link] = {}
    for link in (link for key in planned for link in _links_to(degree, placed, key)):
        if link.source in (placed if with_passed else planned) and link.source != link.target:
            links.setdefault(link[:2], link)
    return list(links.values())


def alternatives(degree: Degree, link: Link, links: Container[Link]) -> list[str]:
    """The courses with which the link's target could do without its source."""
    course = degree.by_key[link.target]
    if link.kind == KINDS[2]:
        return []
    requisite = course.prerequisites if link.kind == KINDS[0] else course.corequisites
    return [key for key in _rivals(requisite, link.source) if link._replace(source=key) not in links]


def _rivals(requisite: Requisite, key: str) -> list[str]:
    """The courses in the other branches of each "or" that names it."""
    if isinstance(requisite, str) or key not in named(requisite):
        return []
    found = [rival for part in requisite.parts for rival in _rivals(part, key)]
    if isinstance(requisite, AnyOf):
        found += [other for part in requisite.parts if key not in named(part) for other in named(part)]
    return list(dict.fromkeys(found))


def _links_to(degree: Degree, placed: dict[str, int], key: str) -> Iterator[Link]:
    course = degree.by_key[key]
    before, beside = (
        best_way(requisite, lambda other: placed.get(other, float("inf")))
        for requisite in (course.prerequisites, course.corequisites)
    )
    for place, sources in ((0, before), (2, course.strict_corequisites), (1, beside)):
        yield from (Link(source, key, KINDS[place]) for source in sources)
