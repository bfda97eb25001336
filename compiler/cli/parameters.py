"""Arguments and options that several commands share. A domain's own are in its options.toml."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..core.suites import INSTANCES, SUITES
from ..errors import InputError, shown
from ..planners.classical.presets import PLANNERS


def _complete_name(incomplete: str) -> list[str]:
    return [name for name in (*SUITES, *INSTANCES) if name.startswith(incomplete)]


def _complete_planner(incomplete: str) -> list[str]:
    return [name for name in PLANNERS if name.startswith(incomplete)]


_INPUT_HELP = "A file, or a name from `planc list`."
Input = Annotated[str, Argument(metavar="INPUT", help=_INPUT_HELP, autocompletion=_complete_name)]
Inputs = Annotated[
    list[str],
    Argument(
        metavar="INPUT",
        help=f"{_INPUT_HELP} A suite stands for its instances.",
        autocompletion=_complete_name,
    ),
]

Json = Annotated[bool, Option("--json", help="Print one JSON object a line, and nothing else.")]
Out = Annotated[Path | None, Option("--out", metavar="DIR", help="The folder to write to.")]
Seed = Annotated[int, Option("--seed", min=0, metavar="N", help="Seed of everything random.")]

DomainFile = Annotated[
    Path | None,
    Option("--domain", metavar="FILE", help="The RDDL or PDDL domain, if it is not beside the input."),
]
Engine = Annotated[
    str,
    Option(
        "--engine",
        metavar="NAME",
        help="The method of solving, such as exact, fast-downward or milp. auto chooses.",
    ),
]
Planner = Annotated[
    str | None,
    Option(
        "--planner",
        metavar="PRESET",
        help=f"The planner, or Fast Downward's search: {', '.join(PLANNERS)}.",
        autocompletion=_complete_planner,
    ),
]
PlannerCommand = Annotated[
    str | None,
    Option(
        "--planner-command", metavar="COMMAND", help='Any planner: "my-planner {domain} {problem} {plan}".'
    ),
]
Search = Annotated[
    str | None,
    Option("--search", metavar="SEARCH", help='Any search of Fast Downward, such as "astar(ipdb())".'),
]
Log = Annotated[Path | None, Option("--log", metavar="FILE", help="Write the planner's own output here.")]
PolicyFile = Annotated[
    Path | None, Option("--policy", metavar="FILE", help="Follow this saved policy, and solve nothing.")
]
SavePolicy = Annotated[
    Path | None,
    Option("--save-policy", metavar="FILE", help="Keep the policy; as a table if FILE ends in .csv."),
]
Validate = Annotated[bool, Option("--validate", help="Check the plan with unified-planning's validator.")]
NoCache = Annotated[
    bool, Option("--no-cache", help="Neither read nor write saved dice tables or connect-four positions.")
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="Stop each input after this long, with the best answer so far.",
    ),
]
MemoryLimit = Annotated[
    str | None, Option("--memory-limit", metavar="SIZE", help="The most memory to use, such as 500M or 4G.")
]


def width_and_height(size: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,6})\s*[xX×]\s*(\d{1,6})\s*", size)
    if not match:
        raise InputError(f"expected a size such as 5x4, found {shown(size)}")
    return int(match[1]), int(match[2])
