"""planc draw"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ... import api
from ...loading import load
from .. import parameters as p
from ..degree_options import degree_options
from ..printing import say, say_json


def register(app: typer.Typer) -> None:
    app.command(short_help="Draw a problem with its solution.")(draw)


@degree_options()
def draw(
    name: p.Input,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="FILE.svg or FILE.png.")],
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    per_semester: p.PerSemester = None,
    horizon: p.Horizon = None,
    penalty: p.Penalty = None,
    rules: p.Rules = None,
    as_json: p.Json = False,
    **degree: Any,
) -> None:
    """Draw a problem with its solution: a prerequisite graph, a degree's plan, or a board."""
    problem = load(
        name,
        domain=domain,
        per_semester=per_semester,
        horizon=horizon,
        penalty=penalty,
        rules=rules,
        **degree,
    )
    api.draw(problem, output, engine=engine, time_limit=time_limit, memory_limit=memory_limit)
    if as_json:
        say_json({"instance": problem.name, "file": str(output)})
    else:
        say(f"{problem.name}: {output}")
