"""Where each input of a call is written."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..core.compiled import Compiled
from ..core.result import Result
from ..core.suites import expand_suites, suite_and_number
from ..errors import InputError
from ..files.together import written_after
from ..pddl.benchmark_folder import task_stem
from ..planners.classical.task import plan_file_text


def output_folders(inputs: Iterable[str], out: Path | None) -> dict[str, Path]:
    """`out` itself if the inputs are of one suite, or all files; else a folder in it for each such group."""
    groups = {
        name: found[0] if (found := suite_and_number(name)) else "own" for name in expand_suites(inputs)
    }
    together = out is not None and len(set(groups.values())) == 1
    root = out or Path("pddl_out")
    folders = {name: root if together else root / group for name, group in groups.items()}
    owners: dict[Path, str] = {}
    for name, folder in folders.items():
        owner = owners.setdefault(folder / task_stem(name), name)
        if owner != name and not suite_and_number(name):
            raise InputError(f"{owner} and {name} would both be written as {task_stem(name)}: rename one")
    return folders


def save_result(
    folder: Path, result: Result, compiled: Compiled | None, others: Mapping[Path, str] | None = None
) -> None:
    """Writes all of the files, or none."""
    stem, files = folder / task_stem(result.instance), dict(others or {})
    plan = stem.with_suffix(".plan")
    if compiled and result.plan is not None and result.pddl_cost is not None:
        files[plan] = plan_file_text(result.plan, result.pddl_cost)
    # The result comes last: make takes it as the sign that all is there.
    files[stem.with_suffix(".json")] = json.dumps(result.to_dict()) + "\n"
    with written_after(files):
        if compiled:
            compiled.write(folder)
            if plan not in files:
                plan.unlink(missing_ok=True)  # it belonged to an earlier task
