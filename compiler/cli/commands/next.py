"""planc next"""

import typer

from ... import api
from ...core.options import start_budget
from ...loading import load, read_within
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
    problem = read_within(
        budget, name, lambda: load(name, domain=domain, engine=engine, **context.obj.at("read"))
    )
    with progress_bar() as progress:
        advice = api.advise(
            problem,
            context.obj.at("situation"),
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
