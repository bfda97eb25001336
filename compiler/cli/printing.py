"""Answers go to standard output; progress and complaints to standard error."""

import json
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from ..catalogue import domain_of
from ..core.domain import Problem
from ..core.options import Progress
from ..core.result import Result, Status, json_ready
from ..errors import InputWarning

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_NO_ANSWER = {
    Status.UNSOLVABLE: "proven to have no solution",
    Status.TIMEOUT: "the time limit left no answer",
    Status.MEMOUT: "the memory limit left no answer",
}


_held_warnings: list[str] = []


def say(text: str) -> None:
    _release_warnings()
    print(_CONTROL_CHARACTERS.sub("?", text), flush=True)


def warn(line: str) -> None:
    with suppress(OSError):  # a log that is full or closed is no reason to lose the answer
        print(_CONTROL_CHARACTERS.sub("?", line), file=sys.stderr, flush=True)


@contextmanager
def input_warnings_as_lines() -> Iterator[None]:
    """Each once, just before the answer, and without Python's file and line, which mean nothing to a user."""
    said: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **keywords: Any) -> None:
        if not issubclass(category, InputWarning):
            show_other(message, category, *place, **keywords)
        elif str(message) not in said:
            said.add(str(message))
            _held_warnings.append(str(message))

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show
        try:
            yield
        finally:
            _release_warnings()


def drop_warnings() -> None:
    """Bad input gets one line, and what was assumed about it no longer matters."""
    _held_warnings.clear()


def _release_warnings() -> None:
    while _held_warnings:
        warn(_held_warnings.pop(0))


def say_json(record: Mapping[str, Any]) -> None:
    _release_warnings()
    print(json.dumps(json_ready(record)), flush=True)


def show_result(problem: Problem, result: Result, as_json: bool) -> None:
    if as_json:
        say_json(result.to_dict())
        return
    say(f"{result.instance}: {result.status} ({result.engine}, {result.seconds:.1f} s)")
    if result.status.answered:
        say(f"\n{domain_of(problem).describe(problem, result).rstrip()}\n")
    say("\n".join(_figures(result, domain_of(problem).noun_for_value(result))) + "\n")


def _figures(result: Result, noun: str) -> Iterator[str]:
    if result.value is None:
        yield _NO_ANSWER[result.status]
    elif result.status is Status.OPTIMAL:
        yield _figure("value", result.value, f"the optimal {noun}, proven")
        return
    else:
        how = "" if result.stderr is None else f", simulated (standard error {result.stderr:.2g})"
        yield _figure("value", result.value, f"the {noun} of this solution{how}")
    for side, bound, relation in (("lower", result.lower, "at least"), ("upper", result.upper, "at most")):
        if bound is not None:
            how = "with 99.9 % confidence, from simulation" if result.simulated_bound == side else "proven"
            yield _figure(side, bound, f"the optimal {noun} is {relation} this, {how}")


def _figure(key: str, number: float, meaning: str) -> str:
    digits = f"{number:.3g}" if 0 < abs(number) < 0.001 else f"{number + 0.0:.4f}".rstrip("0").rstrip(".")
    return f"{key:<10}{digits:>12}  {meaning}"


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yields the `progress` callback. The bar appears at its first call, and only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TimeRemainingColumn(),
    )
    bar = bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=None)

    def update(label: str, done: float, total: float | None) -> None:
        bar.start()
        bar.update(task, description=label, completed=done, total=total)

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
