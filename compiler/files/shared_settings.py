"""Settings that all threads of a process share: the standard streams, the warning filters, matplotlib's.

Threads that change and restore them at once would leave each other's changes in place for good.
"""

import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

SETTINGS_TURN = threading.RLock()


@contextmanager
def silenced() -> Iterator[None]:
    """Drops a library's warnings, and what this thread prints."""
    with (
        SETTINGS_TURN,
        warnings.catch_warnings(action="ignore"),
        redirect_stdout(cast(TextIO, _ForOtherThreads(sys.stdout))),
        redirect_stderr(cast(TextIO, _ForOtherThreads(sys.stderr))),
    ):
        yield


class _ForOtherThreads:
    def __init__(self, stream: TextIO) -> None:
        self._stream, self._silent = stream, threading.current_thread()

    def write(self, text: str) -> int:
        return len(text) if threading.current_thread() is self._silent else self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
