"""Where the pieces of a layer are computed: on this machine's cores, or on a Dask cluster."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

import numba

from ..core.cluster import cluster_client
from ..core.options import Options
from ..core.version import __version__
from ..errors import EngineError, shown
from ..planners.runtime.budget import Budget, usable_threads
from ..planners.runtime.threads import Threads
from .model import DiceGame
from .scoring import Floats
from .space import Space
from .sweep import Piece, Sweep
from .symmetry import Reductions

_POLL_SECONDS = 0.2
_MOST_LOSSES = 5  # in a row, with no piece finished between them


class Workers:
    piece_work: int  # in states times lattice nodes, of which a core does about 10**9 a second

    def compute(
        self, pieces: Iterable[Piece], below: Floats, budget: Budget
    ) -> Iterator[tuple[Piece, Floats]]:
        """Only a few pieces wait at any time, so that stopping is quick."""
        shared, width = self._share(below, budget)
        waiting: deque[tuple[Piece, Any]] = deque()
        for piece in pieces:
            waiting.append((piece, self._submit(piece, shared)))
            if len(waiting) > 3 * width:
                yield _finished(*waiting.popleft(), budget)
        while waiting:
            yield _finished(*waiting.popleft(), budget)

    def _share(self, below: Floats, budget: Budget) -> tuple[Any, int]:
        """The layer as `_submit` wants it, and how many pieces can run at once."""
        raise NotImplementedError

    def _submit(self, piece: Piece, below: Any) -> Any:
        raise NotImplementedError


def _finished(piece: Piece, future: Any, budget: Budget) -> tuple[Piece, Floats]:
    budget.check()
    while not future.done():
        with suppress(TimeoutError):
            return piece, future.result(_POLL_SECONDS)
        budget.check()
    return piece, future.result()


class _Threads(Workers):
    piece_work = 4 * 10**7

    def __init__(self, sweep: Sweep, pool: Threads) -> None:
        self._sweep, self._pool = sweep, pool

    def _share(self, below: Floats, budget: Budget) -> tuple[Any, int]:
        return below, self._pool.count

    def _submit(self, piece: Piece, below: Any) -> Any:
        return self._pool.submit(self._sweep.values, piece, below)


class _Cluster(Workers):
    piece_work = 5 * 10**8  # a task costs the scheduler milliseconds

    def __init__(self, space: Space, client: Any, options: Options) -> None:
        self._job = (__version__, space.game, space.reductions)
        self._client, self._notify = client, options.notify

    def compute(
        self, pieces: Iterable[Piece], below: Floats, budget: Budget
    ) -> Iterator[tuple[Piece, Floats]]:
        """Dask gives a lost worker's pieces to another, but cannot bring back the layer that it held."""
        left, losses = deque(pieces), 0
        while left:
            try:
                for finished in super().compute(tuple(left), below, budget):
                    left.popleft()
                    losses = 0
                    yield finished
            except (CancelledError, OSError):
                losses += 1
                if losses > _MOST_LOSSES or self._client.status != "running":
                    raise
                self._notify("the cluster lost a worker: sending its work again")

    def _share(self, below: Floats, budget: Budget) -> tuple[Any, int]:
        if not self._client.nthreads():
            self._notify("the cluster has no workers yet: waiting for one")
        while not (threads := sum(self._client.nthreads().values())):
            budget.check()
            time.sleep(_POLL_SECONDS)
        return self._client.scatter(below, hash=False), threads

    def _submit(self, piece: Piece, below: Any) -> Any:
        return self._client.submit(_remote_values, *self._job, piece._asdict(), below, pure=False)


def _remote_values(
    version: str, game: DiceGame, reductions: Reductions, piece: dict[str, Any], below: Floats
) -> Floats:
    if version != __version__:
        raise EngineError(f"a worker has planc {__version__}, and this machine {version}")
    return _remote_sweep(game, reductions).values(Piece(**piece), below)


@lru_cache(maxsize=2)
def _remote_sweep(game: DiceGame, reductions: Reductions) -> Sweep:
    return Sweep(Space(game, reductions))


@contextmanager
def workers_for(sweep: Sweep, options: Options) -> Iterator[Workers]:
    if options.scheduler is not None:
        with cluster_client(options.scheduler) as client:
            from distributed import KilledWorker

            try:
                yield _Cluster(sweep.space, client, options)
            except (OSError, ImportError, RuntimeError, CancelledError, KilledWorker) as error:
                cause = shown(error) if client.status == "running" else "its scheduler is gone"
                saved = "; finished layers are saved" if options.cache else ""
                raise EngineError(f"the cluster at {options.scheduler} failed: {cause}{saved}") from None
        return
    with Threads(min(numba.config.NUMBA_NUM_THREADS, usable_threads())) as pool:
        yield _Threads(sweep, pool)
