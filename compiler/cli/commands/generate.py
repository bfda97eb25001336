"""planc generate"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from ...files.output import write_file
from .. import parameters as p
from ..printing import say

File = Annotated[
    Path | None, Option("--output", "--out", "-o", metavar="FILE", help="Write here, not to standard output.")
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Generate a random problem. The same sizes and seed give the same file.")
    for command in (advising, tiles, logistics):
        group.command()(command)
    app.add_typer(group, name="generate")


def advising(
    courses: Annotated[int, Option(metavar="N", help="Courses in all.")] = 30,
    required: Annotated[int | None, Option(metavar="N", help="Required courses [default: a tenth].")] = None,
    levels: Annotated[int, Option(metavar="N", help="Depth of the prerequisite graph.")] = 6,
    max_prerequisites: Annotated[int, Option(metavar="N", help="For one course.")] = 3,
    per_semester: Annotated[int, Option(metavar="N", help="Courses a semester.")] = 2,
    horizon: Annotated[
        int | None, Option(metavar="N", help="Semesters [default: enough to graduate].")
    ] = None,
    seed: p.Seed = 0,
    output: File = None,
) -> None:
    """A curriculum, as an RDDL instance."""
    from ...advising.generator import generate_curriculum

    _emit(
        generate_curriculum(courses, required, levels, max_prerequisites, per_semester, horizon, seed), output
    )


def tiles(
    size: Annotated[str, Option(metavar="WxH", help="Columns and rows.")] = "6x6",
    gold: Annotated[int, Option(metavar="N", help="Gold cells, the start among them.")] = 3,
    silver: Annotated[int, Option(metavar="N", help="Silver cells.")] = 3,
    blocked: Annotated[int, Option(metavar="N", help="Blocked cells.")] = 0,
    start: Annotated[bool, Option(help="Give one gold cell a free F tile.")] = True,
    seed: p.Seed = 0,
    output: File = None,
) -> None:
    """A solvable tile board, as TOML."""
    from ...tiles.generator import generate_board

    _emit(generate_board(*p.width_and_height(size), gold, silver, blocked, start, seed), output)


def logistics(
    cities: Annotated[int, Option(metavar="N", help="Cities.")] = 3,
    trucks: Annotated[int, Option(metavar="N", help="Trucks.")] = 2,
    packages: Annotated[int, Option(metavar="N", help="Packages.")] = 3,
    seed: p.Seed = 0,
    out: Annotated[Path, Option("--out", "-o", metavar="DIR", help="The folder.")] = Path(
        "pddl_out/logistics"
    ),
) -> None:
    """A package delivery task, as DIR/domain.pddl and DIR/problem.pddl."""
    from ...strips.logistics import generate_logistics

    task = generate_logistics(cities, trucks, packages, seed)
    say(f"{write_file(out / 'domain.pddl', task.domain)} {write_file(out / 'problem.pddl', task.problem)}")


def _emit(text: str, output: Path | None) -> None:
    say(str(write_file(output, text)) if output else text.rstrip("\n"))
