import errno
import fcntl
import os
import subprocess
import sys

import pytest

from planc import InputError
from planc.files import scratch
from planc.files.output import replacing, write_file

# Saves a game, and is killed once both of its scratch files hold something.
KILLED_SAVE = """
import os, signal, sys, zipfile
from planc.cli.main import main
from planc.files import scratch

def die(archive, *_):
    archive.fp.flush()
    os.kill(os.getpid(), signal.SIGKILL)

zipfile.ZipFile.write = die
if sys.argv[1] == "named":
    scratch._open_unnamed = lambda _: None
main(["game", "nim", "--save", "nim.zip"])
"""


@pytest.fixture(params=["unnamed", "named"])
def either_way(request, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(scratch, "_open_unnamed", lambda _: None)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


def kill_a_save(folder, way):
    (folder / "nim.zip").write_text("older")
    assert subprocess.run([sys.executable, "-c", KILLED_SAVE, way], cwd=folder).returncode == -9
    assert (folder / "nim.zip").read_text() == "older"


def test_a_killed_save_leaves_nothing(tmp_path):
    if not (unnamed := scratch._open_unnamed(tmp_path)):
        pytest.skip("this file system has no files without a name")
    os.close(unnamed[0])
    kill_a_save(tmp_path, "unnamed")
    assert names(tmp_path) == ["nim.zip"]


def test_on_a_network_drive_the_next_save_clears_up(tmp_path, cli):
    kill_a_save(tmp_path, "named")
    assert len(names(tmp_path)) == 3
    (tmp_path / ".nim.zip.my-notes.part").write_text("mine")
    assert cli("game", "nim", "--save", tmp_path / "nim.zip").code == 0
    assert names(tmp_path) == [".nim.zip.my-notes.part", "nim.zip"]


@pytest.mark.parametrize("locks", [True, False])
def test_a_writer_at_work_is_left_alone(tmp_path, either_way, monkeypatch, locks):
    if not locks:
        monkeypatch.setattr(fcntl, "flock", failing(errno.ENOLCK))
    with replacing(tmp_path / "a[1].txt") as slow:
        slow.write_text("slow")
        write_file(tmp_path / "a[1].txt", "quick")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["slow"]


def test_a_full_disk_keeps_the_old_file(tmp_path, either_way):
    write_file(tmp_path / "a", "old")
    with pytest.raises(InputError, match="cannot write it: No space"), replacing(tmp_path / "a") as new:
        new.write_text("ne")
        failing(errno.ENOSPC)()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_gets_the_usual_permissions_even_without_links(tmp_path, either_way, monkeypatch):
    (tmp_path / "usual").touch()
    write_file(tmp_path / "linked", "text")
    monkeypatch.setattr(os, "link", failing(errno.EPERM))
    assert write_file(tmp_path / "copied", "text").read_text() == "text"
    assert len({path.stat().st_mode for path in tmp_path.iterdir()}) == 1
