import errno
import shutil
from pathlib import Path

import pytest

from planc.pddl.benchmark_folder import task_stem

COURSES = "course,credits,prerequisites\nA 1,3,\nB 1,3,A 1\n"


def test_names_that_lose_letters_stay_apart():
    names = [
        "数学",
        "物理",
        "数学1",
        "物理1",
        "Физика",
        "info-数学",
        "info-物理",
        "🎲",
        "a" * 70,
        "a" * 70 + "b",
    ]
    assert len({task_stem(f"{name}.csv") for name in names}) == len(names)
    assert [task_stem(name) for name in ("My Degree.csv", "café.csv")] == ["p-my-degree", "p-cafe"]


def test_a_second_call_leaves_the_files_of_the_first(cli, tmp_path):
    for name in ("数学", "物理"):
        shutil.copy("examples/tiles-6x6.toml", path := tmp_path / f"{name}.toml")
        assert cli("compile", path, "--out", tmp_path / "out").code == 0
    assert len(list(tmp_path.glob("out/p-*.pddl"))) == 2


@pytest.mark.parametrize("failing", [b"<html", b"format_version", b"(define (problem"])
def test_a_failed_write_leaves_all_the_old_files(cli, tmp_path, monkeypatch, failing):
    def contents():
        return {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    def write_bytes(path, content, write=Path.write_bytes):
        if failing in content:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    (table := tmp_path / "d.csv").write_text(COURSES)
    command = ["degree", table, "--engine", "milp", "--out", tmp_path / "out"]
    assert cli(*command).code == 0
    before = contents()
    table.write_text(COURSES + "C 1,3,B 1\n")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert cli(*command).code == 2
    assert contents() == before
