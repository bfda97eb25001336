"""Keeps a solve within its budget, although one diagram operation or search can take minutes."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..errors import LimitError
from ..runtime.budget import Budget
from ..runtime.exhaustion import memory_as_limit, out_of_memory
from ..runtime.machine import free_resident_memory

T = TypeVar("T")
_ABANDONED = "planc-regression-abandoned"  # a thread's name
_POLL_SECONDS = 0.05
_MACHINE_RESERVE = 2**28  # bytes left to other programs when there is no memory limit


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
            raise LimitError

    def report(self, stage: str, done: float = 0, total: float | None = None) -> None:
        self.check()
        self.stage = stage
        self._progress(stage, done, total)

    def run(self, work: Callable[[], T]) -> T:
        """Raises LimitError at a limit. Then, as after Ctrl-C, the thread ends at its next `check`."""
        outcome: Future[T] = Future()

        def deliver() -> None:
            try:
                with memory_as_limit():
                    outcome.set_result(work())
            except LimitError as stop:  # passed on afresh: its traceback would keep the engine's memory alive
                outcome.set_exception(LimitError(str(stop), stop.status))
            except BaseException as error:
                outcome.set_exception(error)

        # Not a daemon: the process crashes if oxidd returns to one while the interpreter shuts down.
        thread = threading.Thread(target=deliver, name="planc-regression", daemon=False)
        try:
            thread.start()
            while not wait([outcome], _POLL_SECONDS).done:
                self.budget.check()
                if not self.budget.free_memory() or free_resident_memory() < self._reserve:
                    raise out_of_memory()
        except BaseException:
            self.abandoned[0], thread.name = 1, _ABANDONED
            raise
        return outcome.result()


def abandoned_work_is_running() -> bool:
    """If so, a normal exit would wait for its next `check`."""
    return any(thread.name == _ABANDONED for thread in threading.enumerate())
