"""planc score"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ...errors import InputError
from ...files.text_table import text_table
from ...scoring.scores import score as score_results
from .. import parameters as p
from ..printing import progress_bar, say, say_json


def register(app: typer.Typer) -> None:
    app.command(short_help="Score planners' results against the optima.")(score)


def score(
    results: Annotated[
        Path,
        Argument(metavar="RESULTS.csv", help="Columns planner, instance, mean_reward, and perhaps floor."),
    ],
    reference: Annotated[
        list[Path] | None,
        Option(
            metavar="PATH", help="Saved results (JSON lines, or a folder) to take optima from. Repeatable."
        ),
    ] = None,
    solve: Annotated[
        bool, Option("--solve", help="Solve anew, in place of planc's published values.")
    ] = False,
    relative: Annotated[
        bool, Option("--relative", help="The competition's rule: the best planner in the file scores 1.")
    ] = False,
    engine: p.Engine = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    seed: p.Seed = 0,
    as_json: p.Json = False,
) -> None:
    """Score each planner's mean reward from 0 (the floor, as for doing nothing) to 1 (the optimum).

    Where only bounds on the optimum are known, the score is an interval.
    """
    if relative and solve:
        raise InputError("expected --relative or --solve, found both: a relative score needs no optimum")
    with progress_bar() as progress:
        scores = score_results(
            results,
            references=reference or (),
            published=not solve,
            relative=relative,
            engine=engine,
            time_limit=time_limit,
            memory_limit=memory_limit,
            seed=seed,
            progress=progress,
        )
    if as_json:
        say_json(scores.to_dict())
        return
    rows = [
        (
            row.planner,
            row.instance,
            "none" if row.mean_reward is None else f"{row.mean_reward:.2f}",
            f"{row.floor + 0.0:.2f}",
            _interval(row.lower, row.upper, 2),
            _interval(row.score_lower, row.score_upper, 3),
            "sample mean beyond the optimum" if row.beyond_optimum else "",
        )
        for row in scores.scores
    ]
    top = "best" if relative else "optimum"
    say(text_table(("planner", "instance", "mean", "floor", top, "score", ""), rows, "<<>>>><") + "\n")
    totals = [(t.planner, t.instances, _interval(t.score_lower, t.score_upper, 3)) for t in scores.totals]
    say(text_table(("planner", "instances", "total"), totals, "<>>"))


def _interval(low: float, high: float, digits: int) -> str:
    return f"{low:.{digits}f}" if low == high else f"[{low:.{digits}f}, {high:.{digits}f}]"
