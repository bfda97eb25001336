"""A smallest set of a degree's rules that nobody can keep together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from ..errors import LimitError
from ..planners.integer.milp import Milp
from ..planners.runtime.budget import Budget
from .model import Degree
from .planning.programs import timely_start
from .requirements import Requirement
from .task import Task
from .words import counted, listing

_MOST_TRIALS = 400  # in the search for a smaller clash than the first
_MOST_WORK = 60_000  # trials times courses


@dataclass(frozen=True)
class Rule:
    words: str
    kind: str
    subject: Any = None  # a course's key, a pair of them, a term's number, or the path to a requirement


def smallest_clash(degree: Degree, budget: Budget) -> list[str]:
    """For a degree that is impossible. Requisites, seasons and the usual caps are taken as given.

    No rule of the answer can be spared. It is the smallest of all such sets, unless the search runs long.
    """
    rules, trials = list(_rules(degree)), count()

    def clashes(kept: Sequence[Rule]) -> bool:
        next(trials)
        return not is_possible(_with_only(degree, rules, kept), budget)

    best = rules
    try:
        best = _needed(clashes, [], rules)
        # A clash has a rule from outside each set that can be kept. So try the smallest set that does.
        outsides: list[list[Rule]] = []
        while next(trials) < min(_MOST_TRIALS, _MOST_WORK / len(degree.courses or [0])):
            if len(kept := _hitting(rules, outsides, budget)) >= len(best):
                break
            if clashes(kept):
                best = kept
                break
            outsides.append(_left_out(clashes, kept, [rule for rule in rules if rule not in kept]))
    except LimitError:
        pass  # it is still a clash
    return [rule.words for rule in best]


def is_possible(degree: Degree, budget: Budget) -> bool:
    task = Task.of(degree)
    able = set(task.reachable(task.courses))
    return task.may_graduate(able) and timely_start(task.only(able), budget) is not None


_Clashes = Callable[[Sequence[Rule]], bool]


def _needed(clashes: _Clashes, given: list[Rule], rules: list[Rule]) -> list[Rule]:
    """Those of `rules` that a clash with `given` cannot spare, by halving (Junker's QuickXplain)."""
    if clashes(given):
        return []
    if len(rules) == 1:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    second = _needed(clashes, given + first, second)
    return _needed(clashes, given + second, first) + second


def _left_out(clashes: _Clashes, kept: list[Rule], others: list[Rule]) -> list[Rule]:
    """Adds to `kept` as many of the others as cause no clash, and returns the rest."""
    if not clashes(kept + others):
        kept += others
        return []
    if len(others) == 1:
        return others
    return _left_out(clashes, kept, others[: len(others) // 2]) + _left_out(
        clashes, kept, others[len(others) // 2 :]
    )


def _hitting(rules: list[Rule], sets: list[list[Rule]], budget: Budget) -> list[Rule]:
    program = Milp()
    taken = {rule: program.variable(1) for rule in rules}
    for some in sets:
        program.constrain([(taken[rule], 1) for rule in some], low=1)
    if (values := program.minimise(budget).values) is None:
        return rules
    return [rule for rule in rules if values[taken[rule]] > 0.5]


def _rules(degree: Degree) -> Iterator[Rule]:
    label = degree.labels
    for number, top in enumerate(degree.all_requirements):
        yield from _requirement_rules(degree, top, (number,), True)
    if degree.most_shared is not None:
        yield Rule(
            f"at most {counted(degree.most_shared, 'course')} may count twice (--most-shared)", "shared"
        )
    for number, credits in degree.term_credits.items():
        if credits < degree.usual_cap(degree.term_of(number)):
            yield Rule(f"term {number} holds {counted(credits, 'credit')} (--term-credits)", "cap", number)
    for key, course in degree.by_key.items():
        for kind, words in (
            ("required", "is required"),
            ("pinned_term", f"is pinned to term {course.pinned_term}"),
            ("earliest_term", f"is not taken before term {course.earliest_term}"),
            ("after_credits", f"comes after {counted(course.after_credits, 'credit')}"),
        ):
            if getattr(course, kind) and not course.passed:
                yield Rule(f"{label[key]} {words}", kind, key)
        for other in filter(key.__lt__, degree.exclusions.get(key, ())):
            yield Rule(
                f"{label[key]} and {label[other]} exclude each other", "excludes", frozenset((key, other))
            )


def _requirement_rules(
    degree: Degree, own: Requirement, path: tuple[int, ...], is_certain: bool
) -> Iterator[Rule]:
    """A requirement that needs all its parts is no rule itself: each part is."""
    splits = is_certain and own.needs_all and own.amount == own.items
    if is_certain and (own.courses or not splits):
        items = [
            *(degree.labels[key] for key in own.courses),
            *(() if splits else (p.name for p in own.parts)),
        ]
        what = listing(items, 5) if splits else f"{own.asks_for} of {listing(items, 5) or 'none'}"
        yield Rule(f"{own.name} asks for {what}", "requirement", path)
    if own.by_term is not None:
        yield Rule(f"{own.name} is due by term {own.by_term}", "deadline", path)
    for number, part in enumerate(own.parts):
        yield from _requirement_rules(degree, part, (*path, number), splits)


def _with_only(degree: Degree, rules: Sequence[Rule], kept: Sequence[Rule]) -> Degree:
    dropped = {(rule.kind, rule.subject) for rule in {*rules} - {*kept}}

    def eased(own: Requirement, path: tuple[int, ...]) -> Requirement:
        parts = tuple(eased(part, (*path, number)) for number, part in enumerate(own.parts))
        own = replace(own, parts=parts, by_term=None if ("deadline", path) in dropped else own.by_term)
        if ("requirement", path) not in dropped:
            return own
        is_split = own.needs_all and own.amount == own.items
        return replace(own, courses=(), parts=parts if is_split else (), need=None, in_credits=False)

    free: dict[str, Any] = {"required": False, "pinned_term": None, "earliest_term": None, "after_credits": 0}
    courses = (
        replace(
            course,
            **{kind: value for kind, value in free.items() if (kind, course.key) in dropped},
            excludes=tuple(
                o for o in course.excludes if ("excludes", frozenset((course.key, o))) not in dropped
            ),
            groups=(),
        )
        for course in degree.courses
    )
    return replace(
        degree,
        courses=tuple(courses),
        choose={},
        requirements=tuple(eased(top, (number,)) for number, top in enumerate(degree.all_requirements)),
        most_shared=None if ("shared", None) in dropped else degree.most_shared,
        term_credits={n: credits for n, credits in degree.term_credits.items() if ("cap", n) not in dropped},
    )
