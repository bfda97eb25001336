"""What each release promised still holds. record.py says how to add a release."""

import json
from pathlib import Path

import pytest


class Release:
    def __init__(self, folder):
        self.folder = folder
        self.surface = json.loads((folder / "surface.json").read_bytes())
        self.values = json.loads((folder / "values.json").read_bytes())

    def __str__(self):
        return self.folder.name


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("*/surface.json"))]


def for_each(section):
    """Runs a test for each `name` and what was `recorded` under it, in that section of every surface."""
    cases = [
        pytest.param(release, name, recorded, id=f"{release} {name}".strip())
        for release in RELEASES
        for name, recorded in release.surface[section].items()
    ]
    return pytest.mark.parametrize(("release", "name", "recorded"), cases)


def since(version):
    """Runs a test with the `files` of that release, and of each later one."""
    first = list(map(str, RELEASES)).index(version)
    return pytest.mark.parametrize("release", RELEASES[first:], ids=str)
