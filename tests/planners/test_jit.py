import errno
import os
import runpy
import subprocess
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from planc.planners.runtime.jit import cached_kernel

@cached_kernel
def add(number):
    return number + STEP

STEP = {step}
"""

FROM_THREADS = """
from concurrent.futures import ThreadPoolExecutor
import numba, numpy as np
from planc.planners.runtime.jit import cached_kernel

def fill(cells):
    for index in numba.prange(len(cells)):
        cells[index] = index
    return cells[-1]

kernel = cached_kernel(fill, parallel=True, nogil=True)
with ThreadPoolExecutor(4) as pool:
    print(set(pool.map(lambda _: kernel(np.empty(200_000)), range(100))))
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernels.py").write_text(SOURCE.format(step=1))
    return tmp_path / "kernels.py"


def run_afresh(source):
    """The kernel's answer for 1, and whether its code came from the cache."""
    add = runpy.run_path(source, run_name=__name__)["add"]
    return add(1), bool(add.stats.cache_hits)


def no_space(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[: len(old) // 2], lambda old: old[:200] + bytes(300) + old[500:]],
    ids=["empty", "cut", "zeroed"],
)
def test_a_damaged_cache_is_replaced(source, ending, damage):
    assert run_afresh(source) == (2, False)
    [file] = source.parent.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert run_afresh(source) == (2, False)
    assert run_afresh(source) == (2, True)


def test_a_full_disk_only_costs_the_cache(source, monkeypatch):
    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", no_space)
    assert run_afresh(source) == run_afresh(source) == (2, False)


def test_a_disk_that_fills_after_the_index_does_not_bring_old_code_back(source, monkeypatch):
    run_afresh(source)
    source.write_text(SOURCE.format(step=100))
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", no_space)
    assert run_afresh(source) == run_afresh(source) == (101, False)


def test_threads_can_share_a_parallel_kernel(tmp_path):
    (tmp_path / "threads.py").write_text(FROM_THREADS)
    settings = {"NUMBA_THREADING_LAYER": "workqueue", "NUMBA_NUM_THREADS": "2"}  # the pool that all have
    output = subprocess.check_output([sys.executable, tmp_path / "threads.py"], env=os.environ | settings)
    assert output.strip() == b"{199999.0}"
