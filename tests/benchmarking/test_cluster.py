import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

import planc
from planc.core import cluster

from ..conftest import wait_for


@pytest.fixture
def two_workers(tmp_path):
    """A scheduler's address and its workers' processes, on loopback and in a folder of their own."""
    (elsewhere := tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        file = elsewhere / "scheduler.json"
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]


@pytest.mark.slow
def test_a_worker_killed_mid_run_loses_no_row(two_workers, tmp_path, monkeypatch):
    address, (victim, _) = two_workers
    monkeypatch.chdir(tmp_path)  # relative paths, which the workers cannot see
    for fee in range(4):
        (tmp_path / f"{fee}.csv").write_text(
            f"course,prerequisites,required,pass_probability,cost\nA,,x,1,{fee}"
        )
    with cluster.cluster_client(address) as client:
        client.wait_for_workers(2)
    with ThreadPoolExecutor() as pool:
        rows = pool.submit(
            planc.bench, [f"{n}.csv" for n in range(4)], "out", engines=["milp"], scheduler=address
        )
        wait_for(lambda: psutil.Process(victim.pid).children())
        victim.kill()
        assert [row["plan_cost"] for row in rows.result()] == [5, 6, 7, 8]
    assert len((tmp_path / "out" / "results.jsonl").read_text().splitlines()) == 4
    assert len(list((tmp_path / "out" / "pictures").iterdir())) == 4


def test_an_absent_scheduler_gets_one_line(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        assert (
            "expected a Dask scheduler"
            in cli("bench", "tiles/01", "--out", tmp_path, "--scheduler", address).complaint
        )
