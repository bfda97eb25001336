"""Checks a term-by-term plan against a degree's rules. It knows no engine."""

from collections.abc import Iterator, Sequence

from .model import Course, Degree
from .requisites import in_words, is_met, without
from .words import counted, listing

Terms = Sequence[Sequence[str]]


def broken_rules(degree: Degree, terms: Terms) -> list[str]:
    """For a student who passes everything, as sentences."""
    broken, passed = [], set(degree.passed)
    for term, keys in enumerate(terms):
        faults = [
            fault for key in keys for fault in _faults(degree, degree.by_key[key], term, {*keys}, passed)
        ]
        if (credits := degree.credits_of([*keys])) > degree.credits:
            faults.append(f"{credits:g} credits are more than the {degree.credits:g} allowed")
        broken += [f"Term {term + 1}: {fault}." for fault in faults]
        passed.update(keys)
    if missing := [course.key for course in degree.courses if course.required and course.key not in passed]:
        broken.append(f"Required, and in no term: {listing(degree.labels[key] for key in missing)}.")
    for group, members in degree.members.items():
        if (count := len(passed & {*members})) < degree.choose[group]:
            broken.append(f"{group} asks for {counted(degree.choose[group], 'course')}, and gets {count}.")
    return broken


def _faults(degree: Degree, course: Course, term: int, taken: set[str], passed: set[str]) -> Iterator[str]:
    label = degree.labels.__getitem__
    name, by_now = label(course.key), passed | taken
    if course.key in passed:
        yield f"{name} is passed already"
    if not degree.offers(course, term):
        yield f"{name} is not offered in {degree.season(term)}"
    if not is_met(course.prerequisites, passed):
        yield f"{name} needs {in_words(without(course.prerequisites, passed), label)} in an earlier term"
    if not is_met(course.corequisites, by_now):
        yield f"{name} needs {in_words(without(course.corequisites, by_now), label)} in this term or before"
    naming_it = (other.key for other in degree.courses if course.key in other.strict_corequisites)
    for partner in dict.fromkeys((*course.strict_corequisites, *naming_it)):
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
