from pathlib import Path

import pytest

from .naive import MOTLEY, NaiveSolver


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANC_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def motley():
    return NaiveSolver(MOTLEY)


@pytest.fixture(scope="session")
def example():
    return Path(__file__).parents[2] / "examples" / "dice-loaded.rddl"
