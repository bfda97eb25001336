"""Keeps a solve within its budget, although one diagram operation or search can take minutes."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..runtime.budget import Budget
from ..runtime.machine import free_resident_memory
from ..status import Status

T = TypeVar("T")
_ABANDONED = "planc-regression-abandoned"  # a thread's name
_POLL_SECONDS = 0.05
_MACHINE_RESERVE = 2**28  # bytes left to other programs when there is no memory limit


class Stopped(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


class Watch:
    """Runs one piece of work in a thread, and keeps what it has found out so far."""

    def __init__(self, budget: Budget, progress: Callable[[str, float, float | None], None]) -> None:
        self.budget = budget
        self.abandoned = bytearray(1)  # a flag that compiled code can read too
        self.stage = "reading the rules"
        self.positions_found, self.found_all = 0, False
        self._progress = progress
        self._reserve = 0 if budget.memory else min(_MACHINE_RESERVE, free_resident_memory() // 8)

    def check(self) -> None:
        """Ends the work if nobody waits for it any longer."""
        if self.abandoned[0]:
            raise Stopped(Status.TIMEOUT)

    def report(self, stage: str, done: float = 0, total: float | None = None) -> None:
        self.check()
        self.stage = stage
        self._progress(stage, done, total)

    def run(self, work: Callable[[], T]) -> T:
        """Raises Stopped at a limit. Then, as after Ctrl-C, the thread ends at its next `check`."""
        outcome: Future[T] = Future()

        def deliver() -> None:
            try:
                outcome.set_result(work())
            except Stopped as stop:  # passed on afresh: its traceback would keep the engine's memory alive
                outcome.set_exception(Stopped(stop.status))
            except MemoryError:
                outcome.set_exception(Stopped(Status.MEMOUT))
            except BaseException as error:
                outcome.set_exception(error)

        # Not a daemon: the process crashes if oxidd returns to one while the interpreter shuts down.
        thread = threading.Thread(target=deliver, name="planc-regression", daemon=False)
        try:
            thread.start()
            while not wait([outcome], _POLL_SECONDS).done:
                if self.budget.expired():
                    raise Stopped(Status.TIMEOUT)
                if not self.budget.free_memory() or free_resident_memory() < self._reserve:
                    raise Stopped(Status.MEMOUT)
        except BaseException:
            self.abandoned[0], thread.name = 1, _ABANDONED
            raise
        return outcome.result()


def abandoned_work_is_running() -> bool:
    """If so, a normal exit would wait for its next `check`."""
    return any(thread.name == _ABANDONED for thread in threading.enumerate())
