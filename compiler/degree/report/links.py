"""The requisites on which a plan rests. Of several alternatives, it is the one that the plan meets first."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model import Degree
from ..requisites import best_way, without
from ..rules import Terms

KINDS = ("prerequisite", "corequisite", "strict corequisite")


class Link(NamedTuple):
    source: str
    target: str
    kind: str


def links_of(degree: Degree, terms: Terms) -> list[Link]:
    """Passed courses are left out. Two courses have one link in each direction at most."""
    placed = {key: term for term, keys in enumerate(terms) for key in keys}
    links: dict[tuple[str, str], Link] = {}
    for link in (link for key in placed for link in _links_to(degree, placed, key)):
        if link.source in placed and link.source != link.target:
            links.setdefault(link[:2], link)
    return list(links.values())


def _links_to(degree: Degree, placed: dict[str, int], key: str) -> Iterator[Link]:
    course = degree.by_key[key]
    before, beside = (
        best_way(without(requisite, degree.passed), lambda other: placed.get(other, float("inf")))
        for requisite in (course.prerequisites, course.corequisites)
    )
    for place, sources in ((0, before), (2, course.strict_corequisites), (1, beside)):
        yield from (Link(source, key, KINDS[place]) for source in sources)
