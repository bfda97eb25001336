"""Runs every sh and python block of each page, in order, in a folder that holds only examples/.

A guide gets an empty folder, since its reader may have installed a wheel.

A comment before a block adapts it: `test with: OLD => NEW ;; OLD => NEW` swaps in a small input, and
`file: NAME` saves the block under that name. `output` says that the block's lines stand, in order, in what
the block before it printed; times may differ, and `...` stands for more.
`from: FILE` says the same of a file.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from planc.cli.main import build_app

from . import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"((?:^<!--.*-->\n+)*)^```(\w*)\n((?s:.*?))^```$", re.MULTILINE)
# The README's set-up would install everything again, so make is only asked what it would do.
SHELL_PRELUDE = f'set -euo pipefail\nmake() {{ command make -n -C "{ROOT}" "$@"; }}\n'
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def adapted(code, comments):
    for swaps in re.findall(r"test with: (.*?) ?-->", comments):
        for swap in swaps.split(";;"):
            old, new = (side.strip() for side in swap.split("=>"))
            assert old in code
            code = code.replace(old, new)
    return code


def assert_shows(printed, shown):
    def plain(text):
        return re.sub(r"\d+\.\d s\b", "", " ".join(text.split()))

    rest = plain(printed)
    for part in filter(None, (plain(part) for line in shown.splitlines() for part in line.split("..."))):
        assert part in rest, f"{part!r} is not in:\n{printed}"
        rest = rest.partition(part)[2]


def links(page):
    """The file and the anchor of each link within the project."""
    text = BLOCK.sub("", page.read_text())
    found = re.findall(r"(?:\]\(|<img src=\")(?!https?:)([^)#\"]*)#?([^)\"]*)", text)
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in found]


@pytest.mark.slow_except("README.md", "docs/reference/python.md")
@each_page
def test_the_examples_run(page, tmp_path):
    if page.parent.name != "guides":
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, input="", capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"
        return done.stdout

    program, program_shows = [], ""  # a page's Python blocks continue one another
    printed = None
    for comments, language, code in BLOCK.findall(page.read_text()):
        assert language, f"a block does not say its language:\n{code}"
        if file := re.search(r"file: (\S+)", comments):
            (tmp_path / file[1]).write_text(code)
        elif file := re.search(r"from: (\S+)", comments):
            assert_shows((tmp_path / file[1]).read_text(), code)
        elif language == "sh":
            printed = run("bash", "-c", SHELL_PRELUDE + adapted(code, comments))
        elif language == "python":
            program.append(adapted(code, comments))
            printed = None
        elif "<!-- output -->" in comments and printed is None:
            program_shows += code
        elif "<!-- output -->" in comments:
            assert_shows(printed, code)
    if program:
        assert_shows(run(sys.executable, "-c", "\n".join(program)), program_shows)


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_page_is_listed_in_the_contents():
    contents = ROOT / "docs" / "README.md"
    listed = {file for file, _ in links(contents)}
    assert [page for page in PAGES[1:] if page != contents and page.resolve() not in listed] == []


def test_the_source_names_only_pages_that_exist():
    sources = (
        path for folder in ("compiler", "planners", "benchmarks") for path in (ROOT / folder).rglob("*.py")
    )
    named = {page for path in sources for page in re.findall(r"docs/[\w/-]+\.md", path.read_text())}
    assert named and [page for page in named if not (ROOT / page).exists()] == []


def test_the_manual_lists_every_command():
    manual = (ROOT / "docs" / "reference" / "commands.md").read_text()
    commands = [command.name or command.callback.__name__ for command in build_app().registered_commands]
    assert [name for name in commands if f"`planc {name}" not in manual] == []
