"""planc draw"""

from pathlib import Path
from typing import Annotated

import typer

from ... import api
from ...core.options import start_budget
from ...loading import load, read_within
from .. import parameters as p
from ..domain_options import with_options
from ..printing import say, say_json


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve")
    app.command(short_help="Draw a problem with its solution.", cls=options)(draw)


def draw(
    context: typer.Context,
    name: p.Input,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="FILE.svg or FILE.png.")],
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    as_json: p.Json = False,
) -> None:
    """Draw a problem with its solution: a prerequisite graph, a degree's plan, or a board."""
    budget = start_budget(time_limit, memory_limit)
    problem = read_within(budget, name, lambda: load(name, domain=domain, **context.obj.at("read")))
    settings = context.obj.at("compile", "solve")
    api.draw(problem, output, engine=engine, budget=budget, **settings)
    if as_json:
        say_json({"instance": problem.name, "file": str(output)})
    else:
        say(f"{problem.name}: {output}")
