"""planc degree"""

from typing import Annotated

import typer

from ... import api
from ...core.options import start_budget
from ...files.output import write_file
from ...loading import load, read_within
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
    files: Annotated[list[str], typer.Argument(metavar="FILE", help=_FILES_HELP)],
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
    Several degrees end with a table that compares them, which --out also writes as comparison.csv.
    """
    from ...degree.report.comparison import Figures, comparison_csv, comparison_text, figures_of
    from ...degree.report.handout import handout_files

    folders = output_folders(files, out) if out else {}
    figures: dict[str, Figures] = {name: {"status": "no answer"} for name in files}

    def plan_one(name: str) -> int:
        budget = start_budget(time_limit, memory_limit)
        problem = read_within(budget, name, lambda: load(name, rules="degree", **context.obj.at("read")))
        result = api.solve(
            problem,
            engine=engine,
            planner=planner,
            validate=validate,
            budget=budget,
            seed=seed,
            **context.obj.at("compile", "solve"),
        )
        show_result(problem, result, as_json)
        figures[name] = figures_of(problem, result)
        if folders and result.status.answered:
            page, plan = handout = handout_files(problem, result, folders[name] / task_stem(name))
            save_result(folders[name], result, api.compile(problem, **context.obj.at("compile")), handout)
            if not as_json:
                say(f"The page is {page}, and the degree plan is {plan}.")
        return exit_code(result)

    code = for_each_input(files, plan_one)
    if len(figures) > 1 and any("degree" in row for row in figures.values()):
        rows = [{"file": name, **row} for name, row in figures.items()]
        saved = out and write_file(out / "comparison.csv", comparison_csv(rows))
        if not as_json:
            say(f"\n{comparison_text(rows)}" + (f"\nThe table is also in {saved}." if saved else ""))
    return code
