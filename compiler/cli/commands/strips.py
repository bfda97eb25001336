"""planc strips"""

from pathlib import Path
from typing import Annotated

import typer

from ...errors import InputError
from ...files.output import replacing
from ...pddl.benchmark_folder import is_foreign
from ...strips import read_task
from .. import parameters as p
from ..printing import say, say_json
from .plan import DomainFile, ProblemFile


def register(app: typer.Typer) -> None:
    app.command(short_help="Compile a PDDL task down to STRIPS.")(strips)


def strips(
    domain: DomainFile,
    problem: ProblemFile,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder.")] = Path(
        "pddl_out/strips"
    ),
    no_costs: Annotated[
        bool, typer.Option("--no-costs", help="Leave out action costs, for planners that cannot read them.")
    ] = False,
    as_json: p.Json = False,
) -> None:
    """Compile a PDDL task down to STRIPS, as DIR/domain.pddl and DIR/problem.pddl.

    The optimal cost stays the same. `planc interpret PROBLEM PLANFILE --domain DOMAIN` maps a plan back.
    """
    from ...pddl.compiled_task import as_number, compile_pddl
    from ...pddl.passes.pipeline import Form

    domain_file, problem_file = out / "domain.pddl", out / "problem.pddl"
    for path in (domain_file, problem_file):
        if path.resolve() in (Path(domain).resolve(), Path(problem).resolve()):
            raise InputError("this would overwrite the input: choose another --out", str(path))
        if is_foreign(path):
            raise InputError("planc did not write this file: choose another --out", str(path))
    compiled = compile_pddl(read_task(domain, problem), Form.NO_COSTS if no_costs else Form.STRIPS)
    with replacing(domain_file) as new_domain, replacing(problem_file) as new_problem:
        new_domain.write_text(compiled.domain_pddl, encoding="utf-8")
        new_problem.write_text(compiled.problem_pddl, encoding="utf-8")
    unit = as_number(compiled.model.cost_unit)
    if as_json:
        files = {"domain_file": str(domain_file), "problem_file": str(problem_file)}
        say_json({"instance": problem, **files, "actions": len(compiled.model.actions), "cost_unit": unit})
    else:
        scaled = "" if unit == 1 else f" (costs are scaled to whole numbers, in units of {unit})"
        say(f"{problem}: {domain_file} {problem_file}{scaled}")
