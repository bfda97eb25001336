"""Exit codes, and the one line that goes with a failure."""

import os
from collections.abc import Callable, Iterable

from ..core.result import Result, Status
from ..core.suites import expand_suites
from ..errors import InputError, LimitError, PlancError
from .endings import as_ordinary
from .printing import drop_warnings, warn

ANSWERED, INTERNAL_ERROR, BAD_INPUT, UNSOLVABLE, LIMIT_HIT, INTERRUPTED = 0, 1, 2, 3, 4, 130
PIPE_CLOSED = 141  # as the shell reports any program whose reader has left


def exit_code(result: Result) -> int:
    if result.status.answered:
        return ANSWERED
    return UNSOLVABLE if result.status is Status.UNSOLVABLE else LIMIT_HIT


def report_failure(error: Exception) -> int:
    error = as_ordinary(error)
    if isinstance(error, PlancError):
        warn(str(error))
    elif os.environ.get("PLANC_DEBUG"):
        raise error
    else:
        warn(f"internal error (PLANC_DEBUG=1 shows where): {error!r}")
    if isinstance(error, InputError):
        drop_warnings()
        return BAD_INPUT
    return LIMIT_HIT if isinstance(error, LimitError) else INTERNAL_ERROR


def for_each_input(inputs: Iterable[str], run: Callable[[str], int]) -> int:
    """A failure does not stop the rest. Returns the highest code."""
    codes = [ANSWERED]
    for name in expand_suites(inputs):
        try:
            codes.append(run(name))
        except BrokenPipeError:
            raise
        except Exception as error:
            if isinstance(error.__context__, KeyboardInterrupt):  # a library's way to pass it on
                raise
            codes.append(report_failure(error))
    return max(codes)
