"""planc solve"""

import typer

from ... import api
from ...catalogue import domain_of
from ...core.options import start_budget
from ...loading import load, read_within
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import exit_code, for_each_input
from ..folders import output_folders, save_result
from ..planner_log import planner_log
from ..policy_files import check_one_input, check_saving, save_policy
from ..printing import progress_bar, show_result, warn


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve")
    app.command(short_help="Solve problems, with bounds on the optimum.", cls=options)(solve)


def solve(
    context: typer.Context,
    inputs: p.Inputs,
    domain: p.DomainFile = None,
    engine: p.Engine = "auto",
    planner: p.Planner = None,
    planner_command: p.PlannerCommand = None,
    search: p.Search = None,
    log: p.Log = None,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    out: p.Out = None,
    policy_file: p.SavePolicy = None,
    seed: p.Seed = 0,
    validate: p.Validate = False,
    no_cache: p.NoCache = False,
    as_json: p.Json = False,
) -> int:
    """Solve problems: the plan or policy, its value, and bounds on the optimum.

    With --out, also write the PDDL, the plan and the result.
    """
    if policy_file:
        check_one_input(inputs)
    folders = output_folders(inputs, out) if out else {}

    def solve_one(name: str) -> int:
        budget = start_budget(time_limit, memory_limit)
        problem = read_within(
            budget, name, lambda: load(name, domain=domain, engine=engine, **context.obj.at("read"))
        )
        if policy_file:
            check_saving(problem, inputs, policy_file)
        with progress_bar() as progress:
            result = api.solve(
                problem,
                engine=engine,
                planner=planner,
                planner_command=planner_command,
                search=search,
                log=on_line,
                validate=validate,
                budget=budget,
                seed=seed,
                cache=not no_cache,
                progress=progress,
                notify=lambda line: warn(f"{name}: {line}"),
                **context.obj.at("compile", "solve"),
            )
        show_result(problem, result, as_json)
        if policy_file:
            save_policy(result, policy_file)
        if folders:
            compiles = domain_of(problem).has_pddl(result)
            compiled = api.compile(problem, **context.obj.at("compile")) if compiles else None
            save_result(folders[name], result, compiled)
        return exit_code(result)

    with planner_log(log, inputs) as on_line:
        return for_each_input(inputs, solve_one)
