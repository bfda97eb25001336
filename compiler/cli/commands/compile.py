"""planc compile"""

from typing import Annotated

import typer

from ... import api
from ...loading import load
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import ANSWERED, for_each_input
from ..folders import output_folders
from ..printing import say, say_json


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile")
    app.command("compile", short_help="Write problems as a PDDL benchmark folder.", cls=options)(
        compile_inputs
    )


def compile_inputs(
    context: typer.Context,
    inputs: p.Inputs,
    out: p.Out = None,
    domain: p.DomainFile = None,
    strips: Annotated[
        bool, typer.Option("--strips", help="Compile further, to pure STRIPS with costs.")
    ] = False,
    as_json: p.Json = False,
) -> int:
    """Write problems as a PDDL benchmark folder, under pddl_out/ or in --out."""
    folders = output_folders(inputs, out)

    def compile_one(name: str) -> int:
        problem = load(name, domain=domain, **context.obj.at("read"))
        compiled = api.compile(problem, strips=strips, **context.obj.at("compile"))
        domain_file, problem_file = compiled.write(folders[name])
        if as_json:
            say_json(
                {"instance": problem.name, "domain_file": str(domain_file), "problem_file": str(problem_file)}
            )
        else:
            say(f"{problem.name}: {domain_file} {problem_file}")
        return ANSWERED

    return for_each_input(inputs, compile_one)
