"""Control groups are played by folders of the tests' own."""

import os
import subprocess
import sys

import pytest

from planc.planners.runtime import machine
from planc.planners.runtime.budget import Budget, usable_cores

MB = 2**20
VERSION_2 = ("0::/job/step", "/ {top} rw - cgroup2 cgroup2 rw")
VERSION_1 = ("4:memory:/job/step\n3:cpu,cpuacct:/job/step", "/ {top} rw - cgroup cgroup rw,memory,cpu")
CONTAINER = ("4:memory:/docker/abc", "/docker/abc {top} ro master:1 - cgroup cgroup rw,memory")


@pytest.fixture
def groups(tmp_path, monkeypatch):
    def lay_out(system, files):
        mount = system[1].format(top=str(tmp_path / "the top").replace(" ", "\\040"))
        files = {f"the top/{name}": text for name, text in files.items()}
        files |= {"cgroup": system[0], "mountinfo": f"1 0 8:1 / / rw - ext4 /dev/a rw\n2 1 0:9 {mount}"}
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        monkeypatch.setattr(machine, "_OWN_PROCESS", tmp_path)

    return lay_out


@pytest.mark.parametrize(
    ("system", "files", "free"),
    [
        (VERSION_2, {"job/step/memory.max": 100 * MB, "job/step/memory.current": 30 * MB}, 70),
        (VERSION_2, {"job/step/memory.max": "max", "job/memory.max": 90 * MB, "job/memory.current": MB}, 89),
        (VERSION_2, {"job/memory.max": 90 * MB, "job/memory.high": 50 * MB}, 50),
        (VERSION_2, {"job/memory.max": 90 * MB, "job/memory.current": 95 * MB}, 0),
        (
            VERSION_2,
            {
                "job/memory.max": 90 * MB,
                "job/memory.current": 90 * MB,
                "job/memory.stat": f"anon {30 * MB}\nactive_file {20 * MB}\ninactive_file {40 * MB}",
            },
            60,
        ),
        (
            VERSION_1,
            {
                "job/step/memory.limit_in_bytes": 9223372036854771712,
                "job/memory.limit_in_bytes": 80 * MB,
                "job/memory.usage_in_bytes": 50 * MB,
                "job/memory.stat": f"inactive_file 0\ntotal_inactive_file {10 * MB}",
            },
            40,
        ),
        (CONTAINER, {"memory.limit_in_bytes": 64 * MB, "memory.usage_in_bytes": 4 * MB}, 60),
    ],
)
def test_free_memory_is_that_of_the_tightest_control_group(groups, system, files, free):
    groups(system, files)
    assert Budget().free_memory() == free * MB


@pytest.mark.parametrize(
    ("system", "files", "cores"),
    [
        (VERSION_2, {"job/cpu.max": "250000 100000"}, 3),
        (VERSION_2, {"job/cpu.max": "max 100000"}, 8),
        (VERSION_1, {"job/step/cpu.cfs_quota_us": 50000, "job/step/cpu.cfs_period_us": 100000}, 1),
        (VERSION_1, {"job/step/cpu.cfs_quota_us": -1, "job/step/cpu.cfs_period_us": 100000}, 8),
    ],
)
def test_cores_heed_a_quota(groups, monkeypatch, system, files, cores):
    groups(system, files)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert usable_cores() == cores


def test_a_system_without_control_groups_has_the_machines_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "_OWN_PROCESS", tmp_path)
    assert Budget().free_memory() > 100 * MB
    assert Budget(memory=MB).free_memory() == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_all_of_the_free_memory_can_be_had_under_ulimit(flag):
    script = (
        "import mmap; from planc.planners.budget import Budget;"
        "print(len(mmap.mmap(-1, Budget().free_memory(), mmap.MAP_PRIVATE)))"
    )
    command = ["sh", "-c", f'ulimit {flag} 500000; exec "$@"', "sh", sys.executable, "-c", script]
    assert 100 * MB < int(subprocess.check_output(command)) < 500000 * 1024
