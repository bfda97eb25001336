"""The file of --log."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..errors import InputError
from ..planners.classical.task import OnLine


@contextmanager
def planner_log(path: Path | None, other_files: Iterable[str | Path | None]) -> Iterator[OnLine | None]:
    """Written line by line, so that a run can be watched and a killed one leaves its log.

    The file is opened at the first line: a command that is refused leaves an earlier log as it was.
    """
    if path is None:
        yield None
        return
    if path.suffix.lower() == ".pddl" or any(Path(f).resolve() == path.resolve() for f in other_files if f):
        raise InputError("expected a file for the log, found one of the task's own", str(path))
    file: TextIO | None = None

    def write(line: str) -> None:
        nonlocal file
        try:
            if file is None:
                path.parent.mkdir(parents=True, exist_ok=True)
                file = opened.enter_context(path.open("w", buffering=1, encoding="utf-8"))
            file.write(line + "\n")
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}", str(path)) from None

    opened = ExitStack()
    try:
        yield write
    finally:
        with suppress(OSError):  # closing repeats a failed write, which has been reported
            opened.close()
