"""Where runs are executed: on this machine's cores, or on a Dask cluster. Outcomes come as they finish."""

from collections.abc import Generator, Sequence
from concurrent import futures
from itertools import islice
from threading import Event

from ..core.cluster import cluster_client
from ..errors import EngineError
from .isolation import Outcome, execute, row_of
from .runs import Run


def on_this_machine(runs: Sequence[Run], jobs: int) -> Generator[Outcome, None, None]:
    stop = Event()
    pool = futures.ThreadPoolExecutor(jobs)  # each thread only waits for its run's process
    try:
        for future in futures.as_completed([pool.submit(execute, run, stop) for run in runs]):
            yield future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def on_cluster(runs: Sequence[Run], address: str, jobs: int | None) -> Generator[Outcome, None, None]:
    """Dask gives the run of a lost worker to another. `jobs` caps the runs that are submitted at once."""
    with cluster_client(address) as client:
        from distributed import KilledWorker, as_completed

        waiting, submitted = iter(runs), {}
        finishing = as_completed(loop=client.loop)

        def submit(count: int | None) -> None:
            for run in islice(waiting, count):
                future = client.submit(execute, run, pure=False)
                submitted[future.key] = run
                finishing.add(future)

        submit(jobs)
        for future in finishing:
            run = submitted.pop(future.key)
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome(row_of(run, {"status": "crashed", "error": "its workers died repeatedly"}))
            except Exception as error:
                raise EngineError(
                    f"the cluster failed, and finished rows are saved: {error!r:.300}"
                ) from None
            yield outcome
            submit(1)
