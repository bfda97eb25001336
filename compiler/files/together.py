"""Output files that belong together, so that a failed write leaves all the old ones."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from .output import replacing


@contextmanager
def written_after(files: Mapping[Path, str]) -> Iterator[None]:
    """The texts go to the disk first. If the block ends well too, they take their names, in this order."""
    with ExitStack() as stack:
        for path, text in reversed(list(files.items())):
            stack.enter_context(replacing(path)).write_bytes(text.encode())
        yield


def write_files(files: Mapping[Path, str]) -> None:
    with written_after(files):
        pass
