"""planc next"""

from typing import Annotated, Any

import typer
from typer import Option

from ... import api
from ...loading import load
from .. import parameters as p
from ..degree_options import degree_options
from ..printing import progress_bar, say, say_json, warn


def register(app: typer.Typer) -> None:
    app.command("next", short_help="The best move from a given situation.")(next_move)


@degree_options(but="passed")
def next_move(
    name: p.Input,
    passed: Annotated[str | None, Option(metavar="A,B", help="Advising and degrees: courses passed.")] = None,
    failed: Annotated[
        str | None, Option(metavar="C,D", help="Advising: courses tried and not passed.")
    ] = None,
    semester: Annotated[
        int | None, Option(metavar="N", help="Advising: the coming semester, from 1.")
    ] = None,
    dice: Annotated[
        str | None, Option(metavar="3r,3b,5r,6g,1r", help="Dice: values and colours showing.")
    ] = None,
    rolls_left: Annotated[
        int | None, Option(metavar="N", help="Dice: rerolls left in this round, 0-2.")
    ] = None,
    taken: Annotated[str | None, Option(metavar="ones,reds", help="Dice: categories filled so far.")] = None,
    value_level: Annotated[int | None, Option(metavar="N", help="Dice: the value bonus level.")] = None,
    color_level: Annotated[
        int | None,
        Option("--color-level", "--colour-level", metavar="N", help="Dice: the colour bonus level."),
    ] = None,
    state: Annotated[
        list[str] | None,
        Option(metavar="'on(a), ~on(b), n=2'", help="RDDL: the fluents that differ from the initial state."),
    ] = None,
    step: Annotated[int | None, Option(metavar="N", help="RDDL: the coming step, from 1.")] = None,
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    seed: p.Seed = 0,
    per_semester: p.PerSemester = None,
    horizon: p.Horizon = None,
    penalty: p.Penalty = None,
    rules: p.Rules = None,
    no_cache: p.NoCache = False,
    as_json: p.Json = False,
    **degree: Any,
) -> None:
    """The best move from a given situation, and what to expect after it."""
    problem = load(
        name,
        domain=domain,
        engine=engine,
        per_semester=per_semester,
        horizon=horizon,
        penalty=penalty,
        rules=rules,
        **degree,
    )
    situation = {
        "passed": passed,
        "failed": failed,
        "semester": semester,
        "dice": dice,
        "rolls_left": rolls_left,
        "taken": taken,
        "value_level": value_level,
        "color_level": color_level,
        "state": ", ".join(filter(str.strip, state)) if state else None,
        "step": step,
    }
    with progress_bar() as progress:
        advice = api.advise(
            problem,
            situation,
            engine=engine,
            time_limit=time_limit,
            memory_limit=memory_limit,
            seed=seed,
            cache=not no_cache,
            progress=progress,
            notify=warn,
        )
    if as_json:
        say_json({"instance": problem.name, **advice.keys})
    else:
        say(advice.text)
