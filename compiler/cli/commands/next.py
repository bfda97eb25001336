"""planc next"""

from typing import Any

import typer

from ... import api
from ...catalogue import declaration_of
from ...core.options import start_budget
from ...loading import load_source, open_input, read_within, recognise
from .. import parameters as p
from ..domain_options import with_options
from ..policy_files import with_engine
from ..printing import progress_bar, say, say_json, warn


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve", "situation")
    app.command("next", short_help="The best move from a given situation.", cls=options)(next_move)


def next_move(
    context: typer.Context,
    name: p.Input,
    policy_file: p.PolicyFile = None,
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    seed: p.Seed = 0,
    no_cache: p.NoCache = False,
    as_json: p.Json = False,
) -> None:
    """The best move from a given situation, and what to expect after it."""
    budget = start_budget(time_limit, memory_limit)
    policy, engine = with_engine(policy_file, engine)
    reading, situation = context.obj.at("read"), context.obj.at("situation")

    def read() -> Any:
        source = open_input(name, domain)
        if not policy:  # which is tied to the problem as it was read without a situation
            # A reader that takes part of the situation knows more of it, such as a passed course's range.
            declared = declaration_of(recognise(source, reading, engine)).at("read")
            reading.update({key: situation.pop(key) for key in [*situation] if key in declared})
        return load_source(source, engine, **reading)

    problem = read_within(budget, name, read)
    with progress_bar() as progress:
        advice = api.advise(
            problem,
            situation,
            policy=policy,
            engine=engine,
            budget=budget,
            seed=seed,
            cache=not no_cache,
            progress=progress,
            notify=warn,
            **context.obj.at("compile", "solve"),
        )
    if as_json:
        say_json({"instance": problem.name, **advice.keys})
    else:
        say(advice.text)
