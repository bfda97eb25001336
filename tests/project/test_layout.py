import ast
import subprocess

import planc
from planc.core.suites import INSTANCES, SUITES

from . import PACKAGE_OF, ROOT, SETUP


def test_the_package_list_is_whole():
    assert sorted(set(PACKAGE_OF.values())) == sorted(SETUP["packages"])


def test_only_the_command_line_prints():
    printing = [
        path
        for path, package in PACKAGE_OF.items()
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Name) and node.id == "print" and not package.startswith("planc.cli")
    ]
    assert printing == []


def test_make_has_a_target_for_every_instance_and_suite():
    plan = subprocess.run(["make", "-nB", *SUITES], cwd=ROOT, capture_output=True, text=True, check=True)
    assert [line.split()[4] for line in plan.stdout.splitlines() if " solve " in line] == INSTANCES


def test_the_citation_names_this_version():
    assert f"\nversion: {planc.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_example_pddl_is_what_the_compiler_emits(cli, tmp_path, monkeypatch):
    recipe = subprocess.run(["make", "-n", "examples"], cwd=ROOT, capture_output=True, text=True, check=True)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for line in recipe.stdout.splitlines():
        if " -m planc " in line:
            assert cli(*line.split()[3:]).code == 0
    emitted, kept = (
        {path.relative_to(root): path.read_text() for path in (root / "pddl_out/examples").glob("*/*")}
        for root in (tmp_path, ROOT)
    )
    assert emitted and emitted == kept
