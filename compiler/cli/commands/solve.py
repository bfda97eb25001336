"""planc solve"""

import json
from pathlib import Path

import typer

from ... import api
from ...catalogue import domain_of
from ...core.compiled import Compiled
from ...core.result import Result
from ...files.output import write_file
from ...loading import load
from ...pddl.benchmark_folder import task_stem
from ...planners.classical import plan_file_text
from .. import parameters as p
from ..exit_codes import exit_code, for_each_input
from ..folders import output_folders
from ..printing import progress_bar, show_result, warn


def register(app: typer.Typer) -> None:
    app.command(short_help="Solve problems, with bounds on the optimum.")(solve)


def solve(
    inputs: p.Inputs,
    engine: p.Engine = "auto",
    planner: p.Planner = None,
    planner_command: p.PlannerCommand = None,
    encoding: p.Encoding = None,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    out: p.Out = None,
    seed: p.Seed = 0,
    validate: p.Validate = False,
    no_prune: p.NoPrune = False,
    per_semester: p.PerSemester = None,
    horizon: p.Horizon = None,
    penalty: p.Penalty = None,
    rules: p.Rules = None,
    no_cache: p.NoCache = False,
    scheduler: p.Scheduler = None,
    as_json: p.Json = False,
) -> int:
    """Solve problems: the plan or policy, its value, and bounds on the optimum.

    With --out, also write the PDDL, the plan and the result.
    """
    folders = output_folders(inputs, out) if out else {}

    def solve_one(name: str) -> int:
        problem = load(name, per_semester=per_semester, horizon=horizon, penalty=penalty, rules=rules)
        with progress_bar() as progress:
            result = api.solve(
                problem,
                engine=engine,
                planner=planner,
                planner_command=planner_command,
                encoding=encoding,
                prune=not no_prune,
                validate=validate,
                time_limit=time_limit,
                memory_limit=memory_limit,
                seed=seed,
                cache=not no_cache,
                scheduler=scheduler,
                progress=progress,
                notify=lambda line: warn(f"{name}: {line}"),
            )
        show_result(problem, result, as_json)
        if folders:
            compiles = bool(domain_of(problem).encodings)
            compiled = api.compile(problem, encoding=encoding, prune=not no_prune) if compiles else None
            _save(folders[name], result, compiled)
        return exit_code(result)

    return for_each_input(inputs, solve_one)


def _save(folder: Path, result: Result, compiled: Compiled | None) -> None:
    stem = folder / task_stem(result.instance)
    if compiled:
        compiled.write(folder)
        if result.plan is not None and result.pddl_cost is not None:
            write_file(stem.with_suffix(".plan"), plan_file_text(result.plan, result.pddl_cost))
        else:
            stem.with_suffix(".plan").unlink(missing_ok=True)  # it belonged to an earlier task
    # The result comes last: make takes it as the sign that all is there.
    write_file(stem.with_suffix(".json"), json.dumps(result.to_dict()) + "\n")
