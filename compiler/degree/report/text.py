"""A degree's answer for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from ...core.result import Result
from ...files.text_table import text_table
from ..model import Degree
from ..words import counted, percent
from . import answers

_WIDTH = 100
_BAR = 30
_NAME = 32  # of a requirement
_MOST_BROKEN = 12
_DONE = "Every requirement is met: there is nothing left to take."


def describe_result(degree: Degree, result: Result) -> str:
    opening = [f"{degree.title}: {answers.summary(degree, result.terms)}"]
    if result.given_plan and (broken := result.given_plan["broken_rules"]):
        opening.append(f"The plan in the file breaks {counted(len(broken), 'rule')}, listed near the end.")
    return "\n\n".join(["\n".join(opening), *_sections(degree, result)])


def describe_advice(degree: Degree, result: Result, terms: Sequence[Sequence[str]]) -> str:
    if not terms:
        return _DONE
    now = [degree.labels[key] for key in terms[0]] or ["Nothing: what is needed is not offered yet."]
    now += answers.taken_early(degree, result) if terms[0] == result.take else ()
    fewest = answers.fewest_terms(degree, result)
    shortest = answers.in_terms(degree, len(result.terms))
    longer = f"The shortest plan has {shortest}, but risks more after a failure."
    sections = [
        _section(f"Take now ({degree.term_name(0)}, {counted(degree.credits_of(terms[0]), 'credit')})", now),
        _section("The plan from there", [longer] * (len(terms) > len(result.terms)), _plan(degree, terms)),
        _section("The fewest terms possible", fewest),
        _section(
            "The terms to expect", [answers.expected_terms(degree, result), *answers.on_time(degree, result)]
        ),
        _section("Assumed", [*answers.not_checked(degree, result), *result.assumptions]),
    ]
    return "\n\n".join(sections)


def graduation_table(curve: Sequence[float]) -> str:
    rows = [
        (term, percent(chance), "#" * round(chance * _BAR)) for term, chance in answers.graduation_rows(curve)
    ]
    return text_table(("By term", "Graduated", ""), rows, ">><")


def _graduation(degree: Degree, result: Result) -> str:
    """For those who follow the plan, and beside it for those who work ahead."""
    kept, ahead = result.following_plan["graduation"], result.graduation
    first = next((term for term, chance in enumerate(ahead) if chance > 0), 0)
    terms = [
        term for term, _ in answers.graduation_rows([max(c, 1e-9 * (t >= first)) for t, c in enumerate(kept)])
    ]
    rows = [
        (
            degree.number(term - 1),
            percent(kept[term - 1]),
            percent(ahead[term - 1]) if ahead[term - 1 :] else "over 99.9 %",
            "#" * round(kept[term - 1] * _BAR),
        )
        for term in terms
    ]
    return text_table(("By term", "On the plan", "Working ahead", ""), rows, ">>><")


def _audit(degree: Degree, result: Result) -> str:
    found = answers.audit_rows(degree, result)
    indented = [
        textwrap.wrap(
            row.name, _NAME, initial_indent="  " * row.depth, subsequent_indent="  " * row.depth + " "
        )
        for row in found
    ]
    width = _WIDTH - 32 - max(len(line) for lines in indented for line in ["Requirement", *lines])
    rows = [
        cells
        for row, name in zip(found, indented, strict=True)
        for cells in zip_longest(
            name, [row.need], [row.state], _packed(row.courses.split("; "), width), fillvalue=""
        )
    ]
    return text_table(("Requirement", "Needs", "", "Counted for it"), rows, "<<<<")


def _sections(degree: Degree, result: Result) -> Iterator[str]:
    if result.terms:
        plan = "\n".join([_plan(degree, result.terms), *map(_filled, answers.moved(degree, result))])
        yield _section("What to take each term", [], plan)
        yield _section(
            "The chance of graduating", answers.headline(degree, result), _graduation(degree, result)
        )
        yield _section("The fewest terms possible", answers.fewest_terms(degree, result))
        ahead = [*answers.working_ahead(degree, result), *answers.aiming(result)]
        yield _section("Working ahead", [answers.expected_terms(degree, result), *ahead])
        rows = answers.bottleneck_rows(degree, result)
        table = text_table(("Course", "Pass rate", "Saved"), rows, "<>>") if rows else ""
        table = "\n".join([table, *answers.bottleneck_ties(result)])
        yield _section(
            "The courses that cost the most time", [answers.bottleneck_lead(degree, result)], table
        )
    else:
        yield _DONE
    if result.audit or result.unused:
        lines = [_audit(degree, result)] if result.audit else []
        lines += map(_filled, answers.audit_notes(degree, result))
        yield _section("What counts for what", [], "\n".join(lines))
    if result.what_if is not None:
        rows = [(saved, fewest, change) for change, saved, fewest in answers.what_if_rows(degree, result)]
        table = text_table(("Saved", "Fewest terms", "Change"), rows, ">><") if rows else ""
        yield _section("What would save time", [answers.what_if_lead(degree, result)], table)
    metrics = text_table(("Metric", "Sum", "Of"), answers.metric_rows(degree, result), "<><")
    yield _section("Curricular Analytics metrics", [], metrics)
    if result.given_plan:
        broken = result.given_plan["broken_rules"]
        more = [f"And {len(broken) - _MOST_BROKEN} more, which --json lists."] * (len(broken) > _MOST_BROKEN)
        lines = [*answers.given_plan(degree, result), *(f"- {rule}" for rule in broken[:_MOST_BROKEN]), *more]
        yield _section("The plan in the file", lines)
    if unchecked := [*answers.not_checked(degree, result)]:
        yield _section("Not checked", unchecked)
    yield _section("Assumed", result.assumptions)


def _filled(sentence: str) -> str:
    return textwrap.fill(sentence, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _section(heading: str, sentences: Iterable[str], table: str = "") -> str:
    lines = map(_filled, sentences)
    return heading + "\n" + textwrap.indent("\n".join(filter(None, [*lines, table])), "  ")


def _plan(degree: Degree, terms: Sequence[Sequence[str]]) -> str:
    rows: list[Sequence[object]] = []
    for term, keys in enumerate(terms):
        first, *rest = _packed([degree.labels[key] for key in keys] or ["(nothing)"], _WIDTH - 23)
        rows.append((degree.number(term), degree.term_name(term), f"{degree.credits_of([*keys]):g}", first))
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
