"""planc interpret"""

from typing import Annotated

import typer

from ... import interpreting
from ...loading import load
from .. import parameters as p
from ..domain_options import with_options
from ..printing import show_result


def register(app: typer.Typer) -> None:
    options = with_options("read")
    app.command(short_help="Check another planner's plan, and map it back.", cls=options)(interpret)


def interpret(
    context: typer.Context,
    name: p.Input,
    plan_file: Annotated[str, typer.Argument(metavar="PLANFILE", help="A plan, as any planner wrote it.")],
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The plan's encoding, if not any.")
    ] = None,
    domain: p.DomainFile = None,
    as_json: p.Json = False,
) -> None:
    """Check a plan that some planner found for planc's PDDL, and give the answer that it stands for.

    The plan may be for any encoding, or for its STRIPS form. The first step that fails is named.
    """
    problem = load(name, domain=domain, **context.obj.at("read"))
    show_result(problem, interpreting.interpret(problem, plan_file, encoding=encoding), as_json)
