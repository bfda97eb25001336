"""A degree's answer for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ...core.result import Result
from ...files.text_table import text_table
from ..model import Degree
from ..words import counted, percent
from . import answers

_WIDTH = 100
_BAR = 30
_MOST_BROKEN = 12
_DONE = "Every requirement is met: there is nothing left to take."


def describe_result(degree: Degree, result: Result) -> str:
    return "\n\n".join(
        [f"{degree.title}: {answers.summary(degree, result.terms)}", *_sections(degree, result)]
    )


def describe_advice(degree: Degree, result: Result, terms: Sequence[Sequence[str]]) -> str:
    if not terms:
        return _DONE
    now = [degree.labels[key] for key in result.take] or ["Nothing: what is needed is not offered yet."]
    fewest = answers.fewest_terms(degree, result)
    longer = (
        f"The shortest plan has {counted(len(result.terms), degree.system)}, but risks more after a failure."
    )
    sections = [
        _section(f"Take now ({degree.start}, {counted(degree.credits_of(result.take), 'credit')})", now),
        _section("The plan from there", [longer] * (len(terms) > len(result.terms)), _plan(degree, terms)),
        _section("The fewest terms possible", fewest),
        _section(
            "The terms to expect", [answers.expected_terms(degree, result), *answers.on_time(degree, result)]
        ),
        _section("Assumed", result.assumptions),
    ]
    return "\n\n".join(sections)


def graduation_table(curve: Sequence[float]) -> str:
    rows = [
        (term, percent(chance), "#" * round(chance * _BAR)) for term, chance in answers.graduation_rows(curve)
    ]
    return text_table(("By term", "Graduated", ""), rows, ">><")


def _sections(degree: Degree, result: Result) -> Iterator[str]:
    if result.terms:
        yield _section("What to take each term", [], _plan(degree, result.terms))
        yield _section("The fewest terms possible", answers.fewest_terms(degree, result))
        expected = [answers.expected_terms(degree, result), *answers.working_ahead(degree, result)]
        yield _section("The terms to expect, once courses get failed", expected)
        yield _section(
            "The chance of graduating", answers.on_time(degree, result), graduation_table(result.graduation)
        )
        rows = answers.bottleneck_rows(degree, result)
        table = text_table(("Course", "Pass rate", "Saved"), rows, "<>>") if rows else ""
        table = "\n".join([table, *answers.bottleneck_ties(result)])
        yield _section(
            "The courses that cost the most time", [answers.bottleneck_lead(degree, result)], table
        )
    else:
        yield _DONE
    metrics = text_table(("Metric", "Sum", "Of"), answers.metric_rows(degree, result), "<><")
    yield _section("Curricular Analytics metrics", [], metrics)
    if result.given_plan:
        broken = result.given_plan["broken_rules"]
        more = [f"And {len(broken) - _MOST_BROKEN} more, which --json lists."] * (len(broken) > _MOST_BROKEN)
        lines = [*answers.given_plan(degree, result), *(f"- {rule}" for rule in broken[:_MOST_BROKEN]), *more]
        yield _section("The plan in the file", lines)
    yield _section("Assumed", result.assumptions)


def _section(heading: str, sentences: Iterable[str], table: str = "") -> str:
    lines = (
        textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in sentences
    )
    return heading + "\n" + textwrap.indent("\n".join(filter(None, [*lines, table])), "  ")


def _plan(degree: Degree, terms: Sequence[Sequence[str]]) -> str:
    rows: list[Sequence[object]] = []
    for term, keys in enumerate(terms):
        first, *rest = _packed([degree.labels[key] for key in keys] or ["(nothing)"], _WIDTH - 23)
        rows.append((term + 1, degree.season(term), f"{degree.credits_of([*keys]):g}", first))
        rows += [("", "", "", line) for line in rest]
    return text_table(("Term", "", "Credits", "Courses"), rows, "><><")


def _packed(names: list[str], width: int) -> list[str]:
    """Lines that break between names only."""
    lines = names[:1]
    for name in names[1:]:
        if len(lines[-1]) + len(name) + 3 > width:
            lines[-1:] = [lines[-1] + ";", name]
        else:
            lines[-1] += f"; {name}"
    return lines
