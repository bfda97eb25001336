import ast
import subprocess
import tomllib
from importlib.util import resolve_name

import pytest

import planc
from planc import catalogue

from . import ROOT

SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
PACKAGE_OF = {
    path: ".".join([package, *path.parent.relative_to(ROOT / folder).parts])
    for package, folder in SETUP["package-dir"].items()
    for path in (ROOT / folder).rglob("*.py")
}


def parts_imported_by(part):
    """The first-level parts of planc that the modules of planc.<part> import."""
    names = set()
    for path, package in PACKAGE_OF.items():
        if f"{package}.".startswith(f"planc.{part}."):
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.Import):
                    names |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom):
                    module = resolve_name("." * node.level + (node.module or ""), package)
                    names |= {f"{module}.{alias.name}" for alias in node.names}
    return {f"{name}.".split(".")[1] for name in names if name.split(".")[0] == "planc"}


def test_the_package_list_is_whole():
    assert sorted(set(PACKAGE_OF.values())) == sorted(SETUP["packages"])


@pytest.mark.parametrize("domain", catalogue.DOMAINS)
def test_no_domain_imports_another_or_the_command_line(domain):
    assert parts_imported_by(domain) & {*catalogue.DOMAINS, "cli"} == {domain}


def test_engines_import_nothing_of_the_compiler():
    assert parts_imported_by("planners") == {"planners"}


def test_only_the_command_line_prints():
    printing = [
        path
        for path, package in PACKAGE_OF.items()
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Name) and node.id == "print" and not package.startswith("planc.cli")
    ]
    assert printing == []


def test_make_has_a_target_for_every_instance_and_suite():
    plan = subprocess.run(
        ["make", "-nB", *catalogue.SUITES], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert [line.split()[4] for line in plan.stdout.splitlines() if " solve " in line] == catalogue.INSTANCES


def test_the_citation_names_this_version():
    assert f"\nversion: {planc.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_example_pddl_is_what_the_compiler_emits(cli, tmp_path, monkeypatch):
    recipe = subprocess.run(["make", "-n", "examples"], cwd=ROOT, capture_output=True, text=True, check=True)
    monkeypatch.chdir(tmp_path)
    for line in recipe.stdout.splitlines():
        if " -m planc " in line:
            assert cli(*line.split()[3:]).code == 0
    emitted, kept = (
        {path.relative_to(root): path.read_text() for path in (root / "pddl_out/examples").glob("*/*")}
        for root in (tmp_path, ROOT)
    )
    assert emitted and emitted == kept
