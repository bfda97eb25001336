"""Checks a term-by-term plan against a degree's rules.

It trusts no engine. A search proposes which course counts for what, and that too is checked here.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from .model import Course, Degree
from .requirements import Requirement
from .requisites import in_words, is_met, without
from .words import counted, listing

Terms = Sequence[Sequence[str]]


def broken_rules(degree: Degree, terms: Terms) -> list[str]:
    """For a student who passes everything, as sentences."""
    broken, passed = [], set(degree.passed)
    for term, keys in enumerate(terms):
        broken += [
            f"Term {degree.number(term)}: {fault}." for fault in term_faults(degree, passed, term, keys)
        ]
        passed.update(keys)
    placed = {
        key: term for term, keys in reversed([*enumerate(terms)]) for key in keys if key not in degree.passed
    }
    for key, term in placed.items():
        if (pin := degree.by_key[key].pinned_term) and pin < degree.number(term):
            broken.append(f"Term {degree.number(term)}: {degree.labels[key]} is pinned to term {pin}.")
    if missing := _missing(degree, passed):
        broken.append(f"Required, and in no term: {listing(degree.labels[key] for key in missing)}.")
    return broken + _unmet(degree, placed)


def term_faults(degree: Degree, passed: Collection[str], term: int, keys: Sequence[str]) -> list[str]:
    """The rules that bind every student, and that taking these courses in this term would break."""
    faults = [
        fault for key in keys for fault in _faults(degree, degree.by_key[key], term, {*keys}, {*passed})
    ]
    if (credits := degree.credits_of(keys)) > degree.cap(term):
        faults.append(f"{credits:g} credits are more than the {degree.cap(term):g} allowed")
    return faults


def has_graduated(degree: Degree, passed: Collection[str]) -> bool:
    """However late."""
    return not _missing(degree, passed) and not _unmet(degree, dict.fromkeys(passed, -degree.terms_done))


def _missing(degree: Degree, passed: Collection[str]) -> list[str]:
    return [
        c.key for c in degree.courses if (c.required or c.pinned_term) and not (c.passed or c.key in passed)
    ]


def _unmet(degree: Degree, placed: Mapping[str, int]) -> list[str]:
    """If the plan would do but for its deadlines, then those are what it breaks."""
    from .audit import counted_for  # reading a degree needs no solver

    if not degree.all_requirements or not (faults := miscounted(degree, placed, counted_for(degree, placed))):
        return []
    if any(part.by_term for top in degree.requirements for part in top.walk()):
        return miscounted(degree, placed, counted_for(degree, dict.fromkeys(placed, -math.inf)))
    return faults


def miscounted(degree: Degree, placed: Mapping[str, int], counted_for: Sequence[Sequence[str]]) -> list[str]:
    """What is wrong if each requirement, each before its parts, is given these courses directly."""
    check = _CountCheck(degree, placed, iter(counted_for))
    for top in degree.all_requirements:
        check.visit(top, top.table, True)
    label = degree.labels
    check.faults += [f"{label[key]} is counted twice." for (_, key), times in check.uses.items() if times > 1]
    tables = Counter(key for scope, key in check.uses if isinstance(scope, str))
    shared = [label[key] for key, times in tables.items() if times > 1]
    if degree.most_shared is not None and len(shared) > degree.most_shared:
        check.faults.append(
            f"More than {counted(degree.most_shared, 'course')} count twice: {listing(shared)}."
        )
    return check.faults


class _CountCheck:
    def __init__(self, degree: Degree, placed: Mapping[str, int], lists: Iterator[Sequence[str]]) -> None:
        self.degree, self.placed, self._lists = degree, placed, lists
        self.faults: list[str] = []
        self.uses = Counter[tuple[object, str]]()  # by scope and course

    def visit(self, own: Requirement, scope: object, is_needed: bool) -> list[str] | None:
        """The courses that are counted for it, or None if it is not met."""
        degree, scope = self.degree, object() if own.shares else scope
        had = (key for key in next(self._lists) if key in self.placed or key in degree.passed)
        direct = [key for key in had if key in own.courses]
        self.uses.update((scope, key) for key in direct)
        parts = [self.visit(part, scope, is_needed and own.needs_all) for part in own.parts]
        courses = list(dict.fromkeys([*direct, *(key for keys in parts for key in keys or ())]))
        items = len(direct) + sum(keys is not None for keys in parts)
        amount = degree.credits_of(courses) if own.in_credits else items
        if amount >= own.amount:
            late = [
                k
                for k in courses
                if k in self.placed and degree.number(self.placed[k]) > (own.by_term or math.inf)
            ]
            if late:
                names = listing(degree.labels[key] for key in late)
                self.faults.append(
                    f"{own.name} is due by term {own.by_term}, and the plan has {names} later."
                )
            return courses
        lacking = [degree.labels[key] for key in own.courses if key not in direct]
        if is_needed and own.need is None and lacking:
            self.faults.append(f"{own.name} lacks {listing(lacking)}.")
        elif is_needed and (own.need is not None or None not in parts):
            self.faults.append(f"{own.name} asks for {own.asks_for}, and gets {amount:g}.")
        return None


def _faults(degree: Degree, course: Course, term: int, taken: set[str], passed: set[str]) -> Iterator[str]:
    label = degree.labels.__getitem__
    name, by_now = label(course.key), passed | taken
    if course.key in passed:
        yield f"{name} is passed already"
    if not degree.offers(course, term):
        yield f"{name} is not offered in {degree.term_name(term)}"
    if degree.number(term) < (course.earliest_term or 0):
        yield f"{name} is not to be taken before term {course.earliest_term}"
    if degree.number(term) < (course.pinned_term or 0):
        yield f"{name} is pinned to term {course.pinned_term}"
    if course.after_credits and (credits := degree.credits_of(passed)) < course.after_credits:
        yield f"{name} needs {counted(course.after_credits, 'credit')} passed before it, and has {credits:g}"
    for other in degree.exclusions.get(course.key, ()):
        if other in passed or (other in taken and course.key < other):
            yield f"{name} and {label(other)} exclude each other"
    if not is_met(course.prerequisites, passed):
        yield f"{name} needs {in_words(without(course.prerequisites, passed), label)} in an earlier term"
    if not is_met(course.corequisites, by_now):
        yield f"{name} needs {in_words(without(course.corequisites, by_now), label)} in this term or before"
    for partner in degree.partners.get(course.key, ()):
        if partner not in by_now:
            yield f"{name} must be taken together with {label(partner)}"


def given_terms(degree: Degree) -> list[list[str]]:
    """The plan that came with the file, if any."""
    terms: list[list[str]] = [
        [] for _ in range(max((course.term or 0 for course in degree.courses), default=0))
    ]
    for course in degree.courses:
        if course.term:
            terms[course.term - 1].append(course.key)
    return terms
