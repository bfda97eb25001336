"""One run of HiGHS. As a script, it makes that run in a process whose memory is capped.

The script reads a pickled `Job` and its allowance in bytes, and writes a pickled `Outcome` whenever it knows
more. It imports nothing of planc's, to stay small.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

OUT_OF_MEMORY, STOPPED = "kMemoryLimit", "kInterrupt"
_FEASIBLE = 2  # a `primal_solution_status`
_CODE_NOT_YET_LOADED = 8 * 2**20  # pages of the library, which are mapped already but not resident


class Refused(Exception):
    """HiGHS did not accept an option or the program."""


class Job(NamedTuple):
    costs: Sequence[float]
    highest: Sequence[float]
    integers: Sequence[int]
    row_low: Sequence[float]
    row_high: Sequence[float]
    row_starts: Sequence[int]
    columns: Sequence[int]
    coefficients: Sequence[float]
    options: Mapping[str, Any]
    checks: float = math.inf  # branch and bound stops when it has looked at its limits this often


class Outcome(NamedTuple):
    ending: str  # the name of HiGHS's model status
    values: Sequence[float] | None = None
    cost: float | None = None
    bound: float = -math.inf  # of branch and bound


def set_options(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value).name != "kOk":
            raise Refused(f"HiGHS {highs.version()} refused the option {name}={value!r}")


def load(job: Job) -> Any:
    import highspy

    highs, count, integers = highspy.Highs(), len(job.costs), job.integers
    set_options(highs, {"output_flag": False, **job.options})
    rows = (job.row_low, job.row_high, len(job.columns), job.row_starts, job.columns, job.coefficients)
    statuses = (
        highs.addCols(count, job.costs, [0.0] * count, job.highest, 0, [], [], []),
        highs.changeColsIntegrality(len(integers), integers, [1] * len(integers)),
        highs.addRows(len(job.row_low), *rows),
    )
    if any(status.name == "kError" for status in statuses):
        raise Refused("HiGHS refused the variables or the constraints")
    if job.checks < math.inf:
        checks_left = iter(range(int(job.checks)))
        highs.cbMipInterrupt += lambda event: next(checks_left, None) is None and event.interrupt()
    return highs


def outcome_of(highs: Any, job: Job) -> Outcome:
    ending, info = highs.getModelStatus().name, highs.getInfo()
    bound = info.mip_dual_bound if job.integers and info.valid else -math.inf
    if ending == "kOptimal" or info.primal_solution_status == _FEASIBLE:
        return Outcome(ending, highs.getSolution().col_value, info.objective_function_value, bound)
    return Outcome(ending, bound=bound)


def _run_capped(job: Job, allowance: int, send: Callable[[Outcome], None]) -> None:
    """Each outcome but the last is what to report if memory runs out next."""
    known = Outcome(OUT_OF_MEMORY)

    def on_solution(event: Any) -> None:
        nonlocal known
        values, cost = event.data_out.mip_solution.tolist(), event.data_out.objective_function_value
        send(known := known._replace(values=values, cost=cost))

    def on_check(event: Any) -> None:
        nonlocal known
        if (bound := event.data_out.mip_dual_bound) > known.bound:
            known = known._replace(bound=bound)
            send(Outcome(OUT_OF_MEMORY, bound=bound))

    import highspy  # noqa: F401  # loaded before the cap, since it reserves far more than it uses

    _cap_memory(allowance)
    try:
        highs = load(job)
        highs.cbMipImprovingSolution += on_solution
        highs.cbMipInterrupt += on_check
        highs.run()
        if highs.getModelStatus().name != OUT_OF_MEMORY:
            send(outcome_of(highs, job))
    except Refused:
        raise
    except Exception as error:  # under the cap, a list that the bindings cannot copy is a TypeError
        raise MemoryError from error


def _cap_memory(allowance: int) -> None:
    """Lets the address space grow by no more than the resident memory may."""
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(FileNotFoundError), open("/proc/self/statm") as sizes:  # noqa: PTH123
        mapped, resident = (int(pages) * resource.getpagesize() for pages in sizes.read().split()[:2])
        cap = mapped + max(0, allowance - resident - _CODE_NOT_YET_LOADED)
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (cap if soft < 0 else min(cap, soft), hard))


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def _main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints some failures whatever its options say

    def send(message: Outcome | str) -> None:
        answers.write(pickle.dumps(message if isinstance(message, str) else tuple(message)))
        answers.flush()

    fields, allowance = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        _run_capped(Job(*fields), allowance, send)
    except Refused as refusal:
        send(str(refusal))
    except MemoryError:
        pass
    os._exit(0)


if __name__ == "__main__":
    _main()
