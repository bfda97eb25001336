"""planc simulate"""

from typing import Annotated

import typer

from ... import api
from ...catalogue import domain_of
from ...core.options import start_budget
from ...loading import load, read_within
from .. import parameters as p
from ..domain_options import with_options
from ..policy_files import with_engine
from ..printing import progress_bar, say, say_json, warn


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve")
    app.command(cls=options)(simulate)


def simulate(
    context: typer.Context,
    name: p.Input,
    episodes: Annotated[int, typer.Option(metavar="N", help="How many episodes to play.")] = 1000,
    simulator: Annotated[str, typer.Option(metavar="NAME", help="builtin or pyrddlgym.")] = "builtin",
    seed: p.Seed = 0,
    policy_file: p.PolicyFile = None,
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    no_cache: p.NoCache = False,
    as_json: p.Json = False,
) -> None:
    """Solve a problem, then play its policy; or play a saved one. The limits apply to the solve."""
    budget = start_budget(time_limit, memory_limit)
    policy, engine = with_engine(policy_file, engine)
    problem = read_within(
        budget, name, lambda: load(name, domain=domain, engine=engine, **context.obj.at("read"))
    )
    with progress_bar() as progress:
        simulation = api.simulate(
            problem,
            policy,
            episodes=episodes,
            seed=seed,
            simulator=simulator,
            engine=engine,
            budget=budget,
            cache=not no_cache,
            progress=progress,
            notify=warn,
            **context.obj.at("compile", "solve"),
        )
    if as_json:
        say_json(simulation.to_dict())
        return
    say(f"{simulation.instance}: {simulation.episodes:,} episodes ({simulation.simulator})")
    say(f"mean {simulation.mean:.4f}, standard error {simulation.stderr:.4f}")
    say(f"the solve gave {simulation.extras['value']:.4f}")
    if details := domain_of(problem).describe_simulation(simulation):
        say(f"\n{details}")
