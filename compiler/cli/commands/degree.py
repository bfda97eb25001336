"""planc degree"""

from typing import Annotated

import typer

from ... import api
from ...loading import load
from ...pddl.benchmark_folder import task_stem
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import exit_code, for_each_input
from ..folders import output_folders, save_result
from ..printing import say, show_result

_FILES_HELP = "A Curricular Analytics CSV, or a table of courses as CSV or .xlsx."


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve", only="degree")
    app.command(
        "degree", short_help="Plan a real degree term by term, and forecast graduation.", cls=options
    )(plan_degree)


def plan_degree(
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help=_FILES_HELP)],
    out: p.Out = None,
    engine: Annotated[str, typer.Option(metavar="NAME", help="auto, fast-downward, milp or exact.")] = "auto",
    planner: p.Planner = None,
    validate: p.Validate = False,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    seed: p.Seed = 0,
    as_json: p.Json = False,
) -> int:
    """Plan a real degree under a university's rules: what to take each term, and how long graduating takes.

    With --out, also write a page to hand over, the plan in Curricular Analytics' format, and the PDDL.
    """
    from ...degree.report.handout import write_handout

    folders = output_folders(files, out) if out else {}

    def plan_one(name: str) -> int:
        problem = load(name, rules="degree", **context.obj.at("read"))
        result = api.solve(
            problem,
            engine=engine,
            planner=planner,
            validate=validate,
            time_limit=time_limit,
            memory_limit=memory_limit,
            seed=seed,
            **context.obj.at("compile", "solve"),
        )
        show_result(problem, result, as_json)
        if folders and result.status.answered:
            save_result(folders[name], result, api.compile(problem, **context.obj.at("compile")))
            page, plan = write_handout(problem, result, folders[name] / task_stem(name))
            if not as_json:
                say(f"The page is {page}, and the degree plan is {plan}.")
        return exit_code(result)

    return for_each_input(files, plan_one)
