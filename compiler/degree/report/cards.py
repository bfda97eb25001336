"""What the page and the picture say of each course of a plan."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...core.result import Result
from ..model import Course, Degree
from ..requirements import Requirement
from ..words import counted, percent
from .links import KINDS, Link, alternatives, links_of

_LEADS = dict(zip(KINDS, ("after", "with or after", "with"), strict=True))
_MOST_ALTERNATIVES = 3


@dataclass(frozen=True)
class Card:
    name: str
    facts: str
    marks: tuple[str, ...]
    needs: tuple[str, ...]  # in words, for where there are no arrows
    is_choice: bool  # another course could take its place
    is_critical: bool

    def wrapped(self, letters: int) -> tuple[list[str], list[str]]:
        """The lines of the name, and those of the rest."""
        rest = [line for text in (*self.marks, self.facts) for line in textwrap.wrap(text, letters)]
        return textwrap.wrap(self.name, letters), rest


def cards_of(degree: Degree, result: Result) -> dict[str, Card]:
    links = links_of(degree, result.terms, with_passed=True)
    known = set(links)
    others = {link: alternatives(degree, link, known) for link in links}
    forced = set(_forced(degree.all_requirements))
    listed = {
        key for top in degree.requirements if not top.shares for part in top.walk() for key in part.courses
    }

    def card(course: Course) -> Card:
        leaving = [others[link] for link in links if link.source == course.key]
        is_elective = bool(course.groups) or course.key in listed or not leaving
        is_fixed = course.required or course.key in forced
        choice = [] if is_fixed else ["elective"] if is_elective else _stand_ins(degree, leaving)
        notes = {"pinned": course.pinned_term, "rule not checked": course.not_checked}
        return Card(
            degree.labels[course.key],
            f"{course.credits:g} cr · {percent(course.pass_probability)}",
            (*choice, *_seasons(degree, course), *(note for note, applies in notes.items() if applies)),
            tuple(_needs(degree, {link: others[link] for link in links if link.target == course.key})),
            bool(choice),
            course.key in result.critical_path,
        )

    return {key: card(degree.by_key[key]) for term in result.terms for key in term}


def _forced(requirements: Iterable[Requirement]) -> Iterator[str]:
    for requirement in requirements:
        if requirement.needs_all:
            yield from requirement.courses
            yield from _forced(requirement.parts)


def _stand_ins(degree: Degree, leaving: list[list[str]]) -> list[str]:
    """For a course that is taken only as a requisite. `leaving` has its alternatives for each dependant."""
    if not all(leaving):
        return []
    common = [key for key in leaving[0] if all(key in keys for keys in leaving)]
    return [_or(degree, common) if common else "has alternatives"]


def _seasons(degree: Degree, course: Course) -> list[str]:
    is_limited = course.offered and not set(degree.seasons) <= set(course.offered)
    return [f"{', '.join(course.offered)} only"] if is_limited else []


def _needs(degree: Degree, arriving: dict[Link, list[str]]) -> Iterator[str]:
    for kind, lead in _LEADS.items():
        if sources := [
            _short(degree, link.source) + (f" ({_or(degree, others)})" if others else "")
            for link, others in arriving.items()
            if link.kind == kind
        ]:
            yield f"{lead} {'; '.join(sources)}"


def _or(degree: Degree, keys: list[str]) -> str:
    if len(keys) > _MOST_ALTERNATIVES:
        return f"or {counted(len(keys), 'other')}"
    return "or " + ", ".join(_short(degree, key) for key in keys)


def _short(degree: Degree, key: str) -> str:
    """Its code, unless another course has the same."""
    code = degree.by_key[key].code
    is_own = code and sum(course.code == code for course in degree.courses) == 1
    return code if is_own else degree.labels[key]
