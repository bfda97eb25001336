"""Keeps HiGHS within a budget. It has no memory limit of its own, and can go a long while without looking up.

So it runs in a thread where memory is ample, and otherwise in a process of its own, which the operating
system holds to the limit. Both give the same numbers.
"""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import IO, Any

from ..errors import EngineError
from ..runtime.budget import Budget
from ..runtime.exhaustion import NO_MEMORY
from . import highs as script
from .highs import OUT_OF_MEMORY, STOPPED, Job, Outcome, Refused, load, outcome_of

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5  # for a process to stop by itself at the time limit
# Several times what HiGHS was seen to take before its tree of nodes, which grows slowly enough to be watched.
_AMPLE_BYTES, _AMPLE_BYTES_A_COEFFICIENT = 48 * 2**20, 16 * 2**10
_STOPPING_ROOM = 16 * 2**20
_BYTES_TO_START = 40 * 2**20  # Python, numpy and HiGHS


def run_job(job: Job, budget: Budget) -> Outcome:
    free = budget.free_memory()
    if free < _AMPLE_BYTES + _AMPLE_BYTES_A_COEFFICIENT * len(job.columns):
        return _in_process(job, budget, free) if free > _BYTES_TO_START else Outcome(OUT_OF_MEMORY)
    highs = load(job)
    fitted = in_thread(highs, budget)
    outcome = outcome_of(highs, job)
    return outcome if fitted or outcome.ending != STOPPED else outcome._replace(ending=OUT_OF_MEMORY)


def in_thread(highs: Any, budget: Budget) -> bool:
    """Runs HiGHS while this thread watches memory and hears Ctrl-C. Returns whether memory sufficed.

    highspy's `startSolve` would do, but for its one lock that all instances share.
    """
    stop = threading.Event()

    def obey(event: Any) -> None:
        if stop.is_set():
            event.interrupt()

    interrupts = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
    for interrupt in interrupts:
        interrupt.subscribe(obey)
    with ThreadPoolExecutor(1, "planc-highs") as pool:
        try:
            run = pool.submit(highs.run)
            while not wait([run], _POLL_SECONDS).done:
                if budget.free_memory() < _STOPPING_ROOM:
                    stop.set()
            fitted = not stop.is_set()
        finally:
            stop.set()
    for interrupt in interrupts:
        interrupt.unsubscribe(obey)
    run.result()
    return fitted


def _in_process(job: Job, budget: Budget, allowance: int) -> Outcome:
    import psutil

    # One heap for all threads: each further one reserves 64 MB, which the cap would count as used.
    settings = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    pipe, ending = subprocess.PIPE, None
    command = [sys.executable, "-P", script.__file__]
    with (
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=os.environ | settings, process_group=0
        ) as child,
        ThreadPoolExecutor(1, "planc-highs") as pool,
    ):
        assert child.stdin and child.stdout and child.stderr
        try:
            talk = pool.submit(_talk, child.stdin, child.stdout, (tuple(job), allowance))
            overdue = Budget(budget.deadline + _GRACE_SECONDS)
            while not ending and not wait([talk], _POLL_SECONDS).done:
                if overdue.expired():
                    ending = STOPPED
                elif psutil.Process(child.pid).memory_info().rss > allowance:  # only Linux has the cap
                    ending = OUT_OF_MEMORY
        finally:
            child.kill()
        outcome, log = talk.result(), child.stderr.read().decode(errors="replace")
        if outcome.ending != OUT_OF_MEMORY:
            return outcome
        if "Traceback" in log and not NO_MEMORY.search(log):
            last_line = log.strip().rpartition("\n")[2]
            raise EngineError(f"HiGHS failed: {last_line}")
        return outcome._replace(ending=ending or OUT_OF_MEMORY)


def _talk(questions: IO[bytes], answers: IO[bytes], question: object) -> Outcome:
    """Sends the job, and gathers the best that the process reports before it ends."""
    try:
        pickle.dump(question, questions)
        questions.flush()
    except BrokenPipeError:
        with suppress(BrokenPipeError):
            questions.close()
    known = Outcome(OUT_OF_MEMORY)
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            if isinstance(message := pickle.load(answers), str):
                raise Refused(message)
            news = Outcome(*message)
            only_a_bound = news.ending == OUT_OF_MEMORY and news.values is None
            known = known._replace(bound=news.bound) if only_a_bound else news
    return known
