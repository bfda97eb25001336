"""The pool of threads in which kernels that release the GIL run at once."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice, pairwise
from typing import Any, TypeVar

from .machine import usable_threads

_Value = TypeVar("_Value")
_POLL_SECONDS = 0.05


class Threads(ThreadPoolExecutor):
    """Has one thread for each usable core, unless told a count. Results must not depend on the count.

    The end of its `with` block waits for the jobs. An error there drops those that have not begun.
    """

    def __init__(self, count: int | None = None) -> None:
        self.count = count or usable_threads()
        super().__init__(self.count, "planc")

    def __exit__(self, error: object, *_: object) -> None:
        self.shutdown(cancel_futures=error is not None)

    def each(self, function: Callable[..., _Value], *arguments: Iterable[Any]) -> list[_Value]:
        """`map`, to the end. A single job, or a pool of one, stays in the calling thread."""
        jobs = list(zip(*arguments, strict=False))
        run: Any = self.map if min(self.count, len(jobs)) > 1 else map
        return list(run(lambda job: function(*job), jobs))


def even_parts(length: int, most: int) -> list[slice]:
    """No part is empty."""
    ends = dict.fromkeys(length * part // most for part in range(most + 1))
    return [slice(*pair) for pair in pairwise(ends)]


def made_ahead(items: Iterator[_Value], most: int) -> Generator[_Value, None, None]:
    """The items and any error in their order, made by another thread while the caller uses earlier ones."""
    with Threads(1) as pool:
        jobs: deque[Future[list[_Value]]] = deque()
        while True:
            while len(jobs) < most:
                jobs.append(pool.submit(list, islice(items, 1)))
            if not (made := jobs.popleft().result()):
                return
            yield from made


def wait_for_any(jobs: Iterable[Future[Any]], poll: Callable[[], object]) -> None:
    """Calls `poll` meanwhile, which can look at the limits, and raise. Ctrl-C is heard too."""
    while not wait(jobs, _POLL_SECONDS, FIRST_COMPLETED).done:
        poll()
