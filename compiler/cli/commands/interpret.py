"""planc interpret"""

from typing import Annotated, Any

import typer

from ... import interpreting
from ...errors import InputError
from ...loading import load
from ...strips import read_task
from .. import parameters as p
from ..degree_options import degree_options
from ..printing import show_result


def register(app: typer.Typer) -> None:
    app.command(short_help="Check another planner's plan, and map it back.")(interpret)


@degree_options()
def interpret(
    name: p.Input,
    plan_file: Annotated[str, typer.Argument(metavar="PLANFILE", help="A plan, as any planner wrote it.")],
    encoding: p.Encoding = None,
    domain: Annotated[
        str | None,
        typer.Option("--domain", metavar="FILE", help="The PDDL domain, if INPUT is a PDDL problem."),
    ] = None,
    per_semester: p.PerSemester = None,
    horizon: p.Horizon = None,
    penalty: p.Penalty = None,
    rules: p.Rules = None,
    as_json: p.Json = False,
    **degree: Any,
) -> None:
    """Check a plan that some planner found for planc's PDDL, and give the answer that it stands for.

    The plan may be for any encoding, or for its STRIPS form. The first step that fails is named.
    """
    if domain and (per_semester, horizon, penalty) != (None, None, None):
        raise InputError("--per-semester, --horizon and --penalty do not apply to a PDDL task", name)
    if domain and (rules or degree):
        raise InputError("--rules and the options of a degree do not apply to a PDDL task", name)
    if domain:
        problem = read_task(domain, name)
    else:
        problem = load(
            name, per_semester=per_semester, horizon=horizon, penalty=penalty, rules=rules, **degree
        )
    show_result(problem, interpreting.interpret(problem, plan_file, encoding=encoding), as_json)
