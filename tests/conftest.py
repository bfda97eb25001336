import json
import time
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

from planc.cli.main import main

settings.register_profile(
    "planc", deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("planc")

QUICK_SHARE, QUICK_FEWEST = 0.1, 5


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the slow tests, and try a tenth of the random examples",
    )


def pytest_itemcollected(item):
    marker = item.get_closest_marker("slow_except")
    if marker and not any(word in item.callspec.id for word in marker.args):
        item.add_marker("slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--quick"):
        return
    config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
    items[:] = [item for item in items if not item.get_closest_marker("slow")]
    for test in {item.function for item in items if is_hypothesis_test(item.function)}:
        # A profile cannot lower the number that a test states for itself.
        stated = test._hypothesis_internal_use_settings
        fewer = max(QUICK_FEWEST, round(stated.max_examples * QUICK_SHARE))
        test._hypothesis_internal_use_settings = settings(
            stated, max_examples=min(stated.max_examples, fewer)
        )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def json(self):
        [record] = self.records
        return record

    @property
    def complaint(self):
        """The one line that bad input earns."""
        assert (self.code, self.out) == (2, ""), self
        [line] = self.err.splitlines()
        return line


@pytest.fixture
def cli(capsys):
    """Runs `planc ARGUMENTS` in this process."""

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANC_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("PLANC_DEBUG", "1")
        yield
