"""planc compile"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ... import api
from ...core.domain import Problem
from ...errors import InputError, expected_one_of
from ...files.output import replacing
from ...loading import load
from ...pddl.benchmark_folder import task_stem
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import ANSWERED, for_each_input
from ..folders import output_folders
from ..printing import say, say_json

_FORMATS = ("pddl", "drn")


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
    file_format: Annotated[
        str,
        typer.Option("--format", metavar="NAME", help="pddl, or drn: an MDP for the Storm model checker."),
    ] = "pddl",
    as_json: p.Json = False,
) -> int:
    """Write problems as a PDDL benchmark folder, under pddl_out/ or in --out."""
    if file_format not in _FORMATS:
        raise InputError(expected_one_of("a format", file_format, _FORMATS))
    if file_format == "drn" and (strips or context.obj.at("compile").get("encoding")):
        raise InputError("expected --strips and --encoding only with the format pddl, found drn")
    folders = output_folders(inputs, out)

    def compile_one(name: str) -> int:
        problem = load(name, domain=domain, **context.obj.at("read"))
        if file_format == "drn":
            _write_drn(problem, folders[name], context.obj.at("compile"), as_json)
            return ANSWERED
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


def _write_drn(problem: Problem, folder: Path, settings: dict[str, Any], as_json: bool) -> None:
    from ...planners.mdp.drn import drn_lines, storm_property

    mdp, path = api.to_mdp(problem, **settings), folder / f"{task_stem(problem.name)}.drn"
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(
            f"{line}\n" for line in drn_lines(mdp, f"{problem.name}, written by planc", mdp.goals)
        )
    states, formula = len(mdp.states), storm_property(mdp)
    if as_json:
        say_json({"instance": problem.name, "drn_file": str(path), "states": states, "property": formula})
    else:
        say(f"{problem.name}: {path}, {states:,} states; the optimum is the value of {formula}")
