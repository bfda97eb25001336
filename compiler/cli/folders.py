"""Where each input of a call is written."""

from collections.abc import Iterable
from pathlib import Path

from ..core.suites import expand_suites, suite_and_number
from ..errors import InputError
from ..pddl.benchmark_folder import task_stem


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
