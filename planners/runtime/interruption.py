"""Limits for work that never looks at them, and Ctrl-C for code that would swallow it."""

import ctypes
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from ..errors import LimitError
from ..status import Status
from .budget import Budget

_Value = TypeVar("_Value")
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.5  # so that a small input is read whatever the limits, and gets a Result


class _Overdue(BaseException):
    """Like KeyboardInterrupt, it passes `except Exception`."""


def within(budget: Budget, work: Callable[[], _Value], doing: str, grace: float | None = None) -> _Value:
    """Runs the work, and breaks it off as Ctrl-C would once it has computed for `grace` seconds past a limit.

    It is for plain Python whose half-done result is of no use, such as a reader. A search that has an answer
    to keep must look at its budget itself. `doing` goes into the LimitError.
    """
    if not budget.timed and budget.memory is None:
        return work()
    worker, done = threading.get_ident(), threading.Event()

    def watch() -> None:
        left, looked = _GRACE_SECONDS if grace is None else grace, time.process_time()
        while not done.wait(_POLL_SECONDS):
            is_over = not budget.remaining() or (budget.memory is not None and not budget.free_memory())
            before, looked = looked, time.process_time()
            if is_over and not _is_loading(worker) and (left := left - (looked - before)) < 0:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker), ctypes.py_object(_Overdue))

    watcher = threading.Thread(target=watch, name="planc-limits", daemon=True)
    try:
        try:
            watcher.start()
            return work()
        finally:
            done.set()
            watcher.join()  # so that a late interruption still lands in this block
    except _Overdue:
        done.set()
    limit, status = ("time", Status.TIMEOUT) if budget.expired() else ("memory", Status.MEMOUT)
    raise LimitError(f"the {limit} limit was reached while {doing}", status)


def _is_loading(thread: int) -> bool:
    """Some libraries cannot be imported again after a broken attempt, and a kernel is compiled only once."""
    frames = traceback.walk_stack(sys._current_frames()[thread])
    return any(
        str(frame.f_globals.get("__name__")).startswith(("importlib.", "numba.")) for frame, _ in frames
    )


@contextmanager
def signals_as_ctrl_c() -> Iterator[None]:
    """A kill or a lost terminal unwinds like Ctrl-C, so that scratch files are removed. None gets lost.

    Python only reports an exception in a callback from C, as LLVM makes while kernels load, or in a
    finaliser. Such an interruption is sent again. And a library may turn one into an error of its own.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    heard, report = [], sys.unraisablehook

    def interrupt(number: int, _: object) -> None:
        heard.append(number)
        raise KeyboardInterrupt

    def send_again(unraisable: Any) -> None:
        if not (heard and isinstance(unraisable.exc_value, KeyboardInterrupt)):
            report(unraisable)
            return
        timer = threading.Timer(_POLL_SECONDS / 2, signal.pthread_kill, (main, heard[-1]))
        stack.callback(timer.cancel)
        timer.start()

    with ExitStack() as stack:
        main, sys.unraisablehook = threading.get_ident(), send_again
        stack.callback(setattr, sys, "unraisablehook", report)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                stack.callback(signal.signal, number, signal.signal(number, interrupt))
        try:
            yield
        except Exception:
            if not heard:
                raise
    if heard:
        raise KeyboardInterrupt
