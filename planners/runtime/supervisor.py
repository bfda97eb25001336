"""A script that runs a command, and leaves nothing behind even if its own parent is killed.

Usage: supervisor.py FOLDER MEMORY_BYTES COMMAND...

The parent holds our standard input. A byte on it means "stop"; its end means that the parent is gone,
and then the scratch folder is ours to remove. Imports are kept few, since this starts for every run.
"""

import os
import resource
import select
import signal
import sys

CANNOT_START = 127


def _start(command: list[str], memory: int) -> int:
    pid = os.fork()
    if pid:
        return pid
    try:
        os.setpgid(0, 0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if memory and sys.platform == "linux":
            hard = resource.getrlimit(resource.RLIMIT_AS)[1]
            limit = memory if hard == resource.RLIM_INFINITY else min(memory, hard)
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        os.execvp(command[0], command)
    except OSError as error:
        os.write(2, f"cannot start {command[0]}: {error.strerror}\n".encode())
    os._exit(CANNOT_START)


def _supervise(folder: str, memory: int, command: list[str]) -> int:
    wake_read, wake_write = os.pipe()
    os.set_blocking(wake_write, False)
    signal.set_wakeup_fd(wake_write)
    for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda *_: None)
    pid = _start(command, memory)
    ended = status = 0
    orphaned = False
    while not ended:
        if wake_read not in select.select([0, wake_read], [], [])[0]:
            orphaned = not os.read(0, 1)
            break
        if os.read(wake_read, 1)[0] != signal.SIGCHLD:
            break
        ended, status = os.waitpid(pid, os.WNOHANG)
    if not ended:
        os.kill(pid, signal.SIGKILL)
        status = os.waitpid(pid, 0)[1]
    try:  # noqa: SIM105
        os.killpg(pid, signal.SIGKILL)
    except (ProcessLookupError, PermissionError):
        pass
    if orphaned:
        import shutil

        shutil.rmtree(folder, ignore_errors=True)
    code = os.waitstatus_to_exitcode(status)
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(_supervise(sys.argv[1], int(sys.argv[2]), sys.argv[3:]))
