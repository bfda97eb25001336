"""A benchmark from start to finish: what is missing is run, and the report is written."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from ..core.records import Record
from ..errors import InputError
from ..planners.runtime.budget import usable_cores
from .executors import on_cluster, on_this_machine
from .report import write_report
from .runs import Run
from .store import open_store

OnRow = Callable[[Record, bool], None]  # the row, and whether it was saved before
_FAILED = ("crashed", "refused")


def run_suite(
    runs: Sequence[Run], out: Path, jobs: int | None, scheduler: str | None, retry: bool, on_row: OnRow
) -> list[Record]:
    if jobs is not None and jobs < 1:
        raise InputError(f"expected at least 1 job, found {jobs}")
    with open_store(out) as store:
        done = {key for key, row in store.rows.items() if not (retry and row["status"] in _FAILED)}
        for run in runs:
            if run.key in done:
                on_row(store.rows[run.key], True)
        if todo := [run for run in runs if run.key not in done]:
            outcomes = (
                on_cluster(todo, scheduler, jobs)
                if scheduler
                else on_this_machine(todo, jobs or usable_cores())
            )
            with closing(outcomes):
                for outcome in outcomes:
                    store.add(outcome)
                    on_row(outcome.row, False)
        store.write_csv()
        write_report(store)
        return [store.rows[run.key] for run in runs]
