"""Failures that are the machine's, not planc's: a full disk, no memory, too many open files."""

import errno
import os

from ..errors import EngineError, InputError, LimitError
from ..planners.runtime.exhaustion import is_out_of_memory, out_of_memory

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_NO_RESOURCE = (errno.EMFILE, errno.ENFILE, errno.EAGAIN)


def as_ordinary(error: Exception) -> Exception:
    """The error of planc's family that says what the machine lacked, or else the error itself."""
    if isinstance(error, InputError | LimitError):
        return error
    cause: BaseException | None = error
    while cause is not None:
        if (ordinary := _translated(cause)) is not None:
            return ordinary
        cause = cause.__cause__ or cause.__context__
    return error


def _translated(error: BaseException) -> Exception | None:
    if is_out_of_memory(error):
        return out_of_memory()
    if isinstance(error, EngineError) and os.strerror(errno.ENOSPC) in str(error):
        return InputError(f"cannot write the planner's files: {os.strerror(errno.ENOSPC)} (see TMPDIR)")
    if not isinstance(error, OSError):
        return None
    if error.errno in _NO_SPACE:
        if error.filename is None:
            return InputError(f"cannot write: {error.strerror}")
        return InputError(f"cannot write it: {error.strerror}", str(error.filename))
    if error.errno in _NO_RESOURCE:
        return LimitError(f"a limit of the system was hit: {error.strerror} (see ulimit -a)")
    if "No usable temporary directory" in str(error):
        return InputError("found no folder for temporary files that can be written: set TMPDIR")
    return None
