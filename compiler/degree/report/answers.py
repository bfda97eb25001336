"""The answers to an adviser's questions as sentences, for the terminal and for the page."""

import math
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import PurePath
from typing import Any, NamedTuple

from ...core.result import Result
from ..model import SEASONS, Degree
from ..words import counted, percent

_MOST_BOTTLENECKS = 8
_MOST_ROWS = 14
_MOST_CHANGES = 10
METRIC_MEANINGS = {
    "complexity": "blocking plus delay",
    "blocking": "the courses that each course holds up",
    "delay": "the longest chain through each course",
    "centrality": "the lengths of all chains that pass through each course",
}


def summary(degree: Degree, terms: Sequence[Sequence[str]]) -> str:
    keys = [key for term in terms for key in term]
    left = f"{counted(len(keys), 'course')} and {counted(degree.credits_of(keys), 'credit')}"
    return f"{counted(len(degree.passed), 'course')} passed; {left} to go." if degree.passed else f"{left}."


def names(degree: Degree, keys: Sequence[str], joint: str = "; ") -> str:
    return joint.join(degree.labels[key] for key in keys)


def in_terms(degree: Degree, terms: int) -> str:
    """Such as "8 semesters", or "9 terms (3 years)" where some terms are summers."""
    if len(degree.seasons) == len(SEASONS[degree.system]):
        return counted(terms, degree.system)
    return f"{counted(terms, 'term')} ({counted(round(terms / len(degree.seasons), 1), 'year')})"


def unit(degree: Degree) -> str:
    return degree.system if len(degree.seasons) == len(SEASONS[degree.system]) else "term"


def deadline(degree: Degree) -> str:
    if degree.terms_done:
        return f"by the end of term {degree.terms_on_time}"
    span = in_terms(degree, degree.terms_on_time)
    return f"within {span.replace(' ', ' more ', 1) if degree.passed else span}"


def headline(degree: Degree, result: Result) -> Iterator[str]:
    """About the plan that is shown."""
    kept, given = result.following_plan, result.given_plan
    how = " Both figures are simulated." * bool(kept["stderr"])
    terms = _average(degree, kept["expected_terms"], kept["stderr"])
    yield (
        f"Of students who follow this plan, and retake what they fail, {percent(kept['on_time'])} graduate "
        f"{deadline(degree)}. They take {terms} on average.{how}"
    )
    if given and given["recommended"]:
        yield (
            f"The plan in the file does better, so we recommend it: {percent(given['on_time'])} graduate "
            f"{deadline(degree)}, and they take {_average(degree, given['expected_terms'], given['stderr'])}."
        )


def _average(degree: Degree, terms: float, stderr: float | None) -> str:
    return f"{terms:.{1 if stderr else 2}f} {'more ' * bool(degree.terms_done)}{unit(degree)}s"


def moved(degree: Degree, result: Result) -> Iterator[str]:
    """The courses that an adviser would not expect where the plan has them."""
    for by, lead in (
        ("plan", "More than a year from the file's plan"),
        ("level", "More than a year ahead of their level"),
    ):
        if rows := [row for row in result.moved if row["by"] == by]:
            usual = ", not {usual_term}" if by == "plan" else ""
            places = (
                f"{degree.labels[row['course']]} (term {row['term']}{usual.format(**row)})" for row in rows
            )
            yield f"{lead}: {'; '.join(places)}."


def fewest_terms(degree: Degree, result: Result) -> Iterator[str]:
    length = in_terms(degree, len(result.terms))
    if result.fewest_terms is None:
        yield f"{length} is the shortest plan found. None has fewer than {result.terms_at_least}."
    else:
        yield f"{length}, if every course is passed. It is proven that no plan is shorter."
    if path := names(degree, result.critical_path, " > "):
        yield f"The critical path, its longest chain of requisites: {path}."


def expected_terms(degree: Degree, result: Result) -> str:
    assert result.value is not None and result.lower is not None
    terms = f"{result.value:.2f} {unit(degree)}s on average"
    if result.status == "optimal":
        return f"{terms}, with the best choice of courses each term. It is proven that no choice does better."
    how = "" if result.stderr is None else f" (simulated, give or take {max(2 * result.stderr, 0.01):.2f})"
    floor = math.floor(result.lower * 100) / 100
    return (
        f"{terms}{how}, for a student who fills each term and puts long chains first. "
        f"It is proven that no way of choosing courses averages less than {floor:.2f}."
    )


def working_ahead(degree: Degree, result: Result) -> Iterator[str]:
    """What a student gains who does not keep to the plan, but takes whatever is best each term."""
    kept = result.following_plan
    gain = kept["expected_terms"] - result.value
    if gain < max(3 * kept["stderr"], 0.005):
        yield "Working ahead of the plan would gain next to nothing."
    else:
        chance = f", and {percent(result.on_time)} would graduate {deadline(degree)}" * (result.on_time > 0)
        yield f"Working ahead, with fuller terms, would save {gain:.2f} {unit(degree)}s on average{chance}."
    if {*result.take} != {*result.terms[0]}:
        credits = counted(degree.credits_of(result.take), "credit")
        yield f"That student begins with {credits}: {names(degree, result.take) or 'no course'}."
        yield from taken_early(degree, result)
    if any(row["chance"] is not None for row in result.audit) or any(c.pinned_term for c in degree.courses):
        yield "That student is not held to the deadlines, and may take a pinned course later."


def taken_early(degree: Degree, result: Result) -> Iterator[str]:
    if result.take_early:
        yield f"Taken over a year early, as that saves time: {names(degree, result.take_early)}."


def on_time(degree: Degree, result: Result) -> Iterator[str]:
    """Of the student who works ahead."""
    how = "" if result.stderr is None else ", by simulation"
    yield f"The chance of graduating {deadline(degree)} is then {percent(result.on_time)}{how}."
    yield from aiming(result)


def aiming(result: Result) -> Iterator[str]:
    if result.best_on_time is not None and result.best_on_time > result.on_time + 0.001:
        yield f"Aiming at that date alone could raise the chance to {percent(result.best_on_time)}."


class AuditRow(NamedTuple):
    depth: int
    name: str
    need: str
    state: str
    courses: str


def audit_rows(degree: Degree, result: Result) -> list[AuditRow]:
    """Without the parts of an alternative that is not chosen. Each of several tables has a heading."""
    rows, audit = [], result.audit
    is_several, table, hidden_below = len({row["table"] for row in audit} - {""}) > 1, "", math.inf
    for row, following in zip(audit, [*audit[1:], None], strict=False):
        if row["depth"] > hidden_below:
            continue
        hidden_below = math.inf if row["met"] else row["depth"]
        if is_several and row["table"] != table:
            rows.append(AuditRow(0, PurePath(table := row["table"]).stem, "", "", ""))
        state = "met already" if row["met_already"] else "planned" if row["met"] else "not chosen"
        has_parts = following is not None and following["depth"] > row["depth"]
        courses = _counted_courses(degree, row, _below(audit, row) if has_parts else set())
        rows.append(AuditRow(row["depth"] + is_several, row["name"], row["need"], state, courses))
    return rows


def _below(audit: Sequence[dict[str, Any]], row: dict[str, Any]) -> set[str]:
    later = audit[next(place for place, other in enumerate(audit) if other is row) + 1 :]
    return {
        key for part in takewhile(lambda part: part["depth"] > row["depth"], later) for key in part["courses"]
    }


def _counted_courses(degree: Degree, row: dict[str, Any], in_parts: set[str]) -> str:
    keys = [key for key in row["courses"] if key not in in_parts]
    if len(keys) > _MOST_ROWS and row["need"].endswith("credits"):
        had = degree.credits_of(key for key in keys if key in degree.passed)
        return (
            f"{counted(len(keys), 'course')} with {row['credits']:g} credits"
            + f", {had:g} of them passed" * bool(had)
        )
    return "; ".join(degree.labels[key] + " (passed)" * (key in degree.passed) for key in keys)


def audit_notes(degree: Degree, result: Result) -> Iterator[str]:
    for row in result.audit:
        if row["chance"] is not None and not row["met_already"]:
            yield (
                f"{row['name']} is due by term {row['by_term']}. "
                f"Of students who follow the plan, {percent(row['chance'])} meet that."
            )
    if result.unused:
        yield f"Passed, but counted for nothing: {names(degree, result.unused)}."


def not_checked(degree: Degree, result: Result) -> Iterator[str]:
    for key, words in result.not_checked.items():
        yield f"{degree.labels[key]} also asks for this, which is not checked: {'; '.join(words)}."
    for key, words in result.ways_round.items():
        yield f"{degree.labels[key]} is planned by its prerequisites. Also allowed: {'; '.join(words)}."


def what_if_lead(degree: Degree, result: Result) -> str:
    if not what_if_rows(degree, result):
        return f"None of the {len(result.what_if)} changes that were tried would save time."
    how = " (simulated)" * any(row["stderr"] is not None for row in result.what_if)
    return (
        f"Of {counted(len(result.what_if), 'change')} tried one at a time, these would save a student "
        f"who works ahead the most {unit(degree)}s on average{how}."
    )


def what_if_rows(degree: Degree, result: Result) -> list[tuple[str, str, str]]:
    """The change, the terms saved, and the fewest terms then."""
    rows, caps_save = [], set()
    for row in result.what_if:
        saved = f"{row['saved']:.2f}"
        is_new = row["kind"] != "credits" or saved not in caps_save  # a still higher cap may add nothing
        if is_new and row["saved"] >= max(0.005, 2 * (row["stderr"] or 0)):
            rows.append((row["change"], saved, str(row["fewest_terms"] or "")))
            caps_save |= {saved} if row["kind"] == "credits" else set()
    return rows[:_MOST_CHANGES]


def graduation_rows(curve: Sequence[float]) -> list[tuple[int, float]]:
    """The terms in which the curve moves, thinned out if they are many."""
    first = next((term for term, chance in enumerate(curve) if chance > 0), 0)
    last = next((term for term, chance in enumerate(curve) if chance >= 0.995), len(curve) - 1)
    step = (last - first) // _MOST_ROWS + 1
    return [(term + 1, curve[term]) for term in [*range(first, last, step), last]]


def bottleneck_rows(degree: Degree, result: Result) -> list[tuple[str, str, str]]:
    """The name, the pass rate and the terms saved."""
    return [
        (degree.labels[key], percent(degree.by_key[key].pass_probability), f"{saved:.2f}")
        for key, saved in list(result.bottlenecks.items())[:_MOST_BOTTLENECKS]
        if saved >= 0.005
    ]


def bottleneck_lead(degree: Degree, result: Result) -> str:
    if not result.bottlenecks:
        return "They were not ranked, because of the time limit or the size of the degree."
    if not bottleneck_rows(degree, result):
        return "No single course delays graduation."
    how = "" if result.stderr is None else " (simulated)"
    return f"The {unit(degree)}s that the average student would save if nobody failed the course{how}."


def bottleneck_ties(result: Result) -> Iterator[str]:
    """A list that is cut among equals would single out some for no reason."""
    saved = [round(terms, 2) for terms in result.bottlenecks.values()]
    if ties := sum(terms == saved[_MOST_BOTTLENECKS - 1] > 0 for terms in saved[_MOST_BOTTLENECKS:]):
        yield f"The last figure also holds for {counted(ties, 'more course')}."


def metric_rows(degree: Degree, result: Result) -> Iterator[tuple[str, str, str]]:
    for name, meaning in METRIC_MEANINGS.items():
        scaled = ", times 2/3 for quarters" * (name == "complexity" and degree.system == "quarter")
        yield name.capitalize(), f"{result.metrics[name]:,}", meaning + scaled


def given_plan(degree: Degree, result: Result) -> Iterator[str]:
    given = result.given_plan
    broken = len(given["broken_rules"])
    yield f"It has {_shape(degree, given['credits'])}."
    if result.terms:
        ours = result.following_plan["expected_terms"]
        rest = "what is left of it" if degree.passed else "it"
        rest += " as far as the rules allow" * bool(broken)
        yield (
            f"Following {rest}, and retaking what is failed, takes about "
            f"{given['expected_terms']:.1f} {unit(degree)}s. "
            f"Our plan has {_shape(degree, result.term_credits)}, and takes about {ours:.1f}."
        )
    yield f"It breaks {counted(broken, 'rule')}:" if broken else "It breaks no rule."


def _shape(degree: Degree, credits: Sequence[float]) -> str:
    span = " to ".join(f"{number:g}" for number in sorted({min(credits), max(credits)}))
    return f"{counted(len(credits), unit(degree))} of {span} credits"
