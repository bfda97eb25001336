"""planc strips"""

from pathlib import Path
from typing import Annotated

import typer

from ...errors import InputError
from ...files.together import write_files
from ...pddl.benchmark_folder import is_foreign, readme_text
from ...planners.classical.task import WITHOUT_INVARIANTS
from ...strips import read_task
from .. import parameters as p
from ..printing import say, say_json, warn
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
    files = {domain_file: compiled.domain_pddl, problem_file: compiled.problem_pddl}
    if not is_foreign(readme := out / "README.md"):
        origin = {problem_file.name: f"Compiled from {Path(problem).name}."}
        files[readme] = readme_text(origin, per_task=False, staged=compiled.task.is_staged)
    write_files(files)
    if compiled.task.is_staged:
        option = " ".join(WITHOUT_INVARIANTS)
        warn(f"{problem}: Fast Downward's translator may stall on this task without {option}")
    unit = as_number(compiled.model.cost_unit)
    if as_json:
        names = {"domain_file": str(domain_file), "problem_file": str(problem_file)}
        say_json({"instance": problem, **names, "actions": len(compiled.model.actions), "cost_unit": unit})
    else:
        scaled = "" if unit == 1 else f" (costs are scaled to whole numbers, in units of {unit})"
        say(f"{problem}: {domain_file} {problem_file}{scaled}")
