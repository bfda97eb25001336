import shutil

import pytest

from . import RELEASES


@pytest.fixture(params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture
def files(release, tmp_path, monkeypatch):
    """Runs the test in a copy of the release's files, whose saved dice table is the cache."""
    copy = shutil.copytree(release.folder / "files", tmp_path / "files")
    monkeypatch.chdir(copy)
    monkeypatch.setenv("PLANC_CACHE_DIR", str(copy / "cache"))
    return copy
