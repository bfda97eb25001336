import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from ..conftest import wait_for

PLANC = [sys.executable, "-m", "planc"]
ENDLESS = ["advising-2018/19", "--engine", "fast-downward", "--planner", "hmax", "--encoding", "thesis"]


def family_once_searching(process):
    with suppress(psutil.Error):
        family = psutil.Process(process.pid).children(recursive=True)
        if any(member.name() == "downward" for member in family):
            return family


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow_except("solve-2-130")
@pytest.mark.parametrize(
    ("command", "number", "code"),
    [
        ("solve", signal.SIGINT, 130),
        ("solve", signal.SIGTERM, 130),
        ("solve", signal.SIGKILL, -9),
        ("bench", signal.SIGINT, 130),
        ("bench", signal.SIGKILL, -9),
    ],
)
def test_a_signal_leaves_no_process_and_no_file(tmp_path, command, number, code):
    (scratch := tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [*PLANC, command, *ENDLESS],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    ) as process:
        try:
            family = wait_for(lambda: family_once_searching(process))
        finally:
            process.send_signal(number)
        assert (process.communicate()[1], process.returncode) == (b"", code)
    wait_for(lambda: all(map(is_gone, family)) and not any(scratch.iterdir()))


@pytest.mark.slow
def test_many_solves_share_a_folder_with_the_users_own_files(tmp_path):
    (tmp_path / "output.sas").write_text("mine")
    costs = {"advising-2018/01": 45.88, "advising-2018/02": 59.7168, "advising-2018/07": 154.1059}
    options = ["--engine", "fast-downward", "--json", "--out", "."]
    processes = [
        subprocess.Popen([*PLANC, "solve", name, *options], cwd=tmp_path, stdout=subprocess.PIPE)
        for name in costs
    ]
    found = [json.loads(process.communicate()[0])["plan_cost"] for process in processes]
    assert found == pytest.approx(list(costs.values()), abs=0.005)
    assert (tmp_path / "output.sas").read_text() == "mine"
    assert (tmp_path / "README.md").read_text().count("advising-2018/") == 3
