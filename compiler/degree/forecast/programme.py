"""The courses that a large degree's policy keeps to, with every choice made."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..counting import Count, Way
from ..planning.chains import supports
from ..planning.shortest import count_for
from ..task import Task

_MOST_SPARES = 4  # for a requirement


class Programme(NamedTuple):
    """Whoever passes the required courses and fills every quota graduates."""

    links: dict[str, tuple[list[str], list[str]]]  # each course's prerequisites and corequisites
    needed: list[str]  # required, or on the way to another course
    quotas: list[tuple[int, dict[str, int]]]  # a need, and what each course adds; the spare ones last

    @classmethod
    def of(cls, task: Task, placed: Mapping[str, int]) -> "Programme":
        """From a legal plan."""
        counting, count = task.counting, count_for(task, dict.fromkeys(placed, -math.inf))
        links = {key: supports(task, placed, key) for key in task.courses if key in placed}
        last_late = max((placed[key] for key in task.late if key in placed), default=0)
        needed = {other for pair in links.values() for others in pair for other in others}
        needed.update(key for key in links if task.courses[key].required or placed[key] < last_late)
        had = counting.amounts(
            Count({k: w for k, w in count.ways.items() if k not in task.courses}, count.met)
        )
        short = {n: need for n in sorted(count.met) if (need := counting.tallies[n].need - had[n]) > 0}
        ways = {key: list(count.ways.get(key, ())) for key in links}
        for number in sorted(short, key=lambda number: len(counting.supply[number])):
            links |= _spares(task, placed, count, number, ways)
        counted = {key: {n for way in count.ways.get(key, ()) for n, _ in way.gains} for key in links}
        quotas = []
        for number, need in short.items():
            gains = {
                key: gain
                for key in links
                for way in ways[key]
                for n, gain in way.gains
                if n == number and gain
            }
            order = sorted(
                gains,
                key=lambda k: (k not in placed, k not in needed, number not in counted[k], -len(counted[k])),
            )
            quotas.append((need, {key: gains[key] for key in order}))
        return cls(links, [key for key in links if key in needed], quotas)


def _spares(
    task: Task, placed: Mapping[str, int], count: Count, number: int, ways: dict[str, list[Way]]
) -> dict[str, tuple[list[str], list[str]]]:
    """The cheapest other courses for a tally that the plan's own open. `ways` gains how each is counted."""
    spares: dict[str, tuple[list[str], list[str]]] = {}
    members = (key for key in task.counting.supply[number] if key in task.courses)
    for key in sorted(members, key=lambda key: task.courses[key].expected_credits):
        free = (c for c in task.counting.choices[key] if not any(way in c for way in ways.get(key, ())))
        fitting = (w for c in free for w in c if number in dict(w.gains) and count.met.issuperset(w.places))
        if (way := next((way for way in fitting if not way.is_shared), None)) is None:
            continue
        if key not in ways:
            before, beside = supports(task, placed, key)
            is_barred = task.standing[key] or any(other in ways for other in task.courses[key].excludes)
            if len(spares) == _MOST_SPARES or is_barred or not placed.keys() >= {*before, *beside}:
                continue
            spares[key] = before, beside
        ways.setdefault(key, []).append(way)
    return spares
