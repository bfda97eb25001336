"""Where each input of a call is written."""

from collections.abc import Iterable
from pathlib import Path

from ..benchmark_folder import task_stem
from ..catalogue import expand_suites, find_instance
from ..errors import InputError


def output_folders(inputs: Iterable[str], out: Path | None) -> dict[str, Path]:
    """`out` itself if the inputs are of one suite, or all files; else a folder in it for each such group."""
    groups = {name: found[1] if (found := find_instance(name)) else "own" for name in expand_suites(inputs)}
    together = out is not None and len(set(groups.values())) == 1
    root = out or Path("pddl_out")
    folders = {name: root if together else root / group for name, group in groups.items()}
    owners: dict[Path, str] = {}
    for name, folder in folders.items():
        owner = owners.setdefault(folder / task_stem(name), name)
        if owner != name and not find_instance(name):
            raise InputError(f"{owner} and {name} would both be written as {task_stem(name)}: rename one")
    return folders
