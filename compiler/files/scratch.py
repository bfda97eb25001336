"""Scratch files that do not outlive a kill.

Where the system allows it, a scratch file has no name until it is whole, so it vanishes with the process.
Elsewhere, as on network drives, it is a hidden part file, which the next writer of the same file removes.
"""

import fcntl
import glob
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

_ABANDONED_AFTER = 3600  # seconds without a write, where no lock tells


class Scratch(NamedTuple):
    path: Path  # to open; it may lie in no real folder
    part: Path  # its name beside the target, once it has one

    def move_to(self, target: Path) -> None:
        if self.path != self.part:
            folder = os.open(self.part.parent, os.O_PATH)
            try:
                os.link(self.path, self.part.name, dst_dir_fd=folder, follow_symlinks=True)
            except OSError:  # a file system without links
                shutil.copyfile(self.path, self.part)
            finally:
                os.close(folder)
        self.part.replace(target)


@contextmanager
def scratch_file(target: Path) -> Iterator[Scratch]:
    """An empty file on the target's disk, which is gone after the block unless it was moved."""
    stem = f".{target.name[:100]}."
    _remove_abandoned(target.parent, f"{glob.escape(stem)}{'[0-9a-f]' * 8}.part")
    part = target.parent / f"{stem}{secrets.token_hex(4)}.part"
    descriptor, path = _open_unnamed(target.parent) or (os.open(part, os.O_RDWR | os.O_CREAT, 0o666), part)
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield Scratch(path, part)
    finally:
        with suppress(OSError):
            part.unlink()
        os.close(descriptor)


def _open_unnamed(folder: Path) -> tuple[int, Path] | None:
    if hasattr(os, "O_TMPFILE") and Path("/proc/self/fd").is_dir():
        with suppress(OSError):
            descriptor = os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666)
            return descriptor, Path("/proc/self/fd", str(descriptor))
    return None


def _remove_abandoned(folder: Path, pattern: str) -> None:
    for part in folder.glob(pattern):
        with suppress(OSError):
            if _is_abandoned(part):
                part.unlink()


def _is_abandoned(part: Path) -> bool:
    """A writer holds its lock from before the first byte until it ends, however it ends."""
    status = part.stat()
    old = time.time() - status.st_mtime > _ABANDONED_AFTER
    with part.open("rb+") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError:
            return old
    return old or status.st_size > 0
