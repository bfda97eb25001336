"""A plan in the CSV format of Curricular Analytics."""

import csv
import io
import re
from itertools import count

import networkx as nx

from ...files.output import inert
from ..model import Degree
from ..rules import Terms
from .links import KINDS, Link, links_of

_HEADER = (
    *("Course ID", "Course Name", "Prefix", "Number", "Prerequisites", "Corequisites", "Strict-Corequisites"),
    *("Credit Hours", "Institution", "Canonical Name", "Term"),
)


def degree_plan_csv(degree: Degree, terms: Terms) -> str:
    """The courses still to take. The format has no "or", no seasons and no pass rates."""
    keys = [key for term in terms for key in term]
    has_ids = all(re.fullmatch(r"[1-9][0-9]{0,8}", key) for key in keys)
    ids = {key: key if has_ids else str(number) for number, key in enumerate(keys, 1)}
    requisites: dict[str, dict[str, list[str]]] = {key: {kind: [] for kind in KINDS} for key in keys}
    for link in _without_cycles(links_of(degree, terms), keys):
        requisites[link.target][link.kind].append(ids[link.source])
    rows: list[tuple[str, ...]] = [
        ("Curriculum", degree.title),
        ("Degree Plan", "Planned by planc"),
        ("Institution", degree.about.get("Institution", "")),
        ("Degree Type", degree.about.get("Degree Type", "")),
        ("System Type", degree.system),
        ("CIP", degree.about.get("CIP", "")),
        ("Courses",),
        _HEADER,
    ]
    spare_ids = count(max(map(int, ids.values()), default=0) + 1)
    for term, taken in enumerate(terms, degree.number(0)):
        if not taken:  # the format's own reader loses courses after a term without any
            rows.append(
                (str(next(spare_ids)), f"No courses in term {term}", *[""] * 5, "0", "", "", str(term))
            )
        for course in map(degree.by_key.__getitem__, taken):
            lists = (";".join(sources) for sources in requisites[course.key].values())
            naming = ids[course.key], course.name or course.title, course.prefix, course.number
            rows.append((*naming, *lists, f"{course.credits:g}", "", "", str(term)))
    text = io.StringIO()
    padded = ([*map(inert, row), *[""] * (len(_HEADER) - len(row))] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(padded)
    return text.getvalue()


def _without_cycles(links: list[Link], order: list[str]) -> list[Link]:
    """The format allows none. Corequisites in a circle share a term, which is what strict ones say."""
    graph = nx.DiGraph(link[:2] for link in links)
    knot = {
        key: number for number, keys in enumerate(nx.strongly_connected_components(graph)) for key in keys
    }
    place = {key: number for number, key in enumerate(order)}
    inner = (
        sorted(link[:2], key=place.__getitem__) for link in links if knot[link.source] == knot[link.target]
    )
    strict = dict.fromkeys(Link(source, target, KINDS[2]) for source, target in inner)
    return [*(link for link in links if knot[link.source] != knot[link.target]), *strict]
