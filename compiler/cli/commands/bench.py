"""planc bench"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ...benchmarking.bench import bench as run_benchmark
from ...core.records import Record
from .. import parameters as p
from ..domain_options import with_options
from ..exit_codes import ANSWERED, BAD_INPUT, INTERNAL_ERROR
from ..printing import say, say_json

_CODES = {"refused": BAD_INPUT, "crashed": INTERNAL_ERROR}  # a limit that was hit is a measurement


def register(app: typer.Typer) -> None:
    options = with_options("read", "compile", "solve")
    app.command(short_help="Compare engines and planners, and write a report.", cls=options)(bench)


def bench(
    context: typer.Context,
    inputs: p.Inputs,
    out: p.Out = None,
    engines: Annotated[
        list[str] | None, Option("--engine", "--engines", metavar="A,B", help="Engines to compare.")
    ] = None,
    encodings: Annotated[
        list[str] | None, Option("--encoding", "--encodings", metavar="A,B", help="Encodings to compare.")
    ] = None,
    planners: Annotated[
        list[str] | None, Option("--planner", "--planners", metavar="A,B", help="Planners to compare.")
    ] = None,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    seed: p.Seed = 0,
    jobs: Annotated[
        int | None, Option("--jobs", "-j", metavar="N", help="Runs at once [default: one a core].")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Spread the runs over this Dask cluster.")
    ] = None,
    retry: Annotated[bool, Option("--retry", help="Run crashed and refused rows again.")] = False,
    domain: p.DomainFile = None,
    as_json: p.Json = False,
) -> int:
    """Run inputs across engines, encodings and planners, each in its own process. Run again, it resumes.

    Writes results.jsonl, results.csv and report.html to --out [default: pddl_out/bench].
    """
    folder = out or Path("pddl_out/bench")
    rows = run_benchmark(
        inputs,
        folder,
        engines=_listed(engines),
        encodings=_listed(encodings),
        planners=_listed(planners),
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        retry=retry,
        on_row=(lambda row, _: say_json(row)) if as_json else _show_row,
        domain=domain,
        **context.obj.at("read", "compile", "solve"),
    )
    if not as_json:
        say(f"\n{len(rows)} run(s): {folder / 'report.html'}")
    return max(_CODES.get(row["status"], ANSWERED) for row in rows)


def _listed(options: list[str] | None) -> list[str]:
    return [name.strip() for option in options or () for name in option.split(",") if name.strip()]


def _show_row(row: Record, saved_before: bool) -> None:
    from ...benchmarking.outcomes import configuration_label

    answer = row["error"] or "" if row["value"] is None else f"{row['value']:.4f} in {row['seconds']:.1f} s"
    origin = " (saved)" if saved_before else ""
    say(f"{row['instance']}  {configuration_label(row)}  {row['status']}  {answer}{origin}")
