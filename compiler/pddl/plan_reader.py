"""Plans as planners write them: bracketed or bare, numbered or timed, in any case, with comments."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..errors import shown
from ..files.source import Source
from .formulas import Words
from .task import Task

_LABEL = re.compile(r"(?:step\s*)?(?P<time>\d{1,15}(?:\.\d{1,15})?)\s*(?::|[.)](?=\s|\())\s*")
_DURATION_OR_COST = re.compile(r"(?:\[[^\[\]]*\]?|(?<=[^\s)]\s)\(\d+\))$")
_BRACKETED = re.compile(r"\(([^()]*)\)")
_CALLED = re.compile(r"([^\s(),]++)(?:\(([^()]*)\))?")
_FF_PLAN = re.compile(r"found legal plan as follows(.*?)(?:plan cost:|time spent:|\Z)", re.DOTALL)
_STARTS_WITH_CALL = re.compile(r"^[ \t]*[\w-]+\((?:[^\s(),]+(?:, ?[^\s(),]+)*)?\)[ \t]*$", re.MULTILINE)
_HEADINGS = ("sequentialplan:", "plan:", "step")


class Step(NamedTuple):
    words: Words
    line: int
    time: float | None = None


def read_plan(source: Source) -> list[Step]:
    text, first_line = source.text.lower(), 1
    if section := _FF_PLAN.search(text):  # FF prints its plan amid its log, with a goal action of its own
        text, first_line = section[1], text.count("\n", 0, section.start(1)) + 1
    steps = []
    for number, line in enumerate(_without_outer_brackets(text).split("\n"), first_line):
        found = _steps_in(line, number)
        if found is None:
            raise source.error(
                f"expected a step such as (action object ...), found {shown(line.strip())}", number
            )
        steps += found
    if section and steps and steps[-1].words == ("reach-goal",):
        steps.pop()
    timed = all(step.time is not None for step in steps)
    return sorted(steps, key=lambda step: step.time or 0) if timed else steps


def read_plan_text(text: str) -> list[Step]:
    """For a string from Python, which may also be any text with the steps somewhere in it, in brackets."""
    amid_prose = "\n".join(f"({step})" for step in _BRACKETED.findall(re.sub(r";.*", "", text)))
    if not amid_prose or _FF_PLAN.search(text.lower()) or _STARTS_WITH_CALL.search(text):
        return read_plan(Source("the plan", text))
    return read_plan(Source("the plan", amid_prose))


def steps_in_log(lines: Iterable[str], task: Task) -> list[Words]:
    """The lines of a planner's output that are steps of this task."""
    return [
        step.words
        for line in lines
        for step in _steps_in(line.lower(), 0) or ()
        if (action := task.action_named.get(step.words[0])) and len(action.parameters) == len(step.words) - 1
    ]


def _without_outer_brackets(text: str) -> str:
    """Lisp planners put the whole plan in one list."""
    text = re.sub(r"[;#].*", "", text)
    if re.match(r"\s*+\(\s*+[()]", text) and text.rstrip().endswith(")"):
        return text.replace("(", " ", 1).rstrip()[:-1]
    return text


def _steps_in(line: str, number: int) -> list[Step] | None:
    """None if the line is something else."""
    line = " ".join(line.partition(";")[0].split())
    if line in _HEADINGS:
        return []
    time = None
    if label := _LABEL.match(line):
        line, time = line[label.end() :], float(label["time"])
    line = _DURATION_OR_COST.sub("", line).strip()
    if line.startswith("("):
        steps, rest = _BRACKETED.findall(line), _BRACKETED.sub("", line)
    elif "(" in line:
        steps, rest = [" ".join(call) for call in _CALLED.findall(line)], _CALLED.sub("", line)
    else:
        steps, rest = [line] if line else [], ")" * (")" in line)
    words = [tuple(step.replace(",", " ").split()) for step in steps]
    if rest.replace(",", "").strip() or not all(words):
        return None
    return [Step(step, number, time) for step in words]
