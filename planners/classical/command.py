"""Any planner, given as a command line. It runs without a shell, in a scratch folder, under the budget."""

import os
import shlex
import shutil
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError, shown
from ..runtime.budget import Budget
from ..runtime.process import Finished, ran_out_of_memory, run_process, scratch_folder
from ..status import Status
from .task import OnLine, PddlTask

# The first is {plan}. Anytime planners number theirs, and some planners choose the name themselves.
_PLAN_FILES = ("sas_plan*", "*.soln", "*.SOL", "*.plan")
_LARGEST_PLAN = 16 * 2**20
_KEPT_LINES = 100_000
_SHELL_OPERATORS = {"|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1", ">{plan}"}


@dataclass(frozen=True)
class CommandRun:
    """Nothing here has been checked."""

    finished: Finished
    plan_files: list[str]  # their contents
    printed: list[str]
    limit_hit: Status | None


def parse_command(command: str) -> list[str]:
    """The words of a user's command, with paths made absolute, since it will run in another folder."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"expected a planner command, found {shown(command)}: {error}") from None
    for placeholder in ("{domain}", "{problem}"):
        if placeholder not in command:
            raise InputError(f"expected {placeholder} in the planner command, found {shown(command)}")
    if operator := next((word for word in words if word in _SHELL_OPERATORS), None):
        raise InputError(
            f"the planner command runs without a shell, so {shown(operator)} has no meaning in it"
        )
    program = shutil.which(os.path.expanduser(words[0]))  # noqa: PTH111 (Path would drop a leading ./)
    if program is None:
        raise InputError(f"expected a planner that can be run, found no such program: {shown(words[0])}")
    return [str(Path(program).absolute()), *map(_from_here, words[1:])]


def run_command(
    words: Sequence[str], task: PddlTask, budget: Budget, on_line: OnLine | None = None
) -> CommandRun:
    printed: deque[str] = deque(maxlen=_KEPT_LINES)

    def hear(line: str) -> None:
        printed.append(line[:1000])
        if on_line:
            on_line(line)

    with scratch_folder() as folder:
        files = {
            "{domain}": folder / "domain.pddl",
            "{problem}": folder / "problem.pddl",
            "{plan}": folder / "sas_plan",
        }
        files["{domain}"].write_text(task.domain, encoding="utf-8")
        files["{problem}"].write_text(task.problem, encoding="utf-8")
        for placeholder, path in files.items():
            words = [word.replace(placeholder, str(path)) for word in words]
        finished = run_process(words, folder, budget, hear)
        paths = sorted({path for pattern in _PLAN_FILES for path in folder.glob(pattern) if path.is_file()})
        plans = [path.read_text("utf-8", "replace") for path in paths if path.stat().st_size <= _LARGEST_PLAN]
    out_of_memory = finished.code != 0 and ran_out_of_memory(finished, budget)
    limit_hit = Status.TIMEOUT if finished.timed_out else Status.MEMOUT if out_of_memory else None
    return CommandRun(finished, plans, list(printed), limit_hit)


def _from_here(word: str) -> str:
    """A bare word that happens to name a folder here, as in `-m pyperplan`, is left alone."""
    path = os.path.expanduser(word)  # noqa: PTH111
    is_path = os.path.isfile(path) or ("/" in word and os.path.exists(path))  # noqa: PTH110, PTH113
    return str(Path(path).absolute()) if is_path else word
