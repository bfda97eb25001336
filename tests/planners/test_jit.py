import errno
import os
import runpy
import sys
from types import ModuleType

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from planc.planners.runtime.jit import kernel

@kernel
def add(number):
    return number + STEP

STEP = {step}
"""

USER = """
import far
from far import Code, Pair, scaled
from planc.planners.runtime.jit import kernel

@kernel
def add(number):
    return scaled(number) + Code.LAST.value + far.TABLE[0] + Pair(0, 7).first
"""
FAR = """
from collections import namedtuple
from enum import IntEnum
import numpy as np
from planc.planners.runtime.jit import helper

Code, Pair = IntEnum("Code", "FIRST LAST"), namedtuple("Pair", "first second")
FACTOR, TABLE, UNUSED = 10, np.array([100]), 5

@helper
def shifted(number):
    return number + 1000

@helper
def scaled(number):
    return shifted(number * FACTOR)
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


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("+ 1000", "+ 2000", 2112),
        ("= 10,", "= 20,", 1122),
        ("[100]", "[300]", 1312),
        ("FIRST LAST", "FIRST MIDDLE LAST", 1113),
        ("first second", "second first", 1119),
        (", 5\n", ", 6  # nothing that the kernel uses\n\n", 1112),
    ],
    ids=["function", "constant", "array", "code", "fields", "unrelated"],
)
def test_the_cache_notices_just_the_changes_that_a_kernel_reaches(source, monkeypatch, old, new, answer):
    def run_with(text):
        monkeypatch.setitem(sys.modules, "far", far := ModuleType("far"))
        exec(text, vars(far))
        return run_afresh(source)

    source.write_text(USER)
    assert old in FAR and run_with(FAR) == (1112, False)
    assert run_with(FAR.replace(old, new)) == (answer, answer == 1112)
