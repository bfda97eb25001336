"""The answers to an adviser's questions as sentences, for the terminal and for the page."""

import math
from collections.abc import Iterator, Sequence

from ...core.result import Result
from ..model import Degree
from ..words import counted, percent

_MOST_BOTTLENECKS = 8
_MOST_ROWS = 14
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


def fewest_terms(degree: Degree, result: Result) -> Iterator[str]:
    length = counted(len(result.terms), degree.system)
    if result.fewest_terms is None:
        yield f"{length} is the shortest plan found. None has fewer than {result.terms_at_least}."
    else:
        yield f"{length}, if every course is passed. It is proven that no plan is shorter."
    if path := names(degree, result.critical_path, " > "):
        yield f"The critical path, its longest chain of requisites: {path}."


def expected_terms(degree: Degree, result: Result) -> str:
    assert result.value is not None and result.lower is not None
    terms = f"{result.value:.2f} {degree.system}s on average"
    if result.status == "optimal":
        return f"{terms}, with the best choice of courses each term. It is proven that no choice does better."
    how = "" if result.stderr is None else f" (simulated, give or take {max(2 * result.stderr, 0.01):.2f})"
    floor = math.floor(result.lower * 100) / 100
    return (
        f"{terms}{how}, for a student who fills each term and puts long chains first. "
        f"It is proven that no way of choosing courses averages less than {floor:.2f}."
    )


def working_ahead(degree: Degree, result: Result) -> Iterator[str]:
    """How the student behind the forecast differs from one who keeps to the plan."""
    if {*result.take} != {*result.terms[0]}:
        credits = counted(degree.credits_of(result.take), "credit")
        yield f"That student begins with {credits}: {names(degree, result.take) or 'no course'}."
    kept, stderr = result.following_plan["expected_terms"], result.following_plan["stderr"]
    if kept - max(3 * stderr, 0.05) > result.value:
        yield f"Keeping to the plan above, and retaking what is failed, takes about {kept:.1f}."


def on_time(degree: Degree, result: Result) -> Iterator[str]:
    span = counted(result.within, f"more {degree.system}" if degree.passed else degree.system)
    how = "" if result.stderr is None else ", by simulation"
    yield f"The chance of graduating within {span} is {percent(result.on_time)}{how}."
    if result.best_on_time is not None and result.best_on_time > result.on_time + 0.001:
        yield f"A student who aimed at that date alone could raise it to {percent(result.best_on_time)}."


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
    return f"The {degree.system}s that the average student would save if nobody failed the course{how}."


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
            f"{given['expected_terms']:.1f} {degree.system}s. "
            f"Our plan has {_shape(degree, result.term_credits)}, and takes about {ours:.1f}."
        )
    yield f"It breaks {counted(broken, 'rule')}:" if broken else "It breaks no rule."


def _shape(degree: Degree, credits: Sequence[float]) -> str:
    span = " to ".join(f"{number:g}" for number in sorted({min(credits), max(credits)}))
    return f"{counted(len(credits), degree.system)} of {span} credits"
