"""planc plan"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ... import api
from ...catalogue import domain_named
from ...core.options import start_budget
from ...errors import InputError
from ...files.output import write_file
from ...files.source import Source
from ...loading import load_source, read_within
from ...planners.classical.task import plan_file_text
from ...strips import read_task
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import exit_code
from ..planner_log import planner_log
from ..printing import show_result, warn

DomainFile = Annotated[str, typer.Argument(metavar="DOMAIN", help="A PDDL domain file.")]
ProblemFile = Annotated[str, typer.Argument(metavar="PROBLEM", help="A PDDL problem file.")]


def register(app: typer.Typer) -> None:
    options = with_options("read", only="ppddl")
    app.command(short_help="Solve any PDDL task, classical or probabilistic.", cls=options)(plan)


def plan(
    context: typer.Context,
    domain: DomainFile,
    problem: ProblemFile,
    planner: p.Planner = None,
    planner_command: p.PlannerCommand = None,
    search: p.Search = None,
    log: p.Log = None,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    validate: p.Validate = False,
    plan_file: Annotated[
        Path | None, typer.Option("--plan-file", "-o", metavar="FILE", help="Also write the plan here.")
    ] = None,
    as_json: p.Json = False,
) -> int:
    """Solve any classical PDDL task, compiling it first if the planner needs that.

    The plan is always checked against the task as you wrote it. For a probabilistic task, the plan is one
    of the PDDL that `planc compile` writes.
    """
    if plan_file and plan_file.resolve() in (Path(domain).resolve(), Path(problem).resolve()):
        raise InputError("expected a file for the plan, found one of the task's own", str(plan_file))
    budget, keywords = start_budget(time_limit, memory_limit), context.obj.at("read")

    def read() -> tuple[Any, bool]:
        source = replace(Source.read(problem), companion=Source.read(domain))
        if keywords or domain_named("ppddl").recognises(source):
            return load_source(source, **keywords), False
        return read_task(domain, problem), True

    task, is_classical = read_within(budget, problem, read)
    with planner_log(log, [domain, problem, plan_file]) as on_line:
        result = api.solve(
            task,
            planner=planner,
            planner_command=planner_command,
            search=search,
            validate=validate,
            budget=budget,
            notify=lambda line: warn(f"{problem}: {line}"),
            log=on_line,
        )
    show_result(task, result, as_json)
    cost = result.value if is_classical else result.pddl_cost
    if plan_file and result.plan is not None and cost is not None:
        write_file(plan_file, plan_file_text(result.plan, cost, is_classical and not task.has_metric))
    return exit_code(result)
