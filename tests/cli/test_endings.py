"""What the machine does to a run is no internal error."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import planc
from planc.games import nim, solving, tic_tac_toe

PLANC = [sys.executable, "-m", "planc"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and /dev/full")


def in_shell(before, *arguments, after=""):
    command = ["bash", "-c", f'{before}\nexec "$@" {after}', "bash", *PLANC, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("arguments", [["list"], ["--help"], ["game", "nim", "--json"]], ids=" ".join)
def test_a_closed_pipe_ends_the_run_in_silence(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run([*PLANC, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (run.returncode, run.stderr) == (141, b"")


@linux_only
def test_output_to_a_full_disk_gets_one_line():
    run = in_shell("", "list", after=">/dev/full")
    assert (run.returncode, run.stderr) == (2, "cannot write: No space left on device\n")


@linux_only
@pytest.mark.parametrize("log", ["2>/dev/full", "2>&-"])
def test_a_log_that_cannot_be_written_does_not_cost_the_answer(log):
    run = in_shell("", "game", "connect-four", "--memory-limit", "1M", "--json", after=log)
    assert (run.returncode, json.loads(run.stdout)["status"]) == (4, "memout")


@linux_only
def test_a_save_that_does_not_fit_is_refused_whole(tmp_path):
    """The limit leaves room for the archive, but not for the classes before they are packed."""
    game = ["game", "connect-four", "--size", "3x3", "--connect", 3]
    run = in_shell("ulimit -f 5", *game, "--save", tmp_path / "game.zip")
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)
    assert "game.zip: cannot write it: No space left" in run.stderr
    assert not any(tmp_path.iterdir())


@linux_only
@pytest.mark.parametrize(
    ("kilobytes", "status"), [(4000000, "optimal"), (600000, "optimal"), (200000, "memout")]
)
def test_the_diagrams_fit_the_address_space(kilobytes, status):
    run = in_shell(f"ulimit -v {kilobytes}", "game", "tic-tac-toe", "--json")
    assert (run.returncode, json.loads(run.stdout)["status"]) == (0 if status == "optimal" else 4, status)


@linux_only
def test_a_small_game_reserves_little():
    def reserved():
        return int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")

    planc.solve(nim([1, 2]))
    before = reserved()
    kept = planc.solve(tic_tac_toe())
    assert kept.value == 0
    assert reserved() - before < 2**30


def os_error(number, *name):
    return OSError(number, os.strerror(number), *name)


def wrapped(cause):
    error = RuntimeError("a library's own words")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "code", "line"),
    [
        (os_error(errno.EDQUOT, "plan.txt"), 2, "plan.txt: cannot write it: "),
        (wrapped(os_error(errno.ENOSPC)), 2, "cannot write: No space left on device"),
        (planc.EngineError("Fast Downward failed: No space left on device"), 2, "cannot write the planner's"),
        (FileNotFoundError(errno.ENOENT, "No usable temporary directory found"), 2, "found no folder"),
        (os_error(errno.EMFILE), 4, "a limit of the system was hit: Too many open files"),
        (os_error(errno.ENOMEM), 4, "out of memory"),
        (ImportError("libllvmlite.so: failed to map segment from shared object"), 4, "out of memory"),
        (RuntimeError("can't start new thread"), 4, "out of memory"),
        (os_error(errno.EBADF), 1, "internal error"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_want_of_the_machine_is_named(cli, monkeypatch, error, code, line):
    def fail(*_, **__):
        raise error

    monkeypatch.delenv("PLANC_DEBUG")
    monkeypatch.setattr(solving, "solve_game", fail)
    run = cli("game", "nim")
    assert (run.code, run.err.count("\n")) == (code, 1)
    assert run.err.startswith(line)
