"""Folders of PDDL tasks, named as Fast Downward and Lab expect."""

import fcntl
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.compiled import Compiled
from ..core.suites import suite_and_number
from ..errors import InputError
from ..files.output import write_file
from ..files.rendering import identifier, render
from ..files.together import written_after
from ..planners.classical.task import WITHOUT_INVARIANTS, PddlTask

_README_TITLE = "# PDDL tasks compiled by planc"


def task_stem(instance: str) -> str:
    """p07 for a catalogue instance, else p-NAME. Lab skips any file with "domain" in its name."""
    if found := suite_and_number(instance):
        return f"p{found[1]:02}"
    name = unicodedata.normalize("NFKD", Path(instance).stem)
    stem = "p-" + identifier(name).replace("domain", "dom")
    # Names in other scripts would all become p-x, and long ones may differ only in what is cut off.
    is_cut = identifier(name) == identifier(f"{name}-0")
    if is_cut or any(not c.isascii() and unicodedata.category(c)[0] in "LNS" for c in name):
        return f"{stem}-{zlib.crc32(name.encode(errors='surrogateescape')):08x}"
    return stem


def write_task(folder: Path, task: Compiled) -> tuple[Path, Path]:
    """Keeps one domain.pddl while all tasks share it, else STEM-domain.pddl for each.

    Never both, since planners prefer domain.pddl to any other. Files that planc did not write are left alone.
    """
    problem, shared = folder / f"{task_stem(task.instance)}.pddl", folder / "domain.pddl"
    with _locked(folder):
        if any(is_foreign(path) for path in (problem, shared, _own_domain(problem))):
            raise InputError(
                "this folder holds PDDL that planc did not write: choose another --out", str(folder)
            )
        others = {path: _text(_own_domain(path)) or _text(shared) for path in _problem_files(folder)}
        domains = {path: text for path, text in others.items() if text} | {problem: task.domain_pddl}
        per_task = len(set(domains.values())) > 1
        wanted = {_own_domain(path) if per_task else shared: text for path, text in domains.items()}
        own = _own_domain(problem) if per_task else shared
        changed = {path: text for path, text in wanted.items() if _text(path) != text}
        domain = {own: changed.pop(own)} if own in changed else {}
        with written_after(domain | {problem: task.problem_pddl}):
            for path, text in changed.items():  # the other tasks' own copies of the domain that they had
                write_file(path, text)
        for path in {shared, *map(_own_domain, domains)} - wanted.keys():
            path.unlink(missing_ok=True)
        _write_readme(folder, per_task)
    return own, problem


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Several processes may be adding tasks at once."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise InputError(f"cannot write to this folder: {error.strerror}", str(folder)) from None
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def _write_readme(folder: Path, per_task: bool) -> None:
    readme = folder / "README.md"
    if not is_foreign(readme):
        origins = {path.name: re.match(r";+ *(.*)", _text(path)) for path in _problem_files(folder)}
        tasks = {name: origin[1] for name, origin in origins.items() if origin}
        staged = any(PddlTask(_text(path), "").is_staged for path in folder.glob("*domain.pddl"))
        write_file(readme, readme_text(tasks, per_task, staged))


def readme_text(origins: Mapping[str, str], per_task: bool, staged: bool) -> str:
    option = " ".join(WITHOUT_INVARIANTS) if staged else None
    return render(
        "benchmark-readme.md.j2", title=_README_TITLE, tasks=origins, per_task=per_task, option=option
    )


def is_foreign(path: Path) -> bool:
    ours = r";.*planc" if path.suffix == ".pddl" else re.escape(_README_TITLE)
    return path.exists() and not re.match(ours, _text(path))


def _own_domain(problem: Path) -> Path:
    return problem.with_name(f"{problem.stem}-domain.pddl")


def _problem_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.pddl") if "domain" not in path.name)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
