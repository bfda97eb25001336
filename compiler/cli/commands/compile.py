"""planc compile"""

from typing import Annotated, Any

import typer

from ... import api
from ...loading import load
from .. import parameters as p
from ..degree_options import degree_options
from ..exit_codes import ANSWERED, for_each_input
from ..folders import output_folders
from ..printing import say, say_json


def register(app: typer.Typer) -> None:
    app.command("compile", short_help="Write problems as a PDDL benchmark folder.")(compile_inputs)


@degree_options()
def compile_inputs(
    inputs: p.Inputs,
    out: p.Out = None,
    domain: p.DomainFile = None,
    encoding: p.Encoding = None,
    strips: Annotated[
        bool, typer.Option("--strips", help="Compile further, to pure STRIPS with costs.")
    ] = False,
    no_prune: p.NoPrune = False,
    per_semester: p.PerSemester = None,
    horizon: p.Horizon = None,
    penalty: p.Penalty = None,
    rules: p.Rules = None,
    as_json: p.Json = False,
    **degree: Any,
) -> int:
    """Write problems as a PDDL benchmark folder, under pddl_out/ or in --out."""
    folders = output_folders(inputs, out)

    def compile_one(name: str) -> int:
        problem = load(
            name,
            domain=domain,
            per_semester=per_semester,
            horizon=horizon,
            penalty=penalty,
            rules=rules,
            **degree,
        )
        compiled = api.compile(problem, encoding=encoding, prune=not no_prune, strips=strips)
        domain_file, problem_file = compiled.write(folders[name])
        if as_json:
            say_json(
                {"instance": problem.name, "domain_file": str(domain_file), "problem_file": str(problem_file)}
            )
        else:
            say(f"{problem.name}: {domain_file} {problem_file}")
        return ANSWERED

    return for_each_input(inputs, compile_one)
